using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>The Iberian market's files. Their periods count on from midnight in Madrid, for Portugal too.</summary>
internal static class Omie
{
    private const int DateCell = 3;
    private static readonly string[] PriceListHeaders = ["Year", "Month", "Day", "Period", "Portugal", "Spain"];

    private static PublisherRules Rules => new() { Zone = Zones.Named("Europe/Madrid"), DateOrder = DateOrder.DayFirst };

    public static ISeriesTable? Read(TableReader file)
    {
        foreach (var sheet in file.Sheets)
        {
            var top = sheet.Top;
            if (sheet.FindRow(row => top[row, 0] is "MARGINALPDBC" or "MARGINALPDBCPT") is >= 0 and var list)
                return PriceList(sheet, list);
            var title = sheet.FindRow(row => top[row, 0].StartsWith("OMIE - ") && TimeScanner.ParseDate(top[row, DateCell]) is not null);
            if (title >= 0 && title + 1 < top.RowCount)
                return top[title + 1, 0].IsEmpty ? Report(sheet, title) : new TimesInRows(sheet.TableUnder(title + 1), Rules);
        }
        return null;
    }

    private static TimesInRows PriceList(Sheet sheet, int title)
    {
        var (cells, row) = sheet.RowsFrom(title);
        return new TimesInRows(new Table(sheet, cells, row + 1, PriceListHeaders), Rules);
    }

    /// <summary>A day's report has its date in the title, the periods across the next row, and a row for each quantity.</summary>
    private static TimesInColumns Report(Sheet sheet, int titleRow)
    {
        var (cells, title) = sheet.RowsFrom(titleRow);
        var periods = cells.TextsOf(title + 1)[1..];
        var stepSeconds = PeriodLengths.Filling(periods.Length)
            ?? throw new InputException($"{sheet.Place(cells.LineOf(title + 1))}: {periods.Length} periods do not make a day");
        var dated = new Cells(sheet.Path, 0);
        for (var row = title; row < cells.RowCount; row++)
        {
            // Reports that were joined each have their own title.
            if (cells[row, 0].StartsWith("OMIE - "))
                title = row;
            else if (!cells[row, 0].IsEmpty)
                dated.AddRow([cells[title, DateCell].ToString(), .. cells.TextsOf(row)], cells.LineOf(row));
        }
        var table = new Table(sheet, dated, 0, ["Date", "Quantity", .. periods.Select(period => $"period {period}")]);
        return new TimesInColumns(
            table, table.AllColumns[0], [.. table.AllColumns.Skip(2)], IntervalHeaders.Numbered, _ => stepSeconds, Rules);
    }
}
