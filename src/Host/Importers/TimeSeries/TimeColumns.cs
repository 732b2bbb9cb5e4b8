using System.Text.RegularExpressions;
using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>The columns that hold a table's times, found by their first cells and their headers.</summary>
/// <param name="Columns">Those of a row's stamp, without any for the end of its interval.</param>
/// <param name="Read">The time of a row, or null where it has none that can be read.</param>
/// <param name="CountsHours">Whether the time of day is a bare number of the hour, which may count from 0 or from 1.</param>
internal sealed partial record TimeColumns(Column[] Columns, Func<int, WrittenSpan?> Read, bool CountsHours)
{
    private const int SampleRows = 8;

    public string Header => string.Join(' ', Columns.Select(column => column.Header));

    public bool NamesAnEnd => IsEnd(Columns[^1]);

    public static TimeColumns Find(Table table, string? name)
    {
        var sample = Enumerable.Range(0, table.RowCount).Where(row => !table.IsFootnote(row)).Take(SampleRows).ToArray();
        if (sample.Length == 0)
            throw new InputException($"{table.Path} has no rows under its header");
        var fields = table.AllColumns.Select(column => Field.Of(column, sample, column.Header == name)).OfType<Field>().ToList();
        var dated = fields.FindAll(field => field.HasDate);
        // A start is preferred to an end, and a time that needs no zone to one that does.
        var stamp = name is null
            ? dated.OrderBy(field => IsEnd(field.Column)).ThenBy(field => !field.IsAbsolute).ThenBy(field => !field.HasClock)
                .FirstOrDefault()
            : dated.Find(field => field.Column == table.Column(name));
        if (name is null && stamp is not { HasClock: true } && FromParts(table) is { } parts)
            return parts;
        if (stamp is null)
        {
            var column = name is null ? table.AllColumns[0] : table.Column(name);
            throw table.Problem(
                sample[0], $"no column of dates was found: {Wording.Quote(column[sample[0]])} under {column.Header} is none; "
                + "write times like 2024-06-04 13:00, or name their column with time-column");
        }
        var clocks = stamp.HasClock ? [] : fields.FindAll(field => !field.HasDate);
        var clock = clocks.MinBy(field => IsEnd(field.Column));
        if (!stamp.HasClock && clock is null && Named(table, HourHeader()) is { } hour)
            return WithHour([stamp.Column], row => stamp.Read(row)?.Stamp.Date, hour, Named(table, MinuteHeader()));

        var last = clock ?? stamp;
        Field? EndAmong(List<Field> others) =>
            IsEnd(last.Column) ? null : others.Find(field => IsEnd(field.Column) && field.IsAbsolute == last.IsAbsolute);
        var (endDate, endClock) = (EndAmong(dated), EndAmong(clocks));
        return new TimeColumns(clock is null ? [stamp.Column] : [stamp.Column, clock.Column], row =>
        {
            var span = Join(stamp, clock, row);
            if (span is null || (endDate ?? endClock) is not { } end)
                return span;
            return Join(end, endDate is null ? null : endClock, row) is { } ending ? span.Value with { End = ending.Stamp } : null;
        }, CountsHours: false);
    }

    private static WrittenSpan? Join(Field date, Field? clock, int row) => clock is null
        ? date.Read(row)
        : (date.Read(row), clock.Read(row)) is ({ } day, { } time) ? time with { Stamp = time.Stamp with { Date = day.Stamp.Date } } : null;

    private static TimeColumns? FromParts(Table table)
    {
        Column? Part(params string[] names) => table.AllColumns.FirstOrDefault(column => names.Contains(ColumnNames.Key(column.Header)));
        if ((Part("year", "yr", "yyyy", "jahr"), Part("month", "mo", "mm", "monat"), Part("day", "dy", "dd", "tag"))
            is not ({ } year, { } month, { } day))
            return null;
        WrittenDate? Date(int row) =>
            (Whole(year, row), Whole(month, row), Whole(day, row)) is ({ } y, { } m, { } d) ? new WrittenDate(y, m, d) : null;
        return WithHour([year, month, day], Date, Named(table, HourHeader()), Named(table, MinuteHeader()));
    }

