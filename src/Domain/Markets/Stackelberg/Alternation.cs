using Microgrids.Domain.GridModel;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// The fast method. It alternates the best schedule for the prices with the best prices for the schedule, under a growing
/// penalty on the followers' regret, until they have none. The network is then solved at that schedule, and where its model
/// was wrong or a limit broke, the alternation goes on under the corrected model.
/// </summary>
internal sealed class Alternation(Game game)
{
    private const int MaxModels = 30;
    private const int MaxModelsWithinLimits = 4;
    private const double MaxPenalty = 1e5;
    private const double PenaltyFromEarlierPlan = 4;

    // Under the largest penalties a breach that prices cannot mend shrinks by less than this with each model, and never ends.
    private const double StalledShare = 2e-3;
    private readonly PriceProblem pricing = new(game);

    // A pre-schedule that only pins the real-time windows gains about 0.003% of turnover from the finer tolerance.
    private readonly double toleratedError =
        game.Turnover * (game.Window.Stage == Stage.Pre && game.View.Terms.Horizon.Mode == HorizonMode.TwoTimescale ? 1e-3 : 2e-4);

    private double firstPenalty, penalty;

    // The followers' best response to the latest prices, and what they measure a schedule against.
    private double[][] responseMw = [];
    private Yardstick[] yardsticks = [];

    public Play Solve()
    {
        var standing = TapSearch.Standing(game.View);
        var earlierMw = EarlierInjectedMw();
        firstPenalty = earlierMw is null ? 1 : PenaltyFromEarlierPlan;
        var (prices, injectedMw, _) = pricing.Solve(earlierMw ?? new double[game.Window.Intervals], firstPenalty);
        injectedMw = [.. injectedMw, .. game.Idle().Skip(injectedMw.Length)];
        var taps = game.Window.Stage == Stage.Pre ? game.BestTaps(injectedMw, standing) : standing;
        var (play, hadCuts) = Refine(prices, injectedMw, taps);

        // A real-time window leaves the day's moves to the pre-schedule, unless a limit is at stake.
        var firstOfDay = game.View.Outcomes.Length == 0;
        if ((!firstOfDay && !hadCuts) || game.BestTaps(play.InjectedMw, taps) is var better && better.SequenceEqual(taps))
            return play;
        var (other, _) = Refine(prices, injectedMw, better);
        return game.PenalisedCostOf(other) < game.PenalisedCostOf(play) ? other : play;
    }

    // A pre-schedule that only plans the rest of the last one again starts from that, and skips the smallest penalties.
    private double[]? EarlierInjectedMw()
    {
        var window = game.Window;
        if (window.Stage != Stage.Pre || game.View.Outcomes.Of(Stage.Pre) is not { } earlier || earlier.Window.EndStep < window.EndStep)
            return null;
        Trajectory[] tracks = [.. earlier.Awards.OfType<Proposal>().SelectMany(proposal => proposal.InjectedMw)];
        var totalMw = earlier.Window.Each(t => tracks.Sum(mw => mw[t]));
        return window.Means(step => totalMw[earlier.Window.IntervalOf(step)]);
    }

    // The small penalties decide which optimum is found: doubling them missed it in one window of twenty. The large ones only settle it.
    private static double Growth(double penalty) => penalty > 8 ? 4 : 1.25;

