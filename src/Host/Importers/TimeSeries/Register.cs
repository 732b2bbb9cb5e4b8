using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>A meter's register: the total that it has counted, read at one moment after another.</summary>
internal static class Register
{
    private const int SampleRows = 200;

    /// <summary>What was counted from each reading to the next. Where the register falls, as a new meter's does, that is a gap.</summary>
    /// <param name="readings">In the order of time, each at its moment.</param>
    public static Reading[] Differences(Reading[] readings, List<string> warnings)
    {
        var read = WithoutDropouts([.. readings.Where(reading => !double.IsNaN(reading.Value))]);
        var differences = new List<Reading>(read.Count);
        foreach (var (earlier, later) in read.Zip(read.Skip(1)))
        {
            // In binary, the difference of two large totals would end in noise.
            var counted = (double)((decimal)later.Value - (decimal)earlier.Value);
            if (later.Start > earlier.Start)
                differences.Add(later with { Start = earlier.Start, Value = counted < 0 ? double.NaN : counted });
            else if (counted != 0)
                throw new InputException($"{later.Place}: the register has another reading at the same time in {earlier.Place}");
        }
        if (differences.Count == 0)
        {
            var column = readings[0].Column;
            throw new InputException($"{readings[0].Place}: a counter needs numbers at two different times or more; "
                + $"{column.Header} starts with {Wording.Quote(column[readings[0].Row])}");
        }
        warnings.AddRange(LongestPause(differences));
        return [.. differences];
    }

    /// <summary>A warning for values that hardly ever fall. A few rows may just be a morning, unless they start high.</summary>
    public static IEnumerable<string> Suspicion(RawSeries raw)
    {
        const int FewestRises = 4, RisesOfHalfADay = 12, RisesPerReset = 20, RowsPerRise = 10;
        var values = raw.Values().Select(reading => reading.Value);
        int rises = 0, falls = 0;
        var last = double.NaN;
        foreach (var value in values)
        {
            rises += value > last ? 1 : 0;
            falls += value < last ? 1 : 0;
            last = value;
        }
        var isRegister = rises >= FewestRises && rises >= RisesPerReset * falls
            && RowsPerRise * rises >= raw.Readings.Length && values.Min() >= 0
            && (rises >= RisesOfHalfADay || 2 * values.First() > values.Last());
        var column = raw.Readings[0].Column;
        return isRegister ? [$"{column.Table.Path}: {column.Header} keeps rising, like a meter's register; if it is one, set counter"] : [];
    }

    /// <summary>The register in another column whose rise since the row before is what a column holds, if there is one.</summary>
    public static Column? BehindUsage(Column usage, TimedRow[] rows)
    {
        int[] sample = [.. rows.Take(SampleRows).Select(row => row.Row)];
        var used = Array.ConvertAll(sample, row => NumberAt(usage, row));
        return usage.Table.AllColumns.FirstOrDefault(other =>
            other.Index != usage.Index && RisesOf(other.With(usage.Mark), sample) is { } rises
            && Misfit(rises, used[1..]) is < 0.05 and var misfit && Misfit(rises, used[..^1]) > (4 * misfit) + 0.01);
    }

    /// <summary>A logger that loses its meter writes 0, or an old value, until the register is back.</summary>
    private static List<Reading> WithoutDropouts(Reading[] readings)
    {
        var kept = new List<Reading>(readings.Length);
        for (var index = 0; index < readings.Length; index++)
        {
            if (kept is [.., var last] && readings[index].Value < last.Value && readings[index].Value is var low)
            {
                var next = Array.FindIndex(readings, index, reading => reading.Value != low);
                index = next >= 0 && readings[next].Value >= last.Value ? next : index;
            }
            kept.Add(readings[index]);
        }
        return kept;
    }

    private static IEnumerable<string> LongestPause(List<Reading> differences)
    {
        static long Seconds(Reading reading) => reading.End - reading.Start;
        var usualSeconds = differences.Select(Seconds).Order().ElementAt(differences.Count / 2);
        var longest = differences.MaxBy(Seconds);
        return Seconds(longest) >= 2 * usualSeconds
            ? [$"{longest.Place}: the register has no reading in the {Seconds(longest) / 3600.0:0.##} h before this one; "
                + "what it counted in such a pause is spread evenly over it"]
            : [];
    }

    /// <summary>Null as soon as the column falls or holds no number.</summary>
    private static double[]? RisesOf(Column column, int[] rows)
    {
        double[] rises = [.. rows.Zip(rows.Skip(1), (earlier, later) => NumberAt(column, later) - NumberAt(column, earlier))
            .TakeWhile(rise => rise >= 0)];
        return rises.Length > 2 && rises.Length == rows.Length - 1 ? rises : null;
    }

    /// <summary>The share of the rises that the amounts do not explain, whichever unit they are in.</summary>
    private static double Misfit(double[] rises, double[] amounts)
    {
        var pairs = rises.Zip(amounts, (rise, amount) => (Rise: rise, Amount: amount)).Where(pair => !double.IsNaN(pair.Amount)).ToList();
        var total = pairs.Sum(pair => pair.Rise);
        var factor = total / pairs.Sum(pair => pair.Amount);
        return pairs.Sum(pair => Math.Abs(pair.Rise - (factor * pair.Amount))) / total;
    }

    private static double NumberAt(Column column, int row) => column.TryNumber(row, out var number) ? number : double.NaN;
}
