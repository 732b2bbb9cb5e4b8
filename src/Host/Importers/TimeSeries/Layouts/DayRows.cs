using System.Text.RegularExpressions;
using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>
/// Any table with a date in each row and a whole day's intervals in its header, as e-distribuzione and many meter portals write it.
/// </summary>
internal static partial class DayRows
{
    private const int Day = NodaConstants.SecondsPerDay, FewestIntervals = 23;

    public static ISeriesTable? Read(TableReader file)
    {
        var found = file.Sheets.Select(sheet => (Sheet: sheet, Table: Read(sheet, file))).Where(one => one.Table is not null).ToList();
        var names = found.Select(one => one.Sheet.Name).OfType<string>().ToList();
        return names.Count > 1
            ? throw new InputException($"{found[0].Sheet.Path}: the sheets {Wording.List(names)} all hold days of values; set sheet")
            : found.FirstOrDefault().Table;
    }

    private static TimesInColumns? Read(Sheet sheet, TableReader file)
    {
        var top = sheet.Top;
        // Only the first row that is wide enough can be the header.
        var row = sheet.FindRow(row => top.WidthOf(row) > FewestIntervals && row + 1 < top.RowCount && IsFilled(top, row));
        if (row < 0)
            return null;
        var headers = top.TextsOf(row);
        if ((ByTheClock(headers) ?? ByNumber(headers)) is not var (first, count, kind, stepSeconds))
            return null;
        // A column that is asked for by its header, here or on another sheet, is a series with its times down the rows.
        if (file.WantedColumn is { } wanted && (ColumnNames.Matches(headers, wanted).Count > 0
            || file.Sheets.Any(other => other.Name != sheet.Name && other.FindHeader(wanted) is { HasWantedColumn: true })))
            return null;
        var table = sheet.TableUnder(row);
        Column[] intervals = [.. table.AllColumns.Skip(first).Take(count)];
        var date = TimeColumns.DateAlone(table, table.AllColumns.Except(intervals));
        return date is null ? null : new TimesInColumns(table, date, intervals, kind, _ => stepSeconds, new PublisherRules());
    }

    private static bool IsFilled(Cells top, int row) =>
        Enumerable.Range(0, top.WidthOf(row)).Where(column => !top[row, column].IsEmpty).Skip(FewestIntervals).Any();

    private static (int First, int Count, IntervalHeaders Kind, int StepSeconds)? ByTheClock(string[] headers)
    {
        var spans = Array.ConvertAll(headers, header => TimeScanner.Parse(header, dashStartsEnd: true));
        var (first, count) = FirstRun(spans, span => span is { Stamp.Date: null });
        if (count < FewestIntervals || Day % count != 0)
            return null;
        var step = Day / count;
        var (firstStamp, firstEnd) = spans[first]!.Value;
        var firstSecond = firstStamp.SecondOfDay!.Value;
        var isEven = Enumerable.Range(0, count)
            .All(index => spans[first + index]!.Value.Stamp.SecondOfDay % Day == (firstSecond + (index * step)) % Day);
        return isEven && (firstSecond == 0 || (firstSecond == step && firstEnd is null))
            ? (first, count, firstSecond == 0 && firstEnd is null ? IntervalHeaders.ClockFromMidnight : IntervalHeaders.Clock, step)
            : null;
    }

    private static (int First, int Count, IntervalHeaders Kind, int StepSeconds)? ByNumber(string[] headers)
    {
        var numbers = Array.ConvertAll(headers, header => Numbered().Match(header) is { Success: true } match
            ? int.Parse(match.Groups[1].ValueSpan, provider: null)
            : -1);
        var (first, count) = FirstRun(numbers, number => number >= 0);
        if (PeriodLengths.Filling(count) is not { } step
            || !numbers[first..][..count].SequenceEqual(Enumerable.Range(numbers[first], count)))
            return null;
        return numbers[first] == 1 ? (first, count, IntervalHeaders.Numbered, step)
            : numbers[first] == 0 && count * step == Day ? (first, count, IntervalHeaders.ClockFromMidnight, step)
            : null;
    }

    private static (int First, int Count) FirstRun<T>(T[] items, Func<T, bool> test)
    {
        var first = items.TakeWhile(item => !test(item)).Count();
        return (first, items.Skip(first).TakeWhile(test).Count());
    }

    [GeneratedRegex("^(?:h|he|hh|hr|hour|hora|ora|stunde|p|sp|period|interval)?[ _]?([0-9]{1,3})$", RegexOptions.IgnoreCase)]
    private static partial Regex Numbered();
}
