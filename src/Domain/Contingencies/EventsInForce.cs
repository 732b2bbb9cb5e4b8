using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Contingencies;

/// <summary>How things stand in a step, under events in the order of their beginnings. Of two that set one key, the later holds.</summary>
public static class EventsInForce
{
    public static IEnumerable<Event> At(this Event[] events, int step) => events.Length == 0 ? [] : events.Where(one => one.Covers(step));

    public static GridSpec Change(this Event[] events, GridSpec grid, int step) =>
        events.At(step).Aggregate(grid, (changed, one) => one.Applied(changed)).Energised();

    public static MicrogridSpec Change(this Event[] events, MicrogridSpec spec, int step) =>
        events.At(step).Aggregate(spec, (changed, one) => one.Applied(changed));

    public static Connection Change(this Event[] events, Connection connection, int step) =>
        events.At(step).Aggregate(connection, (changed, one) => one.Applied(changed));

    public static bool CutOff(this Event[] events, string microgrid, int step) =>
        events.At(step).Any(one => one.ChangeTo(microgrid)?.IsOutOfReach == true);

    /// <summary>By interval, whether an asset is out of service. Null where it never is.</summary>
    public static bool[]? OutagesOf(this Event[] events, string microgrid, AssetKind kind, string asset, Window window)
    {
        var outages = Array.FindAll(events, one => one.ChangeTo(microgrid)?.OutOfService.Contains(new AssetName(kind, asset)) == true);
        return outages.Length == 0 ? null : window.Each(t => outages.At(window.FirstStepOf(t)).Any());
    }

    /// <summary>
    /// The window, such that no event begins or ends within an interval: a pre-schedule then plans by the step. Any other window
    /// ends where an event does, so that the pre-schedule pins the levels with which the event is met.
    /// </summary>
    public static Window Fit(this Event[] events, Window window)
    {
        int[] edges = [.. events.SelectMany(one => new[] { one.FirstStep, one.EndStep }).Where(window.Covers).Except([window.FirstStep])];
        return edges.Length == 0 ? window
            : window.Stage != Stage.Pre ? window with { EndStep = edges.Min() }
            : Array.TrueForAll(edges, step => window.FirstStepOf(window.IntervalOf(step)) == step) ? window
            : window with { StepsPerInterval = 1, LateSteps = 0 };
    }
}
