using Microgrids.Domain.GridModel;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>What counts as large or small in one microgrid's bids, in one interval.</summary>
/// <param name="TypicalPerMwh">The mean size of the grid's price over the window.</param>
internal sealed record BidScale(
    double SizeMw, double TypicalPerMwh, double ToleranceMw, double TolerancePerMwh, double LastResortPerMwh)
{
    // Finer quotes save no round, and fill the journal.
    private const int PowersPerTolerance = 256, StepsPerTolerance = 8;

    /// <summary>
    /// The first stiffness, and the scale on which a MW compares with a price. It is a guess at the microgrid's slope: that its price
    /// doubles over the most that it draws or gives.
    /// </summary>
    public double TypicalSlope { get; } = Math.Max(20, TypicalPerMwh) / SizeMw;

    /// <summary>By interval.</summary>
    public static BidScale[] Of(View view, Convergence convergence, double sizeMw)
    {
        var typicalPerMwh = view.BuyPerMwh.Average(Math.Abs);
        var lastResortPerMwh = new PenaltyPrices(view).LastResortPerMwh;
        BidScale Times(double factor) => new(
            sizeMw, typicalPerMwh, factor * convergence.ToleranceMw(sizeMw), factor * convergence.TolerancePerMwh, lastResortPerMwh);
        var (carriedOut, later) = (Times(1), Times(convergence.LaterFactor ?? 1));
        var firstLater = view.Terms.Horizon.IntervalsCarriedOut(view.Window);
        return view.Window.Each(t => t < firstLater ? carriedOut : later);
    }

    /// <summary>Where a price or the typical one is above 100, the tolerance grows in proportion.</summary>
    public double TolerancePerMwhAt(double perMwh) =>
        TolerancePerMwh * double.MaxNative(100, double.MaxNative(TypicalPerMwh, Math.Abs(perMwh))) / 100;

    /// <summary>At a higher stiffness, the last digit of a quoted power would move the price by much of its tolerance.</summary>
    public double StiffestAt(double perMwh) => PowersPerTolerance / 12.0 * TolerancePerMwhAt(perMwh) / ToleranceMw;

    public double QuotedMw(double mw) => Quoted.ToStep(mw, ToleranceMw / PowersPerTolerance);

    /// <summary>A bid is exact for the allocation that it answers. So that need only be fine enough for both tolerances.</summary>
    public double AllocatedMw(double mw, double stiffness) =>
        Quoted.ToStep(mw, double.MinNative(ToleranceMw, TolerancePerMwhAt(0) / stiffness) / StepsPerTolerance);

    public double QuotedPerMwh(double perMwh) => Quoted.ToStep(perMwh, TolerancePerMwhAt(perMwh) / StepsPerTolerance);
}
