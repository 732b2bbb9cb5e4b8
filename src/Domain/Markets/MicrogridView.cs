using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets;

/// <summary>What a microgrid knows when a window opens.</summary>
/// <param name="Index">Its place in the order of the microgrids.</param>
/// <param name="Plans">Its earlier plans that cover the window's first step, the newest last.</param>
public sealed record MicrogridView(
    Terms Terms,
    Day Day,
    Window Window,
    Outlook Outlook,
    int Index,
    MicrogridSpec Spec,
    Levels Levels,
    MicrogridPlan[] Plans) : View(Terms, Day, Window, Outlook)
{
    /// <summary>The kW that its loads draw before any shift.</summary>
    public BusPowers Demand() => BusPowers.Of(Loads(), Outlook);

    /// <summary>The part of <see cref="Demand"/> that a flexible load moves.</summary>
    public BusPowers DemandUnder(FlexibleLoad flexible) => BusPowers.Of(Loads().Where(load => flexible.Covers(load.Bus)), Outlook);

    public double[] AvailableKw(Renewable plant) => Array.ConvertAll(Outlook[plant.Profile], plant.AvailableKw);

    /// <summary>How far a flexible load can move either way, by interval.</summary>
    public double[] RoomKw(FlexibleLoad flexible)
    {
        var demand = DemandUnder(flexible);
        var open = Window.Means(step => flexible.Hours.Length == 0 || flexible.MayShiftAt(Day.ClockHourOf(step)) ? 1 : 0);
        return Window.Each(t => open[t] * flexible.RoomKw(demand.TotalAt(t)));
    }

    /// <summary>Where a flexible load's power lands: pro rata over its loads, or at its first bus where they draw nothing.</summary>
    public BusPowers SpreadOf(FlexibleLoad flexible)
    {
        var demand = DemandUnder(flexible);
        var unloaded = Window.Each(t => demand.TotalAt(t) > 0 ? 0.0 : 1);
        var firstBus = flexible.Buses.Concat(Spec.Area).FirstOrDefault();
        return unloaded.Contains(1) ? new([.. demand.PerUnit().Patterns, new Pattern([firstBus], [1], [0], unloaded)]) : demand.PerUnit();
    }

    /// <summary>
    /// Its storage, then its flexible loads. They end a window where they began the day; or, equations (38) and (39), where the
    /// pre-schedule has them if the window ends before midnight.
    /// </summary>
    public Reservoir[] Reservoirs()
    {
        var pinnedBy = Window.EndStep < Day.EndStep ? Plans.Of(Stage.Pre) : null;
        double[] Always(double value) => Window.Each(_ => value);
        var storage = Spec.Storage.Select((unit, i) => new Reservoir(
            Levels.StoredKwh[i] / 1e3,
            (pinnedBy?.StoredKwhAt(i, Window.EndStep) ?? unit.InitialKwh) / 1e3,
            unit.MinSoc * unit.CapacityKwh / 1e3,
            unit.MaxSoc * unit.CapacityKwh / 1e3,
            unit.ChargeEfficiency,
            unit.DischargeEfficiency,
            Always(unit.PowerKw / 1e3),
            Always(unit.WearPerMwh * unit.ChargeEfficiency),
            Always(unit.WearPerMwh / unit.DischargeEfficiency),
            unit.CostPerMw2h));
        var flexible = Spec.FlexibleLoads.Select((load, i) => new Reservoir(
            -Levels.OwedKwh[i] / 1e3,
            -(pinnedBy?.OwedKwhAt(i, Window.EndStep) ?? 0) / 1e3,
            -load.MaxShedKwh / 1e3 ?? double.NegativeInfinity,
            double.PositiveInfinity,
            1,
            1,
            Array.ConvertAll(RoomKw(load), kw => kw / 1e3),
            Always(load.DiscomfortPerMwh),
            Always(load.DiscomfortPerMwh),
            load.CostPerMw2h,
            pinnedBy is null ? RoomErrorDayAhead(load) : 0));
        return [.. storage.Concat(flexible).Select(reservoir => reservoir.WithinReach(Window))];
    }

    /// <summary>A plan in which <see cref="Reservoirs"/> inject these powers, and nothing else is ordered.</summary>
    public MicrogridPlan PlanOf(Reservoir[] reservoirs, IReadOnlyList<double[]> injectedMw)
    {
        Trajectory Level(int r, double kwhPerMwh) =>
            new(Array.ConvertAll(reservoirs[r].LevelsMwh(Window, injectedMw[r]), mwh => mwh * kwhPerMwh));
        return MicrogridPlan.Idle(Window) with
        {
            StoredKwh = [.. Spec.Storage.Select((_, i) => Level(i, 1e3))],
            OwedKwh = [.. Spec.FlexibleLoads.Select((_, i) => Level(Spec.Storage.Length + i, -1e3))],
        };
    }

    private double RoomErrorDayAhead(FlexibleLoad flexible) => flexible.PowerKw is not null
        ? 0
        : Loads().Where(load => flexible.Covers(load.Bus)).Select(load => load.Profile).Distinct()
            .Select(profile => Outlook.Of(profile).ErrorDayAhead).Append(0).Max();

    private IEnumerable<FeederLoad> Loads() =>
        Spec.FeederLoads.Concat(
            Spec.Loads.Select(load => new FeederLoad(load.Bus, load.PeakKw, load.PeakKw * load.KvarPerKw, load.Profile)));
}
