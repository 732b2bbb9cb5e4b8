using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>The interval that each row of a table covers.</summary>
internal sealed class RowTimes
{
    private const int Day = NodaConstants.SecondsPerDay;
    private const int Hour = NodaConstants.SecondsPerHour;
    private readonly Table table;
    private readonly TimeColumns columns;
    private readonly List<(int Row, WrittenSpan Span)> written = [];
    private readonly DateOrder order;
    private readonly DateTimeZone? zone;
    private readonly WallClock? clock;

    public RowTimes(Table table, SeriesFormat format, List<string> warnings)
    {
        (this.table, columns) = (table, TimeColumns.Find(table, format.TimeColumn));
        ReadCells();
        order = format.DateOrder ?? DateOrders.Decide(written.Select(cell => (cell.Row, cell.Span.Stamp.Date!.Value)), table);
        if (Enumerable.Range(1, written.Count - 1).Sum(index => Math.Sign(Local(index) - Local(index - 1))) < 0)
            written.Reverse();
        zone = Zones.NamedInFile(columns.Header, table.Notes, format.Zone) ?? format.Zone;
        clock = zone is null ? null : new WallClock(zone);
        Rows = written[0].Span.End is not null ? Intervals()
            : HoursCountFromOne(format) ? NumberedHours()
            : Stamped(format.Stamps ?? GuessStamps(warnings));
    }

    /// <summary>In the order of time.</summary>
    public TimedRow[] Rows { get; }

    /// <summary>The rows whose time a clock change skips, or that have none. Each is left out, and must hold no value.</summary>
    public List<(int Row, string Reason)> LeftOut { get; } = [];

    private void ReadCells()
    {
        written.Capacity = table.RowCount;
        var unread = new List<int>();
        for (var row = 0; row < table.RowCount; row++)
        {
            if (columns.Read(row) is { Stamp.Date: not null } span)
                written.Add((row, span));
            else
                unread.Add(row);
        }
        if (written.Count == 0)
            throw table.Problem(0, NoTime(0));
        // Totals and remarks follow the last row. A time with a slip in it does not pass for one.
        unread.RemoveAll(row => row > written[^1].Row && columns.Columns[0][row] is not [>= '0' and <= '9', ..]);
        LeftOut.AddRange(unread.Select(row => (row, NoTime(row))));
    }

    private bool HoursCountFromOne(SeriesFormat format) =>
        columns.CountsHours && written.TrueForAll(cell => cell.Span.Stamp.SecondOfDay > 0)
        && (format.Stamps == Stamps.End || columns.NamesAnEnd || written.Exists(cell => cell.Span.Stamp.SecondOfDay >= Day));

    private Stamps GuessStamps(List<string> warnings)
    {
        var (first, last) = (written[0].Span.Stamp.SecondOfDay ?? 0, written[^1].Span.Stamp.SecondOfDay ?? 0);
        var looksLikeEnds = written.Count > 2 && first > 0 && last % Day == 0 && first == Local(1) - Local(0);
        if (columns.NamesAnEnd || (looksLikeEnds && last == Day))
            return Stamps.End;
        if (looksLikeEnds)
        {
            warnings.Add(
                $"{table.Path}: the times run from one step after midnight to midnight, as if they marked the ends of their intervals; "
                + "they were read as starts, so set stamps to end, or to start to confirm");
        }
        return Stamps.Start;
    }

    private TimedRow[] Stamped(Stamps stamps) =>
        StepLengths.Apply(InOrder(index => Moment(index, Local(index), stamps) is { } moment ? (moment, moment) : null), stamps, table);

    private TimedRow[] Intervals() => InOrder(index =>
    {
        if (Moment(index, Local(index), Stamps.Start) is not { } start)
            return null;
        var (row, (stamp, ending)) = written[index];
        var end = ending ?? throw table.Problem(row, $"{Written(row)} has no end, unlike the first row");
        var local = Local(row, end with { Date = end.Date ?? stamp.Date });
        long? After(long time) => (end.OffsetSeconds ?? (clock is null || end.Date is null ? stamp.OffsetSeconds : null)) is { } offset
            ? time - offset > start ? time - offset : null
            : clock?.EndAfter(start, time);
        var seconds = (After(local) ?? (end.Date is null ? After(local + Day) : null)) - start
            ?? throw table.Problem(row, $"the interval from {Written(row)} does not end after it starts");
        // Some files name the last second or minute that an interval includes.
        return (start, start + seconds + (seconds % 60 == 59 ? 1 : seconds % 300 == 240 ? 60 : 0));
    });

    /// <summary>Hours 1 to 24. On a day of 23 or 25 hours, some markets count on from midnight and others follow the clock.</summary>
    private TimedRow[] NumberedHours()
    {
        int DayOf(int index) => (int)Math.Floor((Local(index) - written[index].Span.Stamp.SecondOfDay!.Value) / (double)Day);
        var lastOfDay = Enumerable.Range(0, written.Count).GroupBy(DayOf)
            .ToDictionary(day => day.Key, day => day.Max(index => written[index].Span.Stamp.SecondOfDay));
        return InOrder(index =>
        {
            var (day, second) = (DayOf(index), written[index].Span.Stamp.SecondOfDay!.Value);
            var countsOn = clock is not null && lastOfDay[day] == clock.StartOfDay(day + 1) - clock.StartOfDay(day);
            var start = countsOn ? clock!.StartOfDay(day) + second - Hour : Moment(index, Local(index) - Hour, Stamps.Start);
            return start is { } moment ? (moment, moment + Hour) : null;
        });
    }

    private TimedRow[] InOrder(Func<int, (long Start, long End)?> intervalOf)
    {
        var (rows, sorted) = (new List<TimedRow>(written.Count), true);
        for (var index = 0; index < written.Count; index++)
        {
            if (intervalOf(index) is not var (start, end))
                continue;
            sorted &= rows.Count == 0 || rows[^1].Start <= start;
            rows.Add(new TimedRow(start, end, written[index].Row));
        }
        if (rows.Count == 0)
            throw table.Problem(LeftOut[0].Row, LeftOut[0].Reason);
        return sorted ? [.. rows] : [.. rows.OrderBy(row => row.Start).ThenBy(row => row.Row)];
    }

    private long? Moment(int index, long local, Stamps stamps)
    {
        var (row, span) = written[index];
        if (span.Stamp.OffsetSeconds is { } offset)
            return local - offset;
        var moment = (clock ?? throw table.Problem(row, $"{Written(row)} has no offset, and the file names no zone; set zone"))
            .Next(local, stamps);
        if (moment is null)
        {
            LeftOut.Add((row, $"{Written(row)} does not exist in {zone!.Id}, where the clock skips it; "
                + "if the file keeps no summer time, set zone to one such as UTC or UTC+01"));
        }
        return moment;
    }

    private long Local(int index) => Local(written[index].Row, written[index].Span.Stamp);

    private long Local(int row, WrittenTime time) => time.Date?.DayNumber(order) is { } day
        ? ((long)day * Day) + (time.SecondOfDay ?? 0)
        : throw table.Problem(row, $"{Written(row)} is no date of the calendar"
            + (time.Date is { OpenSeparator: not '\0' } ? $" with the {(order == DateOrder.DayFirst ? "day" : "month")} first" : ""));

    private string Written(int row) => Wording.Quote(string.Join(' ', columns.Columns.Select(column => column.Text(row))));

    private string NoTime(int row) =>
        $"{Written(row)} under {columns.Header} is no time that can be read; write times like 2024-06-04 13:00";
}
