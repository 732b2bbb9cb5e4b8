using System.Numerics;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Sites;

/// <summary>A microgrid's physical side: it carries a step out and reads its meters.</summary>
public sealed class Site(MicrogridSpec spec)
{
    private readonly Dictionary<int, int> placeInArea = spec.Area.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
    private readonly int buses = spec.Own?.Feeder.Buses.Length ?? spec.Area.Length;
    private readonly PowerFlows ownFlows = new();
    private readonly int[] readingOrder =
        [.. spec.Assets.Index().OrderBy(asset => asset.Item.Kind).ThenBy(asset => asset.Item.Id, StringComparer.Ordinal)
            .Select(asset => asset.Index)];

    /// <summary>Carries out its newest plan.</summary>
    /// <param name="actual">A view of the one step.</param>
    public Delivery Deliver(MicrogridView actual)
    {
        actual = Sensors.OnOwnFeeder(actual, this);
        var plan = actual.Plans.LastOrDefault();
        var dispatch = new Dispatch(actual, plan);
        var levels = dispatch.LevelsAfter();
        var loadKw = new double[buses];
        var readings = new List<AssetReading>();
        var darkKva = ReadLoads(actual, loadKw, readings);
        var costs = OwnCosts.None with { Shedding = darkKva.Real / 1e3 * actual.Window.HoursOf(0) * actual.Terms.LastResorts.ShedPerMwh };
        foreach (var load in spec.Loads.Where(load => load.ExtraShedPerMwh > 0 && actual.DarkAt(load.Bus) is not null))
        {
            var darkKw = -readings.First(reading => reading.Id == load.Id).InjectedKw;
            costs = costs.Plus(CostItem.Shedding, darkKw / 1e3 * actual.Window.HoursOf(0) * load.ExtraShedPerMwh);
        }
        foreach (var a in readingOrder)
        {
            var asset = dispatch.Assets[a];
            var shape = dispatch.Portfolio.Shapes[a];
            var mw = dispatch.InjectedMw[a];
            if (shape.OwnCostAt(actual.Window, 0, mw[0]) is not 0 and var cost)
                costs = costs.Plus(asset.CostItem(), Quoted.Finely(cost));
            var reading = ReadingOf(dispatch, a, levels[a]);
            if (asset is not Shedding)
                Add(readings, reading);
            else if (mw[0] > 0 || darkKva.Real > 0)
                readings.Add(reading.Plus(darkKva));
        }

        var (meter, inside) = Measure(dispatch, 0);
        var prices = plan?.BusPricesPerMwh.ElementAtOrDefault(plan.Window.IntervalOf(actual.Window.FirstStep))?.Values ?? [];
        var shortfall = levels.Assets.Sum(state => state.ShortfallKwh ?? 0) / 1e3 * actual.Terms.LastResorts.ShedPerMwh;
        var own = costs with { Shortfall = shortfall };
        bool Uses(LastResort resort) => dispatch.Portfolio.Units(resort).Any(a => dispatch.InjectedMw[a][0] != 0);
        meter = meter with { Sheds = Uses(LastResort.Shedding), Curtails = Uses(LastResort.Curtailment) };
        meter = meter with { Inverters = Sensors.WaitingInverters(dispatch) };
        if (spec.Tariff is not null && dispatch.Portfolio.Charges is { } charges)
        {
            (var bill, levels) = NetworkBill.Of(actual, charges, meter.ImportKw, levels);
            meter = meter with { Bill = bill };
        }
        var delivery = new Delivery(meter, [.. readings.Select(reading => reading.Rounded())], loadKw, inside, prices, levels, own, []);
        return Compensation.AddTo(delivery with { DimmedKw = 1e3 * dispatch.Control?.DimmedMw ?? 0 }, dispatch);
    }

