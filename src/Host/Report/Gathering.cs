using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>How the rows that fall on one point of a line become its value.</summary>
internal enum Blend
{
    /// <summary>Summed within a step, and averaged over the point's steps.</summary>
    Sum,
    Mean,
    Largest,
    Smallest,
    FarthestFromOne,
}

/// <summary>Lines from one column of a result table: one for each value of <paramref name="keys"/>, in their first order.</summary>
internal sealed class Gathering(TimeAxis axis, string table, string column, Blend blend, params string[] keys)
{
    private readonly OrderedDictionary<string, Tally> tallies = [];
    private int valueColumn, filterColumn;
    private int[] keyColumns = [];

    public string Table => table;

    /// <summary>Only the rows that have this value in this column count.</summary>
    public (string Column, string Value)? Where { get; init; }

    /// <summary>Fills the gatherings, in one pass over each table.</summary>
    public static void Read(string folder, IEnumerable<Gathering> gatherings) =>
        Task.WhenAll(gatherings.GroupBy(one => one.Table).Select(same => Task.Run(() => Read(folder, same.Key, [.. same]))))
            .GetAwaiter().GetResult();

    /// <param name="name">A line's name, with {0} for its first key and {1} for its second.</param>
    public IEnumerable<Line> Lines(string name = "{0}", string style = "", float scale = 1) => tallies.Select(line =>
        new Line(string.Format(null, name, line.Key.Split('\n')), axis, Floats.Of(Values(line.Value, scale)), style));

    private static void Read(string folder, string table, Gathering[] gatherings)
    {
        using var rows = new CsvRows(folder, table);
        foreach (var one in gatherings)
            one.Bind(rows);
        var (stamp, points) = ("", new int[gatherings.Length]);
        while (rows.Next())
        {
            if (!rows[0].SequenceEqual(stamp))
            {
                stamp = rows.Text(0);
                var time = rows.Time();
                for (var i = 0; i < points.Length; i++)
                    points[i] = gatherings[i].PointAt(time);
            }

            for (var i = 0; i < points.Length; i++)
                gatherings[i].Take(rows, points[i]);
        }
    }

    private int PointAt(DateTimeOffset time) => axis.PointAt(time);

    private void Bind(CsvRows rows) => (valueColumn, keyColumns, filterColumn) =
        (rows.Column(column), [.. keys.Select(rows.Column)], rows.Column(Where?.Column ?? column));

    private void Take(CsvRows rows, int point)
    {
        if (point < 0 || rows[valueColumn].IsEmpty || (Where is { } filter && !rows[filterColumn].SequenceEqual(filter.Value)))
            return;
        var key = keyColumns is [var only] ? rows.Text(only) : keyColumns is [] ? "" : string.Join('\n', keyColumns.Select(rows.Text));
        if (!tallies.TryGetValue(key, out var tally))
            tallies[key] = tally = new Tally(new float[axis.Points], new int[axis.Points]);
        var (value, held) = ((float)rows.Number(valueColumn), tally.Values[point]);
        tally.Values[point] = tally.Rows[point]++ == 0 ? value : blend switch
        {
            Blend.Largest => Math.Max(held, value),
            Blend.Smallest => Math.Min(held, value),
            Blend.FarthestFromOne => Math.Abs(value - 1) > Math.Abs(held - 1) ? value : held,
            _ => held + value,
        };
    }

    private float[] Values(Tally tally, float scale)
    {
        var values = new float[axis.Points];
        for (var point = 0; point < values.Length; point++)
        {
            values[point] = scale * tally.Values[point] / (blend, tally.Rows[point]) switch
            {
                (Blend.Sum, _) => axis.StepsOf(point),
                (_, 0) => float.NaN,
                (Blend.Mean, var rows) => rows,
                _ => 1,
            };
        }

        return values;
    }

    private sealed record Tally(float[] Values, int[] Rows);
}
