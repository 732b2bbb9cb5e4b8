namespace Microgrids.Domain.Assets;

/// <summary>Load that can move within a day. Positive power defers load, which is then owed.</summary>
/// <param name="Share">The part of the load at <paramref name="Buses"/> that can move; null where <paramref name="PowerKw"/> is
/// given.</param>
/// <param name="Buses">Where the load moves, pro rata. Empty for all of the microgrid's buses.</param>
/// <param name="Hours">When load may move. Empty for all day.</param>
public sealed record FlexibleLoad(
    string Id,
    double? Share,
    double? PowerKw,
    int[] Buses,
    ClockSpan[] Hours,
    double DiscomfortPerMwh,
    double CostPerMw2h,
    double? MaxShedKwh)
{
    public bool Covers(int bus) => Buses.Length == 0 || Buses.Contains(bus);

    /// <summary>Equation (27): how far the load can move either way.</summary>
    public double RoomKw(double loadKw) => PowerKw ?? (Share.GetValueOrDefault() * Math.Max(0, loadKw));

    public bool MayShiftAt(double clockHour) => Hours.Length == 0 || Hours.Any(span => span.Holds(clockHour));

    public double DiscomfortCost(double shiftKw, double hours) =>
        ((DiscomfortPerMwh * Math.Abs(shiftKw) / 1e3) + (CostPerMw2h * shiftKw * shiftKw / 1e6)) * hours;
}

/// <summary>From one local clock time up to another, in hours. A span that ends before it starts runs over midnight.</summary>
public sealed record ClockSpan(double FromHour, double ToHour)
{
    public bool Holds(double hour) => FromHour <= ToHour ? hour >= FromHour && hour < ToHour : hour >= FromHour || hour < ToHour;
}
