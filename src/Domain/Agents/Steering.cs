using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Sites;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Agents;

/// <summary>A microgrid's assets in one step, as an agent sees and sets them: all but the last resorts, by their shapes alone.</summary>
internal sealed class Steering
{
    private readonly MicrogridView actual;
    private readonly Portfolio able;
    private readonly Asset[] assets;
    private readonly OrderedDictionary<string, int> byName = [];

    /// <param name="actual">A view of the one step.</param>
    public Steering(MicrogridView actual)
    {
        this.actual = actual;
        able = actual.Capabilities();
        assets = actual.Spec.Assets;
        int[] steerable = [.. Enumerable.Range(0, assets.Length).Where(a => able.Shapes[a] is not Unit { Resort: not LastResort.None })];
        var idsInUse = steerable.CountBy(a => assets[a].Id).ToDictionary();
        foreach (var a in steerable)
        {
            // An id need not be unique, as with the chargers of a car park. Those that share one are numbered.
            var name = assets[a].Id;
            for (var number = 1; byName.ContainsKey(name) || (idsInUse.GetValueOrDefault(name) > 1 && name == assets[a].Id); number++)
                name = $"{assets[a].Id}#{number}";
            byName[name] = a;
        }
    }

    /// <param name="ahead">A view from this step to the plan's end.</param>
    public Observation Observe(MicrogridView ahead, LastStep? last, double? importKw)
    {
        var leastMw = ReachedMw(double.NegativeInfinity);
        var mostMw = ReachedMw(double.PositiveInfinity);
        var later = ahead.Capabilities();
        SteerableAsset Describe(string name, int a)
        {
            var asset = new SteerableAsset(name, assets[a].Kind.Word(), 1e3 * leastMw[a][0], 1e3 * mostMw[a][0]);
            return later.Shapes[a] is Reservoir reservoir ? WithLevels(asset, reservoir, ahead.Window) : asset;
        }
        return new Observation(
            ahead.Spec.Id, ahead.BuyPerMwh, ahead.SellPerMwh, ahead.Window.Each(t => 1e3 * later.NetDemandMwAt(t)),
            [.. byName.Select(one => Describe(one.Key, one.Value))], last, importKw);
    }

    /// <summary>The plan that comes nearest to some set-points. An asset without one gets no order.</summary>
    public MicrogridPlan PlanOf(IEnumerable<SetPoint> setPoints)
    {
        var askedMw = new double?[assets.Length];
        foreach (var (name, kw) in setPoints)
            askedMw[byName[name]] = kw / 1e3;
        var committed = able.CommittedBy(Array.ConvertAll(askedMw, mw => new[] { mw > 0 }));
        AssetPlan OrdersFor(Shape shape, int a) => askedMw[a] is { } mw && shape.RangeMwAt(0) is var (leastMw, mostMw)
            ? shape.PlanOf(actual.Window, [Math.Min(Math.Max(mw, leastMw), mostMw)])
            : AssetPlan.None;
        return MicrogridPlan.Idle(actual.Window) with { Assets = [.. committed.Shapes.Select(OrdersFor)] };
    }

    private static SteerableAsset WithLevels(SteerableAsset asset, Reservoir reservoir, Window window)
    {
        static double? Kwh(double mwh) => double.IsFinite(mwh) ? (1e3 * mwh) + 0.0 : null;
        asset = asset with { StoredKwh = Kwh(reservoir.StartMwh) };
        if (reservoir.Duty is not { } duty)
            return asset with { MinStoredKwh = Kwh(reservoir.MinMwh), MaxStoredKwh = Kwh(reservoir.MaxMwh) };
        asset = asset with
        {
            // A car that has left took its charge along.
            StoredKwh = duty.Kept[0] > 0 ? asset.StoredKwh : 0,
            MinStoredKwh = Kwh(Math.Min(0, duty.LeastMwh[0])),
            MaxStoredKwh = Kwh(duty.MostMwh[0]),
        };
        return duty.MostMwh[0] > 0 && Array.FindIndex(duty.LeastMwh, mwh => mwh > 0) is >= 0 and var due
            ? asset with { DueKwh = Kwh(duty.LeastMwh[due]), DueInHours = (due + 1) * window.StepHours }
            : asset;
    }

    // As in a window that only plans, since the limits on the meter act on an agent's set-points afterwards.
    private double[][] ReachedMw(double kw) => new Dispatch(
        actual with { Window = actual.Window with { Stage = Stage.RealTime } },
        PlanOf(byName.Keys.Select(name => new SetPoint(name, kw)))).InjectedMw;
}
