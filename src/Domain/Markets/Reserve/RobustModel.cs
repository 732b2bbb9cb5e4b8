using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>All that defines a microgrid's problem (14) in one window.</summary>
internal sealed class RobustModel
{
    /// <summary>Equation (7i): the share of its target by which a store may miss it at a plan's end, outside the base outcome.</summary>
    private const double EndBand = 0.2;

    private readonly MicrogridView view;

    public RobustModel(MicrogridView view, OutcomeSet outcomes, double feePerMwh)
    {
        this.view = view;
        var levels = outcomes.LevelsOf(view.Index);
        var worst = TradePrices.OfGrid(view, outcomes).WithFee(feePerMwh);
        var byLevel =
            levels.Distinct().ToDictionary(level => level, level => (view with { Outlook = view.Outlook.AtBound(level) }).Capabilities());

        // Energy is worth least where it is sold to the grid, or where the limit on exchange would have it curtailed.
        double SurplusKw(int level, int t) =>
            1e3 * byLevel[-level].Shapes.Sum(shape => shape.GivenMwAt(t)) - byLevel[level].DemandKw.TotalAt(t);
        var lowestPerMwh = view.Window.Each(t => levels.Select((level, h) => SurplusKw(level, t) > byLevel[level].MaxExchangeKwAt(t)
            ? Math.Min(-view.Terms.LastResorts.CurtailPerMwh, worst.SellPerMwh[h][t])
            : worst.SellPerMwh[h][t]).Min());
        Base = SelfCommitment.Of(view, view.Portfolio().KeepingToPlan(view))
            .With<Reservoir>((reservoir, _) => reservoir.WithoutBurning(lowestPerMwh));

        // Equations (1) to (3): where load is high, sun and wind are low.
        Portfolio At(int level) => (Base with { DemandKw = byLevel[level].DemandKw }).With<Unit>((unit, a) => unit.Resort switch
        {
            LastResort.Shedding => byLevel[level].Shapes[a],
            LastResort.Curtailment => byLevel[-level].Shapes[a],
            _ => unit,
        });
        var atLevel = byLevel.Keys.ToDictionary(level => level, At);
        Prospects = [.. levels.Select((level, h) => new Prospect(atLevel[level], outcomes.Weight(h), worst.In(h)))];
    }

    /// <summary>On the forecast.</summary>
    public Portfolio Base { get; }

    /// <summary>By outcome.</summary>
    public Prospect[] Prospects { get; }

    /// <summary>The levels between which a reservoir must end the window, however its reserve is used.</summary>
    public (double Lowest, double Highest) EndRangeMwh(int asset)
    {
        var reservoir = (Reservoir)Base.Shapes[asset];
        var window = view.Window;
        var (belowMwh, aboveMwh) = reservoir.DefersLoad
            ? (double.PositiveInfinity, double.PositiveInfinity)
            : (EndBand * reservoir.EndMwh, EndBand * reservoir.EndMwh);

        // A window that ends before the pre-schedule may stray from it only by the reserve which that holds meanwhile.
        if (view.PinningPlan() is { Detail: ReservePlan held } pre)
        {
            // One that was made for a given load holds none.
            if (held.Schedule.Reservoirs.Length == 0)
                return (reservoir.EndMwh, reservoir.DefersLoad ? double.PositiveInfinity : reservoir.EndMwh);
            var margins = held.Schedule.Reservoirs[Array.IndexOf(Base.Reservoirs(), asset)];
            double Mwh(double[] kw) => Enumerable.Range(window.FirstStep, window.EndStep - window.FirstStep)
                .Sum(step => kw[pre.Window.IntervalOf(step)]) * view.Day.StepHours / 1e3 / reservoir.OutEfficiency;
            belowMwh = Mwh(margins.UpKw);
            aboveMwh = reservoir.DefersLoad ? aboveMwh : Mwh(margins.DownKw);
        }
        return (reservoir.EndMwh - belowMwh, reservoir.EndMwh + aboveMwh);
    }
}
