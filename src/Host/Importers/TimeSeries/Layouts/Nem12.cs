using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>Australian meter data, at UTC+10 all year. A record 200 opens a meter's channel, and each record 300 is a day of it.</summary>
internal static class Nem12
{
    private const int MeterCell = 1, ChannelCell = 4, MinutesCell = 8, DateCell = 1;
    private static readonly string[] Labels = ["NMI", "Channel", "Interval Length", "Date"];

    public static ISeriesTable? Read(TableReader file)
    {
        foreach (var sheet in file.Sheets)
        {
            var top = sheet.Top;
            var first = sheet.FindRow(row => top[row, 0] is "200" && row + 1 < top.RowCount && top[row + 1, 0] is "300"
                && top[row + 1, DateCell].Length == "yyyymmdd".Length && top.WidthOf(row + 1) > top.WidthOf(row));
            if (first < 0)
                continue;
            var days = Days(sheet, first);
            var numbers = Enumerable.Range(1, Enumerable.Range(0, days.RowCount).Max(days.WidthOf) - Labels.Length);
            var table = new Table(sheet, days, 0, [.. Labels, .. numbers.Select(number => $"interval {number}")]);
            var channel = table.AllColumns[1];
            var minutes = table.AllColumns[2];
            var date = table.AllColumns[3];
            var rules = new PublisherRules { Zone = DateTimeZone.ForOffset(Offset.FromHours(10)) };
            return new TimesInColumns(
                table, date, [.. table.AllColumns.Skip(Labels.Length)], IntervalHeaders.Numbered,
                row => 60 * (int)minutes.Number(row), rules)
            { NameColumns = [channel] };
        }
        return null;
    }

    private static Cells Days(Sheet sheet, int firstChannel)
    {
        var (records, first) = sheet.RowsFrom(firstChannel);
        var days = new Cells(sheet.Path, 0);
        string[] channel = [];
        var count = 0;
        for (var row = first; row < records.RowCount; row++)
        {
            var place = sheet.Place(records.LineOf(row));
            if (records[row, 0] is "200")
            {
                channel = [.. new[] { MeterCell, ChannelCell, MinutesCell }.Select(cell => records[row, cell].ToString())];
                count = int.TryParse(channel[^1], out var minutes) && minutes > 0 && NodaConstants.MinutesPerDay % minutes == 0
                    ? NodaConstants.MinutesPerDay / minutes
                    : throw new InputException($"{place}: the ninth cell must be an interval's length in minutes, such as 5, 15 or 30");
            }
            else if (records[row, 0] is "300")
            {
                // The values end at the quality flag, which starts with a letter.
                string[] values = [.. records.TextsOf(row).Skip(DateCell + 1).TakeWhile(cell => cell is not [>= 'A' and <= 'Z', ..])];
                if (values.Length != count)
                    throw new InputException($"{place}: this day has {values.Length} values, but its record 200 announces {count}");
                // Quality N means that there are no data, and the values are zeros.
                var isNull = records[row, DateCell + 1 + count] is ['N', ..];
                days.AddRow(
                    [.. channel, records[row, DateCell].ToString(), .. values.Select(value => isNull ? "N" : value)], records.LineOf(row));
            }
        }
        return days;
    }
}