    // Every play here has no regret, so the best of them is kept.
    private (Play Best, bool HadCuts) Refine(double[] prices, double[][] injectedMw, int[] taps)
    {
        var model = new FeederModel(game.Network, Array.ConvertAll(game.Cases(injectedMw, taps), WatchingAsBefore), game.Upstream);
        double CostOf(Play one) => model.HasRetreated ? double.PositiveInfinity : game.PenalisedCostOf(one);
        var play = new Play(prices, injectedMw, model.Points);
        var best = play;
        var bestCost = CostOf(play);
        penalty = firstPenalty;
        ScheduleProblem? scheduling = null;
        TakeResponse(injectedMw[..game.OwnLevers], prices);
        for (var models = 1; models <= MaxModels; models++)
        {
            // Losses are a small part of the operator's cost, so a coarse curvature serves until a limit is in the way.
            model.TiesPorts = model.HasCuts;
            (prices, var schedule) = Agree(model, play.PricePerMwh, ref scheduling);
            var last = play;
            var error = model.MoveTo(schedule.Solution, game.DrawnMw(schedule.InjectedMw));
            play = new Play(prices, schedule.InjectedMw, model.Points);
            var cost = CostOf(play);
            var isBetter = cost < bestCost;
            if (isBetter)
                (best, bestCost) = (play, cost);
            var breach = play.Network.Sum(step => step.PenaltyPerHour);
            var lastBreach = last.Network.Sum(step => step.PenaltyPerHour);

            // Once no penalty moves the followers any more, a model that brings no gain is followed by no better one.
            var hasEnded = breach > 0
                ? Math.Abs(breach - lastBreach) < StalledShare * breach || (penalty > MaxPenalty && !isBetter)
                : error < toleratedError || models >= MaxModelsWithinLimits;
            if (hasEnded && !model.HasRetreated)
                break;
        }

        return double.IsFinite(bestCost)
            ? (best, model.HasCuts)
            : throw new SolverException("the power flow has no solution at the planned load");
    }

    // The limits that bound the last plan are rows from the start, since each new row costs the solver its warm start.
    private NetworkCase WatchingAsBefore(NetworkCase one)
    {
        var earlier = game.Network.Resuming(one, game.View.PlannedAt(game.Window.FirstStepOf(one.Interval)));
        return one with { Watched = Array.ConvertAll(earlier.Watched, priced => priced with { Multiplier = 0 }) };
    }

    private (double[] PricePerMwh, LeaderSchedule Schedule) Agree(FeederModel model, double[] prices, ref ScheduleProblem? scheduling)
    {
        scheduling = new ScheduleProblem(game, model, scheduling);
        for (penalty = Math.Max(1, penalty / Growth(1)); ; penalty *= Growth(penalty))
        {
            // A schedule whose regret is well above its own error only leads to the next prices, and need not be exact.
            var schedule = scheduling.Solve(prices, penalty, suffices: (roughMw, error) =>
                penalty <= MaxPenalty && Compare(roughMw, prices) is (var regret, Passes: false) && regret > 3 * error);
            bool IsAgreed() => !schedule.IsRough && Compare(schedule.InjectedMw, prices).Passes;
            if (IsAgreed())
                return (prices, schedule);
            var (scheduledMw, nextPenalty) = (game.FollowersMw(schedule.InjectedMw), penalty * Growth(penalty));
            if (!pricing.Stand(prices, game.FollowersMw(responseMw), scheduledMw, nextPenalty))
            {
                (prices, var bestMw, _) = pricing.Solve(scheduledMw, nextPenalty);
                TakeResponse(bestMw, prices);
                if (IsAgreed())
                    return (prices, schedule);
            }

            if (penalty > MaxPenalty)
                return (prices, schedule with { InjectedMw = [.. responseMw, .. schedule.InjectedMw.Skip(responseMw.Length)] });

            // Under a large penalty prices hardly move, so they must meet each limit while it is still small.
            if (model.HasCuts)
            {
                model.MoveTo(schedule.Solution, game.DrawnMw(schedule.InjectedMw));
                scheduling = new ScheduleProblem(game, model, scheduling);
            }
        }
    }

    private void TakeResponse(double[][] bestMw, double[] prices)
    {
        responseMw = bestMw;
        yardsticks = [.. game.Followers.Select((follower, m) => follower.Against(game.OwnMw(m, bestMw), prices))];
    }

    // The followers' regret, and whether all would let it pass. The operator aims well inside what they do.
    private (double Regret, bool Passes) Compare(double[][] scheduledMw, double[] prices)
    {
        double[] regrets =
            [.. game.Followers.Select((follower, m) => follower.CostOf(game.OwnMw(m, scheduledMw), prices) - yardsticks[m].LeastCost)];
        return (regrets.Sum(), regrets.Zip(yardsticks, (regret, own) => regret <= 0.05 * own.ToleratedRegret).All(passes => passes));
    }
}
