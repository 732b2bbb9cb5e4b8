using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>All that a microgrid can do in a window, as data that names no kind of asset.</summary>
/// <param name="DemandKw">What its loads draw before any shift.</param>
/// <param name="Shapes">By asset.</param>
/// <param name="Places">By asset, where each unit of its power lands.</param>
/// <param name="MaxExchangeKw">One for all intervals or one for each, and infinite where no limit holds. Empty for none at all.</param>
public sealed record Portfolio(
    Window Window, BusPowers DemandKw, Shape[] Shapes, BusPowers[] Places, double[] MaxExchangeKw, MeterCharges? Charges = null)
{
    private const double NegligiblePriceShare = 1e-3;
    private const int MostOnStack = 256;

    public bool HasExchangeLimit => MaxExchangeKw.Length > 0;

    /// <summary>Whether nothing limits what passes its meter.</summary>
    public bool IsUnlimited => !HasExchangeLimit && Charges?.Limits is null;

    public bool HasOpenCommitment => Array.Exists(Shapes, shape => shape is Unit { Commitment.IsOpen: true });

    public double? MaxExchangeKwAt(int t) => HasExchangeLimit && MaxExchangeKw.For(t) is < double.PositiveInfinity and var kw ? kw : null;

    /// <summary>The assets that hold a level.</summary>
    public int[] Reservoirs() => Those(shape => shape is Reservoir);

    /// <summary>The asset that sheds its load.</summary>
    public int Shedding => Array.FindIndex(Shapes, shape => shape is Unit { Resort: LastResort.Shedding });

    /// <summary>The assets whose injection is load that is put off.</summary>
    public int[] Deferring() => Those(shape => shape is Reservoir { DefersLoad: true });

    /// <summary>The units that are last resorts of this sort; with <see cref="LastResort.None"/>, the ordinary ones.</summary>
    public int[] Units(LastResort resort = LastResort.None) => Those(resort switch
    {
        LastResort.Curtailment => shape => shape is Unit { Resort: LastResort.Curtailment },
        LastResort.Shedding => shape => shape is Unit { Resort: LastResort.Shedding },
        _ => shape => shape is Unit { Resort: LastResort.None },
    });

    /// <summary>What it imports while all its assets are left alone, losses aside.</summary>
    public double NetDemandMwAt(int t)
    {
        var mw = DemandKw.TotalAt(t) / 1e3;
        foreach (var shape in Shapes)
            mw -= shape.GivenMwAt(t);
        return mw;
    }

    /// <summary>By interval, what it imports at these powers of its assets, losses aside.</summary>
    public double[] ImportMw(double[][] injectedMw) => Window.Each(t => NetDemandMwAt(t) - injectedMw.Sum(mw => mw[t]));

    /// <summary>The portfolio with each shape of one sort changed. The change is also told the asset's index.</summary>
    public Portfolio With<TShape>(Func<TShape, int, Shape> change)
        where TShape : Shape
    {
        var shapes = new Shape[Shapes.Length];
        for (var a = 0; a < shapes.Length; a++)
            shapes[a] = Shapes[a] is TShape shape ? change(shape, a) : Shapes[a];
        return this with { Shapes = shapes };
    }

    /// <summary>
    /// The portfolio with its units running as a plan has them. Until the plan's next interval begins, they stay as they are.
    /// </summary>
    public Portfolio CommittedBy(AssetOrders[] orders)
    {
        if (!HasOpenCommitment)
            return this;
        var planned = orders[0].Window;
        var begun = planned.IntervalOf(Window.FirstStep);
        var heldUntil = planned.FirstStepOf(begun) < Window.FirstStep ? planned.FirstStepOf(begun + 1) : 0;
        return With<Unit>((unit, a) => unit.Committed(Window, step => step < heldUntil ? unit.Commitment!.WasOn : orders[a].IsOnAt(step)));
    }

    /// <summary>The portfolio with its units running as chosen, by asset and interval.</summary>
    public Portfolio CommittedBy(bool[][] on) =>
        With<Unit>((unit, a) => unit.Committed(Window, step => Window.Covers(step) ? on[a][Window.IntervalOf(step)] : null));

    /// <summary>The portfolio with the units of another outcome of the window, as that has them committed.</summary>
    public Portfolio CommittedLike(Portfolio other) => With<Unit>((unit, a) => unit.Commitment is null ? unit : other.Shapes[a]);

    /// <param name="injectedMw">By asset and interval.</param>
    public MicrogridPlan PlanOf(double[][] injectedMw)
    {
        var peaksKw = Charges?.PeaksKw(Window, ImportMw(injectedMw));
        return MicrogridPlan.Idle(Window) with
        {
            Assets = [.. Shapes.Select((shape, a) => shape.PlanOf(Window, injectedMw[a]))],
            PeakKw = peaksKw?[0],
            LaterPeakKw = peaksKw is [_, var laterKw, ..] ? laterKw : null,
        };
    }

    /// <summary>The portfolio in which what flexible loads make up may be shed like any other load.</summary>
    public Portfolio SheddingWhatIsMadeUp()
    {
        var deferring = Deferring();
        double[] WithDeferred(double[] demandMw)
        {
            double[] mostMw = [.. demandMw];
            foreach (var a in deferring)
            {
                for (var t = 0; t < mostMw.Length; t++)
                    mostMw[t] += demandMw[t] > 0 ? Shapes[a].ReachFromIdleMwAt(t) : 0;
            }
            return mostMw;
        }

        return deferring.Length == 0 ? this
            : With<Unit>((unit, _) => unit.Resort == LastResort.Shedding ? unit with { MostMw = WithDeferred(unit.MostMw) } : unit);
    }

    /// <summary>The portfolio with batteries whose end levels give way before load is shed.</summary>
    /// <remarks>A pre-schedule that sheds has shared their energy out already, so the levels that it pins hold.</remarks>
    public Portfolio YieldingToLoad(MicrogridView view)
    {
        if (view.PinningPlan() is { } pre && pre[Shedding].Kw.Skip(pre.Window.IntervalOf(Window.FirstStep)).Any(kw => kw > 0))
            return this;
        var resorts = view.Terms.LastResorts;
        var isLastChance = view.Terms.Islanded && view.PinningPlan() is null;
        var dearestPerMwh = view.BuyPerMwh.Where((_, t) => !view.IsIslandedAt(t)).Append(0).Max();
        return With<Reservoir>((reservoir, _) => reservoir.YieldingToLoad(roundTrip =>
            isLastChance ? EndPrices.InLastingIsland(resorts) : EndPrices.BeforeShedding(resorts, dearestPerMwh, roundTrip)));
    }

    /// <summary>
    /// The portfolio of a window that does not see the network. Its reservoirs leave the pre-schedule, which the operator has checked,
    /// only where that pays: a solver would otherwise crowd an hour's energy into any of its steps.
    /// </summary>
    public Portfolio KeepingToPlan(MicrogridView view)
    {
        if (Window.Stage == Stage.Pre || view.Plans.Of(Stage.Pre) is not { } pre)
            return this;
        var orders = view.OrdersOf(pre);
        var perMwh = NegligiblePriceShare * Math.Max(1, view.BuyPerMwh.Average(Math.Abs));
        return With<Reservoir>((reservoir, a) =>
            reservoir with { Preferred = new Preference(reservoir.Follow(Window, orders[a]), perMwh) });
    }

    /// <summary>About how many variables its programme has.</summary>
    public int VariablesEstimate() => Window.Intervals * ((3 * Shapes.Length) + 4);

    /// <summary>By asset and interval, no power at all.</summary>
    public double[][] Idle() => Array.ConvertAll(Shapes, _ => new double[Window.Intervals]);

    private int[] Those(Predicate<Shape> holds)
    {
        var assets = Shapes.Length <= MostOnStack ? stackalloc int[Shapes.Length] : new int[Shapes.Length];
        var count = 0;
        for (var a = 0; a < Shapes.Length; a++)
        {
            if (holds(Shapes[a]))
                assets[count++] = a;
        }
        return [.. assets[..count]];
    }
}
