using Microgrids.Domain.Time;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Shifts one year's series to other years by whole weeks, so that weekdays and clock times stay.</summary>
internal static class WeekShift
{
    private const long LongestReadingSeconds = 15 * 60;

    public static RawSeries Move(RawSeries raw, DateTimeZone zone, Timeline timeline)
    {
        var readings = raw.Readings;
        var (runStart, runEnd) = (timeline.Start.ToUnixTimeSeconds(), timeline.StartOf(timeline.Steps).ToUnixTimeSeconds());
        if (readings[0].Start <= runStart && readings[^1].End >= runEnd)
            return raw;

        var starts = Array.ConvertAll(readings, reading => reading.Start);
        var fileYear = LocalTimeOf(readings[0].Start, zone).Year;
        var seconds = Math.Min(readings[0].End - readings[0].Start, LongestReadingSeconds);
        var moved = new List<Reading>();
        for (var start = runStart; start < runEnd; start += seconds)
        {
            var local = LocalTimeOf(start, zone);
            var source = local.Year == fileYear
                ? start
                : (DateIn(fileYear, local.Date) + local.TimeOfDay).InZoneLeniently(zone).ToInstant().ToUnixTimeSeconds();
            var found = Array.BinarySearch(starts, source);
            var reading = readings[Math.Max(0, found >= 0 ? found : ~found - 1)];
            if (source < reading.Start || source >= reading.End)
            {
                throw new InputException($"{reading.Column.Table.Path} has no row for {RawSeries.Label(source, zone)}, "
                    + $"which the run needs at {RawSeries.Label(start, timeline.Zone)}");
            }
            moved.Add(reading with { Start = start, End = start + seconds });
        }
        return new RawSeries([.. moved]);
    }

    private static LocalDateTime LocalTimeOf(long unixSeconds, DateTimeZone zone) =>
        Instant.FromUnixTimeSeconds(unixSeconds).InZone(zone).LocalDateTime;

    /// <summary>
    /// Every day of a year moves by the same number of weeks, but for the few that would leave the year at one of its ends.
    /// </summary>
    private static LocalDate DateIn(int year, LocalDate date)
    {
        var weeks = (int)Math.Round(NodaTime.Period.DaysBetween(new LocalDate(date.Year, 7, 1), new LocalDate(year, 7, 1)) / 7.0);
        var moved = date.PlusWeeks(weeks);
        return moved.PlusWeeks(year - moved.Year);
    }
}
