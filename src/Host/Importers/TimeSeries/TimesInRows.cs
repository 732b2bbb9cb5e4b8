using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>The common layout: a row for each time, and a column for each series. Series that share their times parse them once.</summary>
internal sealed class TimesInRows(Table table, PublisherRules rules) : ISeriesTable
{
    private readonly Dictionary<SeriesFormat, TimedRows> times = [];

    public bool Has(string? name) => name is null || ColumnNames.Choices(table.Headers, name).Count > 0;

    public Reading[] Read(string? name, SeriesFormat format, List<string> warnings)
    {
        if (name is null)
            throw new InputException($"{table.Path}: set column to choose one; it has {Wording.QuotedList(table.Headers, 100)}");
        var column = table.Column(name).With(format.Decimal);
        if (!times.TryGetValue(format, out var timed))
            times[format] = timed = new RowTimes(table, format.Where.RowsOf(table, warnings), format, rules).Read(warnings);
        foreach (var (row, reason) in timed.LeftOut)
        {
            if (!double.IsNaN(rules.ValueAt(column, row, format)))
                throw table.Problem(row, reason);
        }
        var readings = Array.ConvertAll(
            timed.Rows, row => new Reading(row.Start, row.End, rules.ValueAt(column, row.Row, format), row.Row, column));
        return TypicalYear.MapToYears(readings, timed.Zone, format, timed.IsTypicalYear);
    }
}
