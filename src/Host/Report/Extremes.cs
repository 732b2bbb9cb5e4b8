using System.Globalization;
using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>
/// The lowest and highest value that one bus or line had in a result table, when it first had them, and when it met its limits.
/// </summary>
internal sealed class Extremes(string name)
{
    private const int HoursInADay = 24;
    private readonly bool[] isAtLimitByClockHour = new bool[HoursInADay];

    public string Name => name;

    public (double Value, string Time) Lowest { get; private set; } = (double.PositiveInfinity, "");

    public (double Value, string Time) Highest { get; private set; } = (double.NegativeInfinity, "");

    /// <summary>At a limit or beyond it.</summary>
    public int StepsAtLimit { get; private set; }

    public int StepsOutside { get; private set; }

    /// <summary>One for each name that has a value. Results of earlier versions may lack the table.</summary>
    /// <param name="decimals">Values that agree to this many count as equal, so a line that is held at its limit peaks at once.</param>
    public static List<Extremes> Read(string folder, string table, string nameColumn, string valueColumn, Limits allowed, int decimals)
    {
        if (!File.Exists(Path.Combine(folder, table + ".csv")))
            return [];
        using var rows = new CsvRows(folder, table);
        var nameIndex = rows.Column(nameColumn);
        var valueIndex = rows.Column(valueColumn);
        var found = new Dictionary<string, Extremes>();
        var byCell = found.GetAlternateLookup<ReadOnlySpan<char>>();
        while (rows.Next())
        {
            if (rows.Number(valueIndex) is var value && double.IsNaN(value))
                continue;
            if (!byCell.TryGetValue(rows[nameIndex], out var one))
                byCell[rows[nameIndex]] = one = new Extremes(rows.Text(nameIndex));
            var rounded = Math.Round(value, decimals);
            if (rounded < one.Lowest.Value)
                one.Lowest = (rounded, rows.Text(0));
            if (rounded > one.Highest.Value)
                one.Highest = (rounded, rows.Text(0));
            if (!allowed.IsReachedBy(value))
                continue;
            one.StepsAtLimit++;
            one.StepsOutside += allowed.IsBrokenBy(value) ? 1 : 0;
            if (DateTimeOffset.TryParse(rows[0], CultureInfo.InvariantCulture, out var time))
                one.isAtLimitByClockHour[time.Hour] = true;
        }
        return [.. found.Values];
    }

    /// <summary>The hours of the clock in which it was at a limit or beyond on some day, as "6-8, 17-22".</summary>
    public string TimesOfDayAtLimit()
    {
        bool IsAtLimit(int hour) => isAtLimitByClockHour.ElementAtOrDefault(hour);
        var hours = Enumerable.Range(0, HoursInADay).Where(IsAtLimit).ToList();
        var (firsts, lasts) = (hours.Where(hour => !IsAtLimit(hour - 1)), hours.Where(hour => !IsAtLimit(hour + 1)));
        return string.Join(", ", firsts.Zip(lasts, (first, last) => $"{first}-{last + 1}"));
    }

    /// <summary>Either may be absent. A value within the tolerance of one has reached it but not broken it.</summary>
    internal sealed record Limits(double? Min, double? Max, double Tolerance)
    {
        public bool IsReachedBy(double value) => value <= Min + Tolerance || value >= Max - Tolerance;

        public bool IsBrokenBy(double value) => value < Min - Tolerance || value > Max + Tolerance;
    }
}