    /// <summary>What its meter shows in an interval of a dispatch, and the state of its own feeder if it has one.</summary>
    public (Meter Meter, NetworkReading? Inside) Measure(Dispatch dispatch, int t)
    {
        var portfolio = dispatch.Portfolio;
        var kw = new double[buses];
        var kvar = new double[buses];
        void Inject(int bus, double activeKw, double reactiveKvar)
        {
            kw[Place(bus)] += activeKw;
            kvar[Place(bus)] += reactiveKvar;
        }
        portfolio.DemandKw.Each(t, -1, Inject);
        foreach (var (a, place) in dispatch.Places.Index())
        {
            if (portfolio.Shapes[a].GivenMwAt(t) + dispatch.InjectedMw[a][t] is not 0 and var mw)
                place.Each(t, 1e3 * mw, Inject);
            if (dispatch.MvarOf(a, t) is not 0 and var mvar)
                place.Reactive().Each(t, 1e3 * mvar, Inject);
        }
        if (dispatch.View.SpecAt(t).Own is not { } own)
            return (new Meter(-kw.Sum(), kw, kvar), null);
        if (dispatch.View.DarkAt(0)?[t] == true)
            return (new Meter(0, [0], [0]), NetworkReading.Dark(buses));
        try
        {
            var inside = ownFlows.Of(own.Feeder, own.Limits).Solve(kw, kvar, own.HeadVoltagePu);
            return (new Meter(inside.ImportKw, [-inside.ImportKw], [0], inside.BreaksLimits()), inside);
        }
        catch (VoltageCollapseException collapse)
        {
            // A redispatch may still prevent it.
            return (new Meter(-kw.Sum(), [kw.Sum()], [0], BreaksOwnLimits: true, Collapse: collapse.Message), null);
        }
    }

    // Returns the load at dark buses, which is shed whatever the plan. A plant among the feeder's loads idles there.
    private Complex ReadLoads(MicrogridView actual, double[] loadKw, List<AssetReading> readings)
    {
        var darkKva = Complex.Zero;
        double Demanded(int bus, double kw, double kvar)
        {
            if (actual.DarkAt(bus) is null)
                return kw;
            darkKva += kw > 0 ? new Complex(kw, kvar) : 0;
            return Math.Max(0, kw);
        }

        BusPowers.Of(spec.FeederLoads, actual.Outlook).Each(0, 1, (bus, kw, kvar) => loadKw[Place(bus)] += Demanded(bus, kw, kvar));
        foreach (var load in spec.Loads)
        {
            var isOut = actual.OutagesOf(AssetKind.Load, load.Id) is [true];
            var kw = isOut ? 0 : load.PeakKw * actual.Outlook[load.Profile][0];
            kw = Demanded(load.Bus, kw, kw * load.KvarPerKw);
            readings.Add(new AssetReading(load.Id, AssetKind.Load, load.Bus, -kw, -kw * load.KvarPerKw, null, null));
        }
        return darkKva;
    }

    // Assets of one kind and one id are read as one.
    private static void Add(List<AssetReading> readings, AssetReading reading)
    {
        if (readings is [.., var last] && (last.Kind, last.Id) == (reading.Kind, reading.Id))
            readings[^1] = last with { InjectedKw = last.InjectedKw + reading.InjectedKw, StoredKwh = last.StoredKwh + reading.StoredKwh };
        else
            readings.Add(reading);
    }

    private static AssetReading ReadingOf(Dispatch dispatch, int a, AssetState after)
    {
        var asset = dispatch.Assets[a];
        var shape = dispatch.Portfolio.Shapes[a];
        var kw = 1e3 * (shape.GivenMwAt(0) + dispatch.InjectedMw[a][0]);
        var kvar = 1e3 * dispatch.MvarOf(a, 0);
        dispatch.Places[a].Each(0, kw, (_, _, reactiveKvar) => kvar += reactiveKvar);
        var availableKw = shape is Unit { Resort: LastResort.Curtailment } ? 1e3 * shape.GivenMwAt(0) : (double?)null;
        return new AssetReading(asset.Id, asset.Kind, asset.SoleBus(), kw, kvar, asset.StoredKwh(after), availableKw);
    }

    private int Place(int bus) => spec.Own is null ? placeInArea[bus] : bus;
}
