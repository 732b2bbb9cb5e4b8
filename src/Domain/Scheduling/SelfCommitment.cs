using Microgrids.Domain.GridModel;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// Prices cannot clear starts and stops. So where a market needs convex bids, a microgrid first commits its units against the
/// prices that it expects, and then bids with that commitment fixed.
/// </summary>
internal static class SelfCommitment
{
    /// <summary>Against the grid's prices.</summary>
    public static Portfolio Of(View view, Portfolio portfolio) => At(view, portfolio, MeterPrices.OfGrid(view));

    /// <summary>In an island it can count on no supply, so it commits what its own loads need.</summary>
    public static Portfolio At(View view, Portfolio portfolio, MeterPrices prices)
    {
        if (!portfolio.HasOpenCommitment)
            return portfolio;
        prices = prices with
        {
            BuyPerMwh = [.. prices.BuyPerMwh.Select((price, t) => view.IsIslandedAt(t) ? 2 * view.Terms.LastResorts.ShedPerMwh : price)],
            SellPerMwh = [.. prices.SellPerMwh.Select((price, t) => view.IsIslandedAt(t) ? 0 : price)],
        };
        var programme = new Programme();
        var problem =
            new MicrogridProblem(programme, portfolio.With<Reservoir>((reservoir, _) => reservoir.WithoutBurning(prices.SellPerMwh)));
        prices.AddTo(programme, problem.Fleets[0], new PenaltyPrices(view).LimitPerMwh);
        return portfolio.CommittedBy(problem.On(WholeNumbers.Solve(programme)));
    }
}
