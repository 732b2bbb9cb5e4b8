using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Reads columns over time. A file and its times are parsed once, however many series come from it.</summary>
internal sealed class SeriesReader(List<string> warnings)
{
    private readonly Dictionary<(SourceFile, string? Sheet), Table> tables = [];
    private readonly Dictionary<(Table, SeriesFormat), (TimedRow[] Rows, List<(int Row, string Reason)> LeftOut)> times = [];

    public Recording Read(IReadOnlyList<SourceFile> files, string column, SeriesFormat format)
    {
        var parts = files.Select(file => Read(file, column, format)).ToList();
        return new Recording(parts is [var only] ? only : [.. parts.SelectMany(part => part).OrderBy(reading => reading.Start)]);
    }

    private Reading[] Read(SourceFile file, string name, SeriesFormat format)
    {
        // Another column may stand on another sheet.
        if (!tables.TryGetValue((file, format.Sheet), out var table) || ColumnNames.Matches(table.Headers, name).Count == 0)
            tables[(file, format.Sheet)] = table = TableReader.Read(file, name, format.Sheet);
        var column = table.Column(name).With(format.Decimal);
        if (!times.TryGetValue((table, format), out var timed))
        {
            var read = new RowTimes(table, format, warnings);
            times[(table, format)] = timed = (read.Rows, read.LeftOut);
        }
        foreach (var (row, reason) in timed.LeftOut)
        {
            if (column.TryNumber(row, out _))
                throw table.Problem(row, reason);
        }
        return Array.ConvertAll(timed.Rows, row => new Reading(row.Start, row.End, ValueAt(column, row.Row), row.Row, column));
    }

    /// <summary>Weather data marks a missing value with a huge one, such as 9.97e36.</summary>
    private static double ValueAt(Column column, int row) =>
        column.TryNumber(row, out var value) && Math.Abs(value) <= InputLimits.LargestNumber ? value : double.NaN;
}
