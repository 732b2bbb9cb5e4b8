using Microgrids.Domain.Clearing;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>The benchmark in which the operator knows everything: one programme, with the duals of (18c) for prices.</summary>
internal sealed class CentralClearing(Pool pool) : IClearing
{
    public Move Start() => Move.Announce(new ModelRequest(pool.Outcomes));

    public Move Next(Bid[] bids)
    {
        var programme = new Programme();
        var window = pool.View.Window;
        var outcomes = pool.Outcomes;
        RobustProblem[] problems = [.. bids.Cast<Disclosure>().Select((bid, index) => new RobustProblem(
            programme, pool.View, outcomes, new RobustModel(bid.ViewIn(pool.View, index), outcomes, pool.FeePerMwh), pool.FeePerMwh > 0))];
        Array.ForEach(problems, problem => problem.Face(TradePrices.OfPool(pool.ByOutcome((_, _) => 0), pool.FeePerMwh)));
        var rows = window.Each(t => Enumerable.Range(0, outcomes.Count).Select(h => AddBalance(programme, problems, h, t)).ToArray());

        var solution = ConvexSolver.SolveOnce(programme);
        var schedules = Array.ConvertAll(problems, problem => problem.ScheduleIn(solution));
        var importKw = Array.ConvertAll(schedules, schedule => schedule.ImportKw);
        return Move.End(pool.Cleared(
            pool.ByOutcome((h, t) => pool.Grid.Clip(h, t, solution.Duals[rows[t][h]] / outcomes.Weight(h) / window.HoursOf(t))),
            importKw,
            pool.TradeCost(importKw) + schedules.Sum(schedule => pool.Expected((h, t) => schedule.OwnCostPerHour[h][t])),
            solution.Bound,
            [.. schedules.Select(schedule => new ScheduleAward(schedule))]));
    }

    private int AddBalance(Programme programme, RobustProblem[] problems, int h, int t)
    {
        var ownMw = pool.OwnDemandKw[h][t] / 1e3;
        var weightHours = pool.Outcomes.Weight(h) * pool.View.Window.HoursOf(t);
        var beyondReachMw = 2 * (Math.Abs(ownMw) + problems.Sum(problem => programme.Upper[problem.ImportMw(h, t)]));
        return programme.Equal(
            ownMw,
            [
                (programme.Variable(0, beyondReachMw, weightHours * pool.Grid.BuyPerMwh[h][t]), 1),
                (programme.Variable(0, beyondReachMw, -weightHours * pool.Grid.SellPerMwh[h][t]), -1),
                .. problems.Select(problem => (problem.ImportMw(h, t), -1.0)),
            ]);
    }
}
