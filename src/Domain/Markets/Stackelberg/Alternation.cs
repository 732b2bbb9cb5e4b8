using Microgrids.Domain.Grid.Optimal;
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

    private NetworkApproximation model = new(game);
    private double penalty = 1;

    // The followers' best response to the latest prices.
    private double[][] responseMw = [];

    /// <summary>The cuts that shaped the play, each with its marginal price.</summary>
    public (LimitCut Cut, double PerMwh)[] BindingCuts { get; private set; } = [];

    public Play Solve()
    {
        var standing = TapSearch.Standing(game);
        var (prices, injectedMw, _) = pricing.Solve(game.Idle(), 1);
        injectedMw = [.. injectedMw, .. game.Idle().Skip(injectedMw.Length)];
        var taps = game.Window.Stage == Stage.Pre ? TapSearch.Improve(game, injectedMw, standing) : standing;
        var play = Refine(new Play(prices, injectedMw, Solve(injectedMw, taps, null)));

        // A real-time window leaves the day's moves to the pre-schedule, unless a limit is at stake.
        var firstOfDay = game.View.Outcomes.Length == 0;
        if ((!firstOfDay && model.Cuts.Count == 0) || TapSearch.Improve(game, play.InjectedMw, taps) is var better
            && better.SequenceEqual(taps))
            return play;
        var binding = BindingCuts;
        (model, penalty, BindingCuts) = (new NetworkApproximation(game), 1, []);
        var other = Refine(new Play(prices, injectedMw, Solve(injectedMw, better, null)));
        if (game.PenalisedCostOf(other) < game.PenalisedCostOf(play))
            return other;
        BindingCuts = binding;
        return play;
    }

    // The small penalties decide which optimum is found: doubling them missed it in one window of twenty. The large ones only settle it.
    private static double Growth(double penalty) => penalty > 8 ? 4 : 1.25;

    private NetworkOptimum[] Solve(double[][] injectedMw, int[] taps, double[]? energyPerMwh) =>
        game.Network.Solve(taps.Select((tap, t) => game.CaseAt(t, injectedMw, tap, energyPerMwh?[t])));

    // Every play here has no regret, so the best of them is kept.
    private Play Refine(Play play)
    {
        var (best, bestCost) = (play, game.PenalisedCostOf(play));
        responseMw = play.InjectedMw[..game.OwnLevers];
        model.MoveTo(play.InjectedMw, play.Network);
        for (var models = 1; models <= MaxModels; models++)
        {
            var (prices, schedule) = Agree(play.PricePerMwh);
            var (last, cuts) = (play, model.Cuts.Zip(schedule.CutPricesPerMwh).Where(cut => cut.Second > 0.01).ToArray());
            play = new Play(prices, schedule.InjectedMw, Solve(schedule.InjectedMw, play.Taps, schedule.EnergyPerMwh));
            if (game.PenalisedCostOf(play) is var cost && cost < bestCost)
                (best, bestCost, BindingCuts) = (play, cost, cuts);
            var error = model.MoveTo(play.InjectedMw, play.Network);
            var (breach, lastBreach) = (play.Network.Sum(step => step.PenaltyPerHour), last.Network.Sum(step => step.PenaltyPerHour));
            if (breach > 0 ? Math.Abs(breach - lastBreach) < 1e-4 * breach : error < toleratedError || models >= MaxModelsWithinLimits)
                break;
        }

        return best;
    }

    private (double[] PricePerMwh, LeaderSchedule Schedule) Agree(double[] prices)
    {
        var scheduling = new ScheduleProblem(game, model);
        for (penalty = Math.Max(1, penalty / Growth(1)); ; penalty *= Growth(penalty))
        {
            var schedule = scheduling.Solve(prices, penalty);
            if (!Regrets(schedule.InjectedMw, prices))
                return (prices, schedule);
            (prices, responseMw, _) = pricing.Solve(schedule.InjectedMw, penalty * Growth(penalty));
            if (!Regrets(schedule.InjectedMw, prices))
                return (prices, schedule);
            if (penalty > MaxPenalty)
                return (prices, schedule with { InjectedMw = [.. responseMw, .. schedule.InjectedMw.Skip(responseMw.Length)] });
        }
    }

    // The operator aims well inside what a microgrid lets pass.
    private bool Regrets(double[][] scheduledMw, double[] prices) => game.Followers
        .Where((follower, m) => !follower.Compare(game.OwnMw(m, scheduledMw), game.OwnMw(m, responseMw), prices, share: 0.05).Passes).Any();
}
