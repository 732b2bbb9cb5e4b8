using Microgrids.Domain.Grid;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// A lower bound on a window's cost. A regret is never negative, so with a penalty of 1 the prices and the schedule may be
/// chosen apart. The network, without its limits, is convex in the injections and so lies above its tangent at every tap.
/// </summary>
internal static class LowerBound
{
    // What the network's solver may leave of an hour's cost.
    private const double SolverGapPerHour = 2e-3;

    public static double Of(Game game, Play play)
    {
        var window = game.Window;
        var taps = play.Taps;
        var conditions = Array.ConvertAll(game.Network.Wiring.Conditions, one => one with { Limits = NetworkLimits.None });
        var network = new NetworkDispatch(game.Network.Wiring with { Conditions = conditions }, game.View);
        var model = new FeederModel(network, game.Cases(play.InjectedMw, taps), game.Upstream);

        // The tangents are tightest at the schedule that is best for the operator and the followers together.
        for (var round = 0; round < 4; round++)
            model.MoveTo(new ScheduleProblem(game, model).Solve(play.PricePerMwh, 1).Solution);

        Tangent[] Tangents(Func<int, int> tapOf) => Tangent.Of(game, network, window.Each(t => model[t].Case with { Tap = tapOf(t) }));
        var (chosen, (lowest, highest)) = (Tangents(t => taps[t]), game.View.TapReach());
        var byTap = Enumerable.Range(lowest, highest - lowest + 1).Select(tap => Tangents(_ => tap)).ToArray();

        // Another tap's tangent is at least this much above the chosen one's slopes, wherever the levers are.
        double Least(int t, int tap) => byTap[tap - lowest][t].Less(chosen[t].Slopes.AsSpan(0, game.OwnLevers)).Least(game, t)
            - (SolverGapPerHour * window.HoursOf(t));
        var best = game.View.Grid.Oltc is { } oltc
            ? TapSchedule.Cheapest(oltc, game.View.Tap, taps.Length, Least, game.CostPerMove, game.View.LaterDays())
            : taps;
        return best.Select((tap, t) => Least(t, tap)).Sum() + (game.CostPerMove * TapSchedule.Moves(game.View.Tap.Tap, best))
            + Followers(game, chosen) - new PriceProblem(game).Solve(new double[game.Window.Intervals], 1).Value;
    }

    private static double Followers(Game game, Tangent[] tangents)
    {
        var (programme, byLever) = game.FollowersProgramme();
        foreach (var (r, columns) in byLever.Index())
        {
            foreach (var (t, tangent) in tangents.Index())
                columns.ChargeForInjection(programme, t, tangent.Slopes[r]);
        }

        return programme.Cost.Count == 0 ? 0 : ConvexSolver.SolveOnce(programme).Objective;
    }
}

/// <summary>An interval's network cost, with its penalty and the last resorts, is at least constant + Σ slope × injection.</summary>
internal sealed record Tangent(double Constant, double[] Slopes)
{
    public static Tangent[] Of(Game game, NetworkDispatch network, NetworkCase[] cases) =>
        Array.ConvertAll(network.Solve(cases, Derivatives.Gradient), point =>
        {
            var hours = game.Window.HoursOf(point.Case.Interval);
            double[] slopes = [.. game.Levers.Select((_, l) => -hours * point.PriceAt(l))];
            var cost = ((point.Case.EnergyPerMwh * point.ImportMw) + point.RunningCostPerHour + point.PenaltyPerHour) * hours;
            return new Tangent(
                cost + slopes.Select((slope, l) => slope * point.DrawnMw[l]).Sum(),
                [.. slopes.Zip(game.Levers, (slope, lever) => slope + (lever.CostPerMwh * hours))]);
        });

    public Tangent Less(ReadOnlySpan<double> firstSlopes)
    {
        double[] slopes = [.. Slopes];
        for (var l = 0; l < firstSlopes.Length; l++)
            slopes[l] -= firstSlopes[l];
        return this with { Slopes = slopes };
    }

    public double Least(Game game, int t) =>
        Constant + Slopes.Zip(game.Levers, (slope, lever) => Math.Min(slope * lever.LeastMw[t], slope * lever.MostMw[t])).Sum();

    public double Most(Game game, int t) =>
        Constant + Slopes.Zip(game.Levers, (slope, lever) => Math.Max(slope * lever.LeastMw[t], slope * lever.MostMw[t])).Sum();
}
