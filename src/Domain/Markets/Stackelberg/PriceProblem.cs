using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// The best prices for a schedule x, where the followers' regret costs the operator ρ times itself. With φ(p) the followers'
/// least cost at prices p, it maximises p × (net demand + (ρ − 1) x) + ρ φ(p). It is solved in its dual form, a programme
/// over the followers' own variables: the prices are the duals of its balance rows, and its solution is a best response to them.
/// </summary>
internal sealed class PriceProblem
{
    // Of the turnover.
    private const double NegligibleShare = 1e-6;
    private readonly Game game;
    private readonly Programme programme;
    private readonly PowerColumns[] columns;
    private readonly int[] balances;
    private readonly ConvexSolver solver = new(isOrdered: true);

    public PriceProblem(Game game)
    {
        var window = game.Window;
        var rules = game.Rules;
        this.game = game;
        (programme, columns) = game.FollowersProgramme();
        int? overBudget = rules.BudgetPerMw is { } budget ? programme.Variable(0, Programme.Infinity, budget) : null;
        balances = window.Each(t =>
        {
            // A band of no width would leave the two sides free to grow together.
            var hours = window.HoursOf(t);
            var lowest = Math.Min(rules.LowestPerMwh[t], rules.HighestPerMwh[t] - 1e-4);
            var row = programme.Equal(
                0, (programme.Variable(0, Programme.Infinity, rules.HighestPerMwh[t] * hours), 1),
                (programme.Variable(0, Programme.Infinity, -lowest * hours), -1));
            if (overBudget is { } column)
                programme.Add(row, column, 1);
            Array.ForEach(columns, one => one.AddInjection(programme, row, t, 1));
            return row;
        });
    }

    /// <param name="scheduledMw">By interval, what all followers are to inject.</param>
    /// <returns>The prices, the followers' best response to them, and a bound on the maximum divided by ρ.</returns>
    public (double[] PricePerMwh, double[][] ResponseMw, double Value) Solve(double[] scheduledMw, double penalty)
    {
        for (var t = 0; t < balances.Length; t++)
            programme.RowLower[balances[t]] = programme.RowUpper[balances[t]] = WantedMw(scheduledMw, penalty, t);
        var solution = solver.Solve(programme);
        var rules = game.Rules;
        var prices = game.Window.Each(t =>
            Math.Clamp(solution.Duals[balances[t]] / game.Window.HoursOf(t), rules.LowestPerMwh[t], rules.HighestPerMwh[t]));
        return (prices, Array.ConvertAll(columns, one => one.InjectedMw(solution)), solution.Objective);
    }

    /// <summary>
    /// Whether no other prices are better for a schedule. The objective is concave, so they stand where its slope pushes each of them
    /// against an end of the band. A price inside the band needs a solve to tell.
    /// </summary>
    /// <param name="responseMw">By interval, what all followers would rather inject at these prices.</param>
    public bool Stand(double[] pricePerMwh, double[] responseMw, double[] scheduledMw, double penalty)
    {
        var mostGain = 0.0;
        for (var t = 0; t < balances.Length; t++)
        {
            var slopeMw = WantedMw(scheduledMw, penalty, t) - responseMw[t];
            var endPerMwh = slopeMw > 0 ? game.Rules.HighestPerMwh[t] : game.Rules.LowestPerMwh[t];
            mostGain += penalty * slopeMw * (endPerMwh - pricePerMwh[t]) * game.Window.HoursOf(t);
        }
        return mostGain <= NegligibleShare * game.Turnover;
    }

    private double WantedMw(double[] scheduledMw, double penalty, int t) =>
        (game.NetDemandMw[t] + ((penalty - 1) * scheduledMw[t])) / penalty;
}
