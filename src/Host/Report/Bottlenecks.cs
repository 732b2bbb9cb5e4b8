using Microgrids.Domain.Grid;
using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>The lines and buses that came nearest to their limits, or passed them furthest.</summary>
internal sealed class Bottlenecks
{
    private const int Listed = 5;
    private readonly NetworkLimits limits;
    private readonly int stepMinutes;
    private readonly List<Extremes> lines, buses;

    public Bottlenecks(string folder, NetworkLimits limits, int stepMinutes)
    {
        this.limits = limits;
        this.stepMinutes = stepMinutes;
        var loadings = new Extremes.Limits(null, 1, PowerFlow.LoadingTolerance);
        var voltages = new Extremes.Limits(limits.MinVoltagePu, limits.MaxVoltagePu, PowerFlow.VoltageTolerancePu);

        // Of those that are held at a limit, the one that is there longest comes first.
        lines = [.. Extremes.Read(folder, Tables.Lines.Name, "line", "loading", loadings, decimals: 3)
            .OrderByDescending(line => line.StepsOutside > 0 ? line.Highest.Value : 0)
            .ThenByDescending(line => line.StepsAtLimit).ThenByDescending(line => line.Highest.Value).Take(Listed)];
        buses = [.. Extremes.Read(folder, Tables.Buses.Name, "bus", "v_pu", voltages, decimals: 4)
            .OrderBy(bus => bus.StepsOutside > 0 ? Worst(bus).MarginPu : 0)
            .ThenByDescending(bus => bus.StepsAtLimit).ThenBy(bus => Worst(bus).MarginPu).Take(Listed)];
    }

    /// <summary>The most loaded first.</summary>
    public IEnumerable<string> LineNames => lines.Select(line => line.Name);

    public Notice Summary(FinishedRun run)
    {
        string HowLong(Extremes one, string broken) =>
            one.StepsOutside > 0 ? $" It is {broken} for {Hours(one.StepsOutside)} h."
            : one.StepsAtLimit > 0 ? $" It is held at its limit for {Hours(one.StepsAtLimit)} h."
            : "";

        var bus = buses[0];
        var line = lines.FirstOrDefault();
        return new Notice("Bottlenecks", bus.StepsOutside > 0 || line?.StepsOutside > 0,
        [
            line is null
                ? "No line has a rating or a limit, so none has a loading. Their flows are in lines.csv."
                : $"The most loaded line or transformer is {line.Name}: {100 * line.Highest.Value:0.0}% at {Clock(line.Highest.Time)}."
                    + HowLong(line, "overloaded"),
            $"The worst voltage is at bus {bus.Name}: {Worst(bus).Pu:0.0000} pu at {Clock(Worst(bus).Time)}."
                + HowLong(bus, "outside its limits"),
            .. run["redispatch_kwh"] >= 0.05
                ? [$"To keep the limits, the operator redispatched {run["redispatch_kwh"]:0.0} kWh, "
                    + $"for {Headlines.NetCost.Show(run["redispatch_cost"])}."]
                : Array.Empty<string>(),
        ]);
    }

    public IEnumerable<TableBlock> Rankings()
    {
        string[] timeColumns = ["first at", "hours at limit", "hours beyond", "times of day"];
        string[] Row(Extremes one, string worst, string time) =>
            [one.Name, worst, Clock(time), Hours(one.StepsAtLimit - one.StepsOutside), Hours(one.StepsOutside), one.TimesOfDayAtLimit()];

        if (lines is not [])
        {
            yield return new TableBlock("The most loaded lines and transformers", [
                ["name", "peak (%)", .. timeColumns],
                .. lines.Select(line => Row(line, $"{100 * line.Highest.Value:0.0}", line.Highest.Time))]);
        }
        yield return new TableBlock("The buses with the worst voltages", [
            ["bus", "voltage (pu)", .. timeColumns], .. buses.Select(bus => Row(bus, $"{Worst(bus).Pu:0.0000}", Worst(bus).Time))]);
    }

    private static string Clock(string time) => time[..Math.Min(16, time.Length)].Replace('T', ' ');

    private string Hours(int steps) => $"{steps * stepMinutes / 60.0:0.##}";

    /// <summary>Where a limit is not set, the usual band of 10% is assumed.</summary>
    private (double MarginPu, double Pu, string Time) Worst(Extremes bus)
    {
        var (below, above) = (bus.Lowest.Value - (limits.MinVoltagePu ?? 0.9), (limits.MaxVoltagePu ?? 1.1) - bus.Highest.Value);
        return below <= above ? (below, bus.Lowest.Value, bus.Lowest.Time) : (above, bus.Highest.Value, bus.Highest.Time);
    }
}
