using Microgrids.Domain.Clearing;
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

    /// <summary>Adds a fleet's exchange at these prices.</summary>
    internal Exchange AddTo(Programme programme, Fleet fleet, View view)
    {
        var exchange = Exchange.Of(programme, fleet, new PenaltyPrices(view).LimitPerMwh);
        foreach (var (t, import) in exchange.ImportMw.Index())
        {
            var row = programme.Equal(-PositionMw?[t] ?? 0, (import, -1));
            Upstream.Supply(programme, row, BuyPerMwh[t], SellPerMwh[t], view.Window.HoursOf(t));
        }
        return exchange;
    }
}

/// <summary>The plan of a microgrid that takes its prices as given. It heeds its exchange limit, and no line.</summary>
internal static class SelfSchedule
{
    /// <summary>At the grid's prices.</summary>
    public static Acceptance Of(MicrogridView view) => At(view, view.Portfolio().KeepingToPlan(view), MeterPrices.OfGrid(view));

    /// <summary>A home with nothing to steer, at prices and fees that call for no last resort, needs no solver.</summary>
    public static Acceptance At(MicrogridView view, Portfolio able, MeterPrices prices)
    {
        var resorts = view.Terms.LastResorts;
        return IsUnlimited(able)
            && Array.TrueForAll(able.Shapes, shape => shape is Unit { Resort: not LastResort.None })
            && prices.BuyPerMwh.Max() <= resorts.ShedPerMwh && EarnedPerMwh(able, prices).Min() >= -resorts.CurtailPerMwh
            ? new Acceptance(MicrogridPlan.Idle(view.Window))
            : Solve(view, able, prices).Acceptance;
    }

    /// <summary>What the window costs it at the least, with its tariff.</summary>
    public static double LeastCost(MicrogridView view, MeterPrices prices) => Solve(view, view.Portfolio(), prices).Cost;

    private static bool IsUnlimited(Portfolio able) => !able.HasExchangeLimit && able.Charges?.Limits is null;

    private static double[] EarnedPerMwh(Portfolio able, MeterPrices prices) =>
        able.Charges is { } charges ? [.. prices.SellPerMwh.Zip(charges.ExportPerMwh, (price, fee) => price - fee)] : prices.SellPerMwh;

    private static (Acceptance Acceptance, double Cost) Solve(MicrogridView view, Portfolio able, MeterPrices prices)
    {
        // Behind a limit, a surplus may be worth no more than its curtailment.
        var worthPerMwh = IsUnlimited(able) ? EarnedPerMwh(able, prices)
            : Array.ConvertAll(prices.SellPerMwh, price => Math.Min(price, -view.Terms.LastResorts.CurtailPerMwh));
        var portfolio = SelfCommitment.At(view, able, prices).With<Reservoir>((reservoir, _) => reservoir.WithoutBurning(worthPerMwh));
        var programme = portfolio.NewProgramme();
        var fleet = new MicrogridProblem(programme, portfolio).Fleets[0];
        var exchange = prices.AddTo(programme, fleet, view);
        var solution = ConvexSolver.SolveOnce(programme);
        var plan = portfolio.PlanOf(fleet.InjectedMw(solution));
        var acceptance = exchange.LargestOverrunMw(solution) > Exchange.NegligibleOverrunMw
            ? new Acceptance(plan, WindowStatus.LimitsRelaxed, Exchange.Overrun)
            : new Acceptance(plan);
        return (acceptance, solution.Objective);
    }
}
