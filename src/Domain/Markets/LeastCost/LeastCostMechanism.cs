using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Markets.LeastCost.Rounds;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.LeastCost;

public enum LeastCostMethod
{
    Central,
    LmpAuction,
    Admm,
    Subgradient,
    NoTrade,

    /// <summary>The central schedule, made for many days at a time on the actual values: what no market can beat.</summary>
    Hindsight,
}

/// <summary>One way in which sun and wind may turn out: every profile times <paramref name="Scale"/>.</summary>
public sealed record RenewableOutcome(double Weight, double Scale);

/// <summary>When the rounds of a window end: once answers and clearing agree this closely at every port, or after so many.</summary>
/// <param name="ToleranceKw">Null for one that goes with each microgrid's size.</param>
/// <param name="LaterFactor">On both tolerances, in the intervals that a later window plans again. Null is 1.</param>
public sealed record Convergence(int MaxRounds, double? ToleranceKw, double TolerancePerMwh, double? LaterFactor = null)
{
    // The fifth of a kW that suits a village would be percents of a household, and too little for a city.
    public double ToleranceMw(double sizeMw) => ToleranceKw / 1e3 ?? Math.Clamp(2e-4, 5e-5 * sizeMw, 1e-3 * sizeMw);
}

/// <summary>
/// The ways of Liu, Zhan and Chung to run networked microgrids at the least cost of supply, equation (1), and their baseline.
/// </summary>
/// <param name="StepPerMw2h">Equation (8): how far the subgradient method moves a price for each MW of imbalance.</param>
/// <param name="HindsightDays">See <see cref="Horizon.KnownDays"/>.</param>
[Variant(10)]
public sealed record LeastCostMechanism(
    LeastCostMethod Method, RenewableOutcome[] Outcomes, Convergence Convergence, double StepPerMw2h, int? HindsightDays = null) : Mechanism
{
    private bool IsCentral => Method is LeastCostMethod.Central or LeastCostMethod.Hindsight;

    /// <summary>Microgrids that commit their own units may leave an island short, and those that trade alone heed no line.</summary>
    public override bool KeepsLimits(Terms terms, Outcome outcome) =>
        IsCentral || (Method != LeastCostMethod.NoTrade && !terms.Islanded && outcome.Status == WindowStatus.Cleared);

    public override bool PlansForLimits(bool isIslanded) => isIslanded || Method != LeastCostMethod.NoTrade;

    public override Horizon HorizonFor(Horizon asked) => Method == LeastCostMethod.Hindsight
        ? asked with { Mode = HorizonMode.DayAhead, KnowsFuture = true, KnownDays = HindsightDays }
        : asked;

    public override IClearing Open(OperatorView view) => IsCentral ? new CentralClearing(view, this) : new Negotiation(view, this);

    public override IBidder Join(MicrogridView view) => IsCentral ? new CentralBidder(view) : new Negotiator(view, this);

    /// <summary>A disclosure holds under any settings. An answer holds only for the allocation that it was given to.</summary>
    public override bool CanClearBidsOf(Mechanism recorded, WindowRecord window) =>
        recorded is LeastCostMechanism other && other.Method == Method && (IsCentral
            || (other.Convergence == Convergence && other.StepPerMw2h == StepPerMw2h && other.Outcomes.SequenceEqual(Outcomes)));

    public override IEnumerable<Payment> Settle(MeteredStep step) =>
        Method == LeastCostMethod.NoTrade ? NodalSettlement.WithGridAlone(step) : NodalSettlement.AtNodalPrices(step);

    public override bool SharesEnergy() => Method != LeastCostMethod.NoTrade;

    public override IEnumerable<Table> Tables() => Method == LeastCostMethod.NoTrade ? [] : [Rent.Table];

    public override IEnumerable<Row> Rows(RecordedStep step) => Method == LeastCostMethod.NoTrade ? [] : [Rent.Of(step).Row(step.Time)];

    public override IEnumerable<Figure> Figures(RecordedStep step) => Method == LeastCostMethod.NoTrade ? [] : Rent.Of(step).Figures();

    public override IEnumerable<string> Explain(OperatorView view, WindowRecord window, int interval) => Method == LeastCostMethod.NoTrade
        ? ["Each microgrid buys and sells at the grid's own prices."]
        : NodalSettlement.Explain(view, window.Outcome, interval);

    public override IEnumerable<BidCurve> Curves(WindowRecord window, string[] microgrids) =>
        BidCurve.OverRounds(window, microgrids, (asked, bid) => (asked, bid) is (Allocation allocation, Offer offer)
            ? (offer.Mw.Sum(port => port[0]) * 1e3,
                (offer.PricePerMwh is [] ? allocation.PricePerMwh : offer.PricePerMwh).Average(port => port[0]))
            : null);

    /// <summary>The outcomes that a window hedges, the one nearest the forecast first. A real-time window trusts its forecast.</summary>
    /// <param name="isScarce">See <see cref="Scarcity"/>.</param>
    internal Prospect[] ProspectsIn(MicrogridView view, bool isScarce, Func<double, Portfolio> atWeatherScale)
    {
        Prospect At(double scale, double weight)
        {
            var portfolio = atWeatherScale(scale);
            if (!isScarce || view.PinningPlan() is null)
                portfolio = portfolio.YieldingToLoad(view);
            return new Prospect(Method == LeastCostMethod.NoTrade ? portfolio.KeepingToPlan(view) : portfolio, weight);
        }

        return view.Window.Stage == Stage.Pre && Outcomes.Length > 0
            ? [.. Outcomes.OrderBy(outcome => Math.Abs(outcome.Scale - 1)).ThenByDescending(outcome => outcome.Weight)
                .Select(outcome => At(outcome.Scale, outcome.Weight))]
            : [At(1, 1)];
    }
}
