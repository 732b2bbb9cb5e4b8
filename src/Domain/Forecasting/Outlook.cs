using Microgrids.Domain.Time;

namespace Microgrids.Domain.Forecasting;

/// <summary>The forecasts issued for one window. It is all that a plan sees of any series.</summary>
public sealed class Outlook(Window window, IReadOnlyDictionary<string, Forecast> forecasts, Func<Window, Outlook> issue)
{
    /// <summary>Values that are known by interval only. Each holds through its interval's steps.</summary>
    public Outlook(Window window, IReadOnlyDictionary<string, Forecast> forecasts)
        : this(window, forecasts, other => new Outlook(other, forecasts.ToDictionary(
            one => one.Key, one => one.Value with { Means = other.Means(step => one.Value.Means[window.IntervalOf(step)]) })))
    {
    }

    public Window Window => window;

    /// <summary>The forecasts for each step, before they were averaged over intervals.</summary>
    public Outlook ByStep() => issue(window with { StepsPerInterval = 1 });

    /// <summary>The forecasts over a part of the window.</summary>
    public Outlook Over(Window part) => issue(part);

    /// <summary>The mean over each interval. The array is shared, so callers leave it as it is.</summary>
    public double[] this[Profile profile] => Of(profile).Means;

    /// <summary>The outlook with every series at its upper bound, its mean or its lower bound, for a side of 1, 0 or −1.</summary>
    public Outlook AtBound(int side) => new(
        window, forecasts.ToDictionary(one => one.Key, one => one.Value.AtBound(side)), other => issue(other).AtBound(side));

    public Forecast Of(Profile profile) =>
        profile.Series is { } name ? forecasts[name] : new Forecast(window.Always(profile.Constant), 0, 0, 0);
}

/// <summary>One series as expected over a window, with what the scenario says of its uncertainty.</summary>
public sealed record Forecast(double[] Means, double ErrorDayAhead, double BoundUp, double BoundDown)
{
    public Forecast AtBound(int side) =>
        this with { Means = Array.ConvertAll(Means, mean => mean * (1 + (side * (side > 0 ? BoundUp : BoundDown)))) };
}
