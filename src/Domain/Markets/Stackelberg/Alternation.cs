using Microgrids.Domain.Grid.Optimal;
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
    private readonly PriceProblem pricing = new(game);

    // A pre-schedule that only pins the real-time windows gains about 0.003% of turnover from the finer tolerance.
    private readonly double toleratedError =
        game.Turnover * (game.Window.Stage == Stage.Pre && game.View.Terms.Horizon.Mode == HorizonMode.TwoTimescale ? 1e-3 : 2e-4);

    private double penalty;

    // The followers' best response to the latest prices.
    private double[][] responseMw = [];

    public Play Solve()
    {
        var standing = TapSearch.Standing(game.View);
        var (prices, injectedMw, _) = pricing.Solve(game.Idle(), 1);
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

    // The small penalties decide which optimum is found: doubling them missed it in one window of twenty. The large ones only settle it.
    private static double Growth(double penalty) => penalty > 8 ? 4 : 1.25;

    // Every play here has no regret, so the best of them is kept.
    private (Play Best, bool HadCuts) Refine(double[] prices, double[][] injectedMw, int[] taps)
    {
        var model = new FeederModel(game.Network, game.Cases(injectedMw, taps), game.Upstream);
        double CostOf(Play one) => model.HasRetreated ? double.PositiveInfinity : game.PenalisedCostOf(one);
        var play = new Play(prices, injectedMw, model.Points);
        var (best, bestCost) = (play, CostOf(play));
        (responseMw, penalty) = (injectedMw[..game.OwnLevers], 1);
        for (var models = 1; models <= MaxModels; models++)
        {
            (prices, var schedule) = Agree(model, play.PricePerMwh);
            var (last, error) = (play, model.MoveTo(schedule.Solution, game.DrawnMw(schedule.InjectedMw)));
            play = new Play(prices, schedule.InjectedMw, model.Points);
            if (CostOf(play) is var cost && cost < bestCost)
                (best, bestCost) = (play, cost);
            var (breach, lastBreach) = (play.Network.Sum(step => step.PenaltyPerHour), last.Network.Sum(step => step.PenaltyPerHour));
            if (!model.HasRetreated
                && (breach > 0 ? Math.Abs(breach - lastBreach) < 1e-4 * breach : error < toleratedError || models >= MaxModelsWithinLimits))
                break;
        }

        return double.IsFinite(bestCost)
            ? (best, model.HasCuts)
            : throw new SolverException("the power flow has no solution at the planned load");
    }

    private (double[] PricePerMwh, LeaderSchedule Schedule) Agree(FeederModel model, double[] prices)
    {
        var scheduling = new ScheduleProblem(game, model);
        for (penalty = Math.Max(1, penalty / Growth(1)); ; penalty *= Growth(penalty))
        {
            // A schedule whose regret is well above its own error only leads to the next prices, and need not be exact.
            var schedule = scheduling.Solve(prices, penalty, suffices: (roughMw, error) =>
                penalty <= MaxPenalty && Regret(roughMw, prices) > 3 * error && Regrets(roughMw, prices));
            if (!Regrets(schedule.InjectedMw, prices))
                return (prices, schedule);
            (prices, responseMw, _) = pricing.Solve(schedule.InjectedMw, penalty * Growth(penalty));
            if (!schedule.IsRough && !Regrets(schedule.InjectedMw, prices))
                return (prices, schedule);
            if (penalty > MaxPenalty)
                return (prices, schedule with { InjectedMw = [.. responseMw, .. schedule.InjectedMw.Skip(responseMw.Length)] });
        }
    }

    private double Regret(double[][] scheduledMw, double[] prices) => game.Followers
        .Select((follower, m) => follower.Compare(game.OwnMw(m, scheduledMw), game.OwnMw(m, responseMw), prices).Regret).Sum();

    // The operator aims well inside what a microgrid lets pass.
    private bool Regrets(double[][] scheduledMw, double[] prices) => game.Followers
        .Where((follower, m) => !follower.Compare(game.OwnMw(m, scheduledMw), game.OwnMw(m, responseMw), prices, share: 0.05).Passes).Any();
}
