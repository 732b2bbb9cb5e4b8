using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Tells the length of a day's numbered periods from how many there are.</summary>
internal static class PeriodLengths
{
    private const int Hour = NodaConstants.SecondsPerHour;
    private static readonly int[] UsualSeconds = [3600, 1800, 900, 600, 300];

    /// <summary>The length at which so many periods fill a day of 23, 24 or 25 hours, if there is one.</summary>
    public static int? Filling(int count) =>
        UsualSeconds.Cast<int?>().FirstOrDefault(seconds => count * seconds is 23 * Hour or 24 * Hour or 25 * Hour);

    /// <summary>
    /// The length on each day, or null where no day is whole. Markets have only ever moved to shorter periods,
    /// so a day with fewer than the one before is cut short.
    /// </summary>
    /// <param name="longestSeconds">What the column's header says about the length.</param>
    public static Dictionary<int, int>? ByDay(Dictionary<int, int> countOfDay, int? longestSeconds)
    {
        var days = countOfDay.OrderBy(day => day.Key).ToList();
        if ((days.Select(day => Filling(day.Value)).FirstOrDefault(seconds => seconds is not null) ?? longestSeconds) is not { } length)
            return null;
        var lengths = new Dictionary<int, int>();
        foreach (var (day, count) in days)
        {
            var longestThatFits = UsualSeconds.FirstOrDefault(seconds => count * seconds <= 25 * Hour, length);
            lengths[day] = length = new[] { length, longestThatFits, longestSeconds ?? length }.Min();
        }
        return lengths;
    }
}