    private static TimeColumns WithHour(Column[] dateColumns, Func<int, WrittenDate?> dateOf, Column? hour, Column? minute) => new(
        hour is null ? dateColumns : [.. dateColumns, hour],
        row => (dateOf(row), Whole(hour, row), Whole(minute, row)) is ({ } date, <= 25 and var hours, < 60 and var minutes)
            ? new WrittenSpan(new WrittenTime(date, (hours * NodaConstants.SecondsPerHour) + (minutes * 60), null), null)
            : null,
        CountsHours: hour is not null && minute is null);

    /// <summary>A part for which there is no column is 0.</summary>
    private static int? Whole(Column? column, int row) =>
        column is null
            ? 0
            : column.TryNumber(row, out var number) && double.IsInteger(number) && number is >= 0 and < 10_000 ? (int)number : null;

    private static Column? Named(Table table, Regex header) => table.AllColumns.FirstOrDefault(column => header.IsMatch(column.Header));

    private static bool IsEnd(Column column) => EndHeader().IsMatch(column.Header) && !StartHeader().IsMatch(column.Header);

    [GeneratedRegex(@"(?<![a-z])(?i:end|ending|ende|bis|to|until|fin|he)(?![a-z])|[a-z]End(?![a-z])|(?i:^end(time|date|zeit))")]
    private static partial Regex EndHeader();

    [GeneratedRegex("start|begin|from|von", RegexOptions.IgnoreCase)]
    private static partial Regex StartHeader();

    [GeneratedRegex("^(hour|hr|hh|he|stunde|hora|heure|ora)([ _]?(end|ending|beginning|of day))?( *[(\\[].*)?$", RegexOptions.IgnoreCase)]
    private static partial Regex HourHeader();

    [GeneratedRegex("^(minutes?|mi)$", RegexOptions.IgnoreCase)]
    private static partial Regex MinuteHeader();

    [GeneratedRegex("time|date|stamp|zeit|datum|epoch|unix|^(start|end|from|to|von|bis|utc)$", RegexOptions.IgnoreCase)]
    private static partial Regex TimeHeader();

    /// <summary>A column whose first cells are mostly dates or times.</summary>
    private sealed record Field(Column Column, Func<int, WrittenSpan?> Read, bool HasDate, bool HasClock, bool IsAbsolute)
    {
        public static Field? Of(Column column, int[] sample, bool isNamed)
        {
            // An offset stays the same from row to row, and the end of an interval does not.
            var withOffsets = sample.Select(row => TimeScanner.Parse(column[row])).ToArray();
            var dashStartsEnd = withOffsets.Contains(null)
                || withOffsets.Select(span => span?.Stamp.OffsetSeconds).Distinct().Count() > Math.Min(2, sample.Length - 1);
            Func<int, WrittenSpan?>[] readers =
            [
                row => TimeScanner.Parse(column[row], dashStartsEnd) is { } span && (span.End is null) != dashStartsEnd ? span : null,
                row => TimeScanner.Parse(column[row]),
                row => isNamed || TimeHeader().IsMatch(column.Header) ? TimeScanner.ParseCount(column[row]) : null,
            ];
            var read = readers.MaxBy(reader => sample.Count(row => reader(row) is not null))!;
            var stamps = sample.Select(read).OfType<WrittenSpan>().Select(span => span.Stamp).ToArray();
            if (2 * stamps.Length < sample.Length)
                return null;
            var isAbsolute = stamps[0].OffsetSeconds is not null || column.Header.Contains("UTC", StringComparison.OrdinalIgnoreCase);
            // A date that is padded with 00:00 leaves the time of day to another column.
            return new Field(column, read, stamps[0].Date is not null, stamps.Any(stamp => stamp.SecondOfDay > 0), isAbsolute);
        }
    }
}
