using Microgrids.Domain.Clearing;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>The plan of a microgrid that takes its prices as given. It heeds its exchange limit, and no line.</summary>
internal static class SelfSchedule
{
    /// <summary>At the grid's prices.</summary>
    public static Acceptance Of(MicrogridView view) => At(view, view.Portfolio().KeepingToPlan(view), MeterPrices.OfGrid(view));

    /// <summary>A home with nothing to steer, at prices and fees that call for no last resort, needs no solver.</summary>
    public static Acceptance At(MicrogridView view, Portfolio able, MeterPrices prices) =>
        Array.TrueForAll(able.Shapes, shape => Enumerable.Range(0, view.Window.Intervals).All(t => prices.RuleOut(able, shape, t)))
            ? new Acceptance(MicrogridPlan.Idle(view.Window))
            : Solve(view, able, prices).Acceptance;

    /// <summary>What the window costs it at the least, with its tariff.</summary>
    public static double LeastCost(MicrogridView view, MeterPrices prices) => Solve(view, view.Portfolio(), prices).Cost;

    private static (Acceptance Acceptance, double Cost) Solve(MicrogridView view, Portfolio able, MeterPrices prices)
    {
        // Behind a limit, a surplus may be worth no more than its curtailment.
        var worthPerMwh = able.IsUnlimited ? view.Window.Each(t => prices.EarnedPerMwh(able, t))
            : Array.ConvertAll(prices.SellPerMwh, price => Math.Min(price, -view.Terms.LastResorts.CurtailPerMwh));
        var portfolio = SelfCommitment.At(view, able, prices).With<Reservoir>((reservoir, _) => reservoir.WithoutBurning(worthPerMwh));
        var programme = Programme.Scratch();
        var fleet = new MicrogridProblem(programme, [new Prospect(portfolio, Prices: prices)]).Fleets[0];
        var exchange = prices.AddTo(programme, fleet, new PenaltyPrices(view).LimitPerMwh);
        var solution = ConvexSolver.SolveOnce(programme);
        var plan = portfolio.PlanOf(fleet.InjectedMw(solution));
        var acceptance = exchange?.LargestOverrunMw(solution) > Exchange.NegligibleOverrunMw
            ? new Acceptance(plan, WindowStatus.LimitsRelaxed, Exchange.Overrun)
            : new Acceptance(plan);
        return (acceptance, solution.Objective);
    }
}
