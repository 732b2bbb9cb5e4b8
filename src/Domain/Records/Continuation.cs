using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;

namespace Microgrids.Domain.Records;

/// <summary>Whether a run can go on from a recorded state under another scenario.</summary>
public static class Continuation
{
    /// <summary>Why it cannot, by key.</summary>
    public static IEnumerable<string> Obstacles(Scenario before, Scenario after, RunState state)
    {
        const string FromTheStart = "; fork at the run's first step to change that";
        if (before.Period with { Days = after.Period.Days } != after.Period
            || before.Horizon.RealTimeStepMinutes != after.Horizon.RealTimeStepMinutes)
            return ["time: the recorded steps fix the start, the zone and the length of a step" + FromTheStart];
        if (after.Timeline().Steps < state.Step)
            return ["time.days: the run would end before the moment of the fork"];
        if (!Layout(before.Grid.Feeder).SequenceEqual(Layout(after.Grid.Feeder))
            || !before.Microgrids.SelectMany(Layout).SequenceEqual(after.Microgrids.SelectMany(Layout)))
            return ["grid, microgrids: the recorded state fixes the feeders, the microgrids' buses and which assets they have"
                + FromTheStart];

        if (!CarsPresent(before, state.Step).SequenceEqual(CarsPresent(after, state.Step)))
            return ["microgrids: the recorded state fixes the cars that are at their chargers; fork at a moment when none is"];

        // Plans may pass midnight, but are made anew there.
        var plansStand = state.Outcomes.Length > 0 && after.Timeline() is var timeline && state.Step < timeline.Steps
            && timeline.DayOf(state.Step).FirstStep < state.Step;
        (bool Holds, string Obstacle)[] others =
        [
            (plansStand && (before.Mechanism.GetType() != after.Mechanism.GetType()
                || before.Horizon with { PlansByStep = after.Horizon.PlansByStep } != after.Horizon
                || !before.Grid.Sops.Select(sop => sop.Id).SequenceEqual(after.Grid.Sops.Select(sop => sop.Id))),
                "market.mechanism, horizon, grid.sops: the day's plans rest on these; fork at a midnight to change them"),
            (plansStand && before.Congestion?.GetType() != after.Congestion?.GetType(),
                "congestion.method: the day's plans rest on it; fork at a midnight to change it"),
            (after.Congestion is { NeedsHistory: true } && state.History is null,
                "congestion.flexibility.baseline: the recorded run has kept no history of its meters" + FromTheStart),
            (Math.Abs(state.Tap.Tap) > (after.Grid.Oltc?.TapsEachWay ?? 0),
                $"grid.oltc: the tap is at {state.Tap.Tap}, outside the new range"),
            .. after.Microgrids.SelectMany((spec, m) => spec.Assets.Select((asset, a) => (
                !asset.CanHold(state.Microgrids[m].Levels[a]),
                $"microgrids.{spec.Id}.{asset.Kind.Word()}.{asset.Id}: it holds {state.Microgrids[m].Levels[a].LevelKwh:0.#} kWh, "
                    + "outside the new limits"))),
        ];
        return others.Where(other => other.Holds).Select(other => other.Obstacle);
    }

    // A fork may add an event that switches, and with it lines that are open otherwise.
    private static IEnumerable<object> Layout(Feeder feeder) =>
    [
        .. feeder.Buses.Select(bus => (bus.Name, bus.LoadKw, bus.LoadKvar, bus.Kind, bus.HeldPu)),
        .. feeder.Branches.Where(branch => !branch.IsOpen).Select(branch => (branch.From, branch.To, branch.ImpedancePu, branch.Ratio)),
    ];

    private static IEnumerable<object> Layout(MicrogridSpec spec) =>
    [
        spec.Id, .. spec.Area.Cast<object>(), (spec.Own?.AtBus, spec.Own?.HeadVoltagePu), .. spec.Own is { } own ? Layout(own.Feeder) : [],
        .. spec.Assets.Select(asset => (asset.Kind, asset.Id)).Distinct(),
    ];

    private static IEnumerable<(string Microgrid, int Charger, string Id, double Arrival)> CarsPresent(Scenario scenario, int step) =>
        from spec in scenario.Microgrids
        from charger in spec.Each<Charger>().Index()
        from stay in charger.Item.Stays
        where stay.Arrival < step && stay.Departure > step
        select (spec.Id, charger.Index, charger.Item.Id, stay.Arrival);
}
