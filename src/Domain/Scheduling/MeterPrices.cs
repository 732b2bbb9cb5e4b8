using Microgrids.Domain.GridModel;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>By interval, what a microgrid pays for each MWh that it imports beyond a position, and gets for each one less.</summary>
/// <param name="PositionMw">What it has bought already. Null for nothing.</param>
public sealed record MeterPrices(double[] BuyPerMwh, double[] SellPerMwh, double[]? PositionMw = null)
{
    public static MeterPrices OfGrid(View view) => new(view.BuyPerMwh, view.SellPerMwh);

    /// <summary>What a MWh of export leaves after the fee on it.</summary>
    internal double EarnedPerMwh(Portfolio portfolio, int t) =>
        Math.Min(BuyPerMwh[t], SellPerMwh[t]) - (portfolio.Charges?.ExportPerMwh[t] ?? 0);

    /// <summary>Whether a shape is a last resort that cannot pay in an interval, as trade at these prices is open and no dearer.</summary>
    internal bool RuleOut(Portfolio portfolio, Shape shape, int t) => portfolio.IsUnlimited && shape switch
    {
        Unit { Resort: LastResort.Shedding } shedding => BuyPerMwh[t] <= shedding.CostPerMwh,
        Unit { Resort: LastResort.Curtailment } curtailment => EarnedPerMwh(portfolio, t) >= curtailment.CostPerMwh,
        _ => false,
    };

    /// <summary>Adds a fleet's trade at these prices. Its exchange gets variables only where a limit or a charge needs them.</summary>
    internal Exchange? AddTo(Programme programme, Fleet fleet, double overrunPerMwh)
    {
        var window = fleet.Portfolio.Window;
        var exchange = fleet.Portfolio is { HasExchangeLimit: false, Charges: null } ? null : Exchange.Of(programme, fleet, overrunPerMwh);
        for (var t = 0; t < window.Intervals; t++)
        {
            var positionMw = PositionMw?[t] ?? 0;
            var (leastMw, mostMw) = fleet.ImportRangeMw(t);
            if (exchange is null && (leastMw >= positionMw || mostMw <= positionMw))
            {
                var perMwh = leastMw >= positionMw ? BuyPerMwh[t] : Math.Min(BuyPerMwh[t], SellPerMwh[t]);
                fleet.ChargeForImport(t, perMwh * window.HoursOf(t), positionMw);
                continue;
            }

            var row = exchange is null ? fleet.Balance(t, positionMw) : programme.Equal(-positionMw, (exchange.ImportMw[t], -1));
            Upstream.Supply(programme, row, BuyPerMwh[t], SellPerMwh[t], window.HoursOf(t));
        }
        return exchange;
    }
}
