using Microgrids.Domain.GridModel;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// The operator's best schedule at given prices, where the followers' regret costs it ρ times itself. The network enters through
/// a <see cref="FeederModel"/>. The objective is divided by ρ, which keeps its scale as ρ grows.
/// </summary>
internal sealed class ScheduleProblem
{
    private readonly Game game;
    private readonly Programme programme;
    private readonly PowerColumns[] columns;
    private readonly List<(int Lever, int Interval, int Column)> resorts = [];
    private readonly double[] followersCosts, followersSquares, operatorsCosts, operatorsSquares;
    private readonly ConvexSolver solver;
    private readonly bool tiesPorts;

    /// <param name="earlier">One under an earlier model, whose place it takes, and whose optimum it may start from.</param>
    public ScheduleProblem(Game game, FeederModel network, ScheduleProblem? earlier = null)
    {
        this.game = game;
        tiesPorts = network.TiesPorts;
        solver = earlier?.tiesPorts == tiesPorts ? earlier.solver : new ConvexSolver(isOrdered: !tiesPorts);
        (programme, columns) = game.FollowersProgramme(solver);
        followersCosts = [.. programme.Cost];
        followersSquares = [.. programme.SquareCost];
        for (var j = 0; j < followersCosts.Length; j++)
            programme.Cost[j] = programme.SquareCost[j] = 0;

        for (var t = 0; t < game.Window.Intervals; t++)
        {
            var drawn = new PortPower[game.Levers.Length];
            for (var l = 0; l < drawn.Length; l++)
                drawn[l] = l < columns.Length ? PortPower.Of(programme, 0, columns[l].In, columns[l].Out, t) : AddResort(network, l, t);
            network.AddTo(programme, t, drawn);
        }

        operatorsCosts = [.. programme.Cost];
        operatorsSquares = [.. programme.SquareCost];
    }

    /// <param name="suffices">Whether a rough schedule will do, given by how much it may miss the least cost.</param>
    public LeaderSchedule Solve(double[] pricePerMwh, double penalty, Func<double[][], double, bool>? suffices = null)
    {
        var window = game.Window;
        for (var j = 0; j < operatorsCosts.Length; j++)
        {
            programme.Cost[j] = (operatorsCosts[j] / penalty) + (j < followersCosts.Length ? followersCosts[j] : 0);
            programme.SquareCost[j] = (operatorsSquares[j] / penalty) + (j < followersCosts.Length ? followersSquares[j] : 0);
        }

        foreach (var one in columns)
        {
            for (var t = 0; t < pricePerMwh.Length; t++)
                one.ChargeForInjection(programme, t, ((1 / penalty) - 1) * pricePerMwh[t] * window.HoursOf(t));
        }

        var isRough = false;
        var solution = solver.Solve(
            programme, suffices: rough => isRough = suffices?.Invoke(InjectedMw(rough), rough.Objective - rough.Bound) == true);
        return new LeaderSchedule(
            InjectedMw(solution), solution with { Duals = Array.ConvertAll(solution.Duals, dual => dual * penalty) }, isRough);
    }

    private double[][] InjectedMw(Solution solution)
    {
        var injectedMw = new double[game.Levers.Length][];
        for (var l = 0; l < injectedMw.Length; l++)
            injectedMw[l] = l < columns.Length ? columns[l].InjectedMw(solution) : new double[game.Window.Intervals];
        foreach (var (lever, t, column) in resorts)
            injectedMw[lever][t] = Math.Abs(solution[column]) > 1e-5 ? solution[column] : 0;
        return injectedMw;
    }

    // A last resort opens where it eases a limit that has broken, and curtailment also where export costs more.
    private PortPower AddResort(FeederModel network, int l, int t)
    {
        var lever = game.Levers[l];
        var curtails = game.Levers[l].LeastMw[t] < 0;
        var isOpen = network.Eases(l, t, curtails ? 1 : -1) || (curtails && game.View.CurtailsExportsAt(t, game.SellPerMwh[t]));
        if (!isOpen || lever.LeastMw[t] == lever.MostMw[t])
            return new PortPower(0);
        resorts.Add((l, t, programme.Variable(lever.LeastMw[t], lever.MostMw[t], lever.CostPerMwh * game.Window.HoursOf(t))));
        return new PortPower(0, Less: resorts[^1].Column);
    }
}

/// <param name="Solution">The one that it comes from, with its duals in money.</param>
internal sealed record LeaderSchedule(double[][] InjectedMw, Solution Solution, bool IsRough);
