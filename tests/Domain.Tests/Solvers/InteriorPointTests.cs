using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Tests.Solvers;

public sealed class InteriorPointTests
{
    private static IEnumerable<int> Seeds => Enumerable.Range(0, 60);

    [Fact]
    public void Two_generators_share_a_load_at_equal_marginal_cost()
    {
        // 10 + 2a = 12 + 4b and a + b = 4 give a = 3, b = 1 and a price of 16.
        var programme = new Programme();
        var (a, b) = (programme.Variable(0, 5, 10, 1), programme.Variable(0, 5, 12, 2));
        var balance = programme.Equal(4, (a, 1), (b, 1));

        var solution = InteriorPointOn(programme)!;

        Assert.Equal(3, solution[a], 1e-6);
        Assert.Equal(16, solution.Duals[balance], 1e-5);
    }

    [Fact]
    public void An_infeasible_programme_has_no_solution()
    {
        var programme = new Programme();
        programme.AtLeast(3, (programme.Variable(0, 1, 1), 1), (programme.Variable(0, 1, 1), 1));

        Assert.Null(InteriorPointOn(programme));
        Assert.Throws<SolverException>(() => new ConvexSolver().Solve(programme));
        Assert.Throws<SolverException>(() => OrTools.Simplex(programme));
    }

    [Fact]
    public void A_solution_is_the_same_to_the_bit_whatever_the_thread_solved_before() => Assert.All(Seeds, seed =>
    {
        var programme = Feasible(new Random(seed));
        Solution? onNewThread = null;
        var thread = new Thread(() => onNewThread = InteriorPointOn(programme));
        thread.Start();
        thread.Join();
        var broken = Feasible(new Random(seed + 1000));
        broken.Cost[0] = broken.RowLower[0] = broken.RowUpper[0] = double.NaN;
        Assert.Null(InteriorPointOn(broken));

        var afterwards = InteriorPointOn(programme)!;

        Assert.Equal(onNewThread!.Values, afterwards.Values);
        Assert.Equal(onNewThread.Duals, afterwards.Duals);
    });

    [Fact]
    public void It_agrees_with_the_simplex_method_on_random_programmes() => Assert.All(Enumerable.Range(0, 300), seed =>
    {
        var programme = Feasible(new Random(seed));
        var expected = OrTools.Simplex(programme).Objective;
        Assert.Equal(expected, InteriorPointOn(programme)!.Objective, 1e-5 * (1 + Math.Abs(expected)));
    });

    [Fact]
    public void It_agrees_with_the_simplex_method_under_many_dense_rows() => Assert.All(Seeds, seed =>
    {
        var random = new Random(seed);
        var programme = Feasible(random);
        var inside = OrTools.Simplex(programme).Values;
        int[] columns = [.. Enumerable.Range(0, 40).Select(_ => programme.Variable(0, 1, -random.NextDouble()))];
        for (var cut = 0; cut < 10 + (seed / 2); cut++)
        {
            var old = random.Next(inside.Length);
            var terms = columns.Where(_ => seed % 2 == 0 || random.Next(8) > 0).Select(column => (column, random.NextDouble()));
            programme.AtMost(5 + inside[old], [(old, 1), .. terms]);
        }

        var expected = OrTools.Simplex(programme).Objective;
        Assert.Equal(expected, InteriorPointOn(programme)!.Objective, 1e-5 * (1 + Math.Abs(expected)));
    });

    [Fact]
    public void A_variable_that_was_fixed_moves_once_its_bounds_part()
    {
        // At 1, the cheap one leaves 3 to the dear one: 10 + 60. Once it is free, it serves all 4 for 40.
        var programme = new Programme();
        var cheap = programme.Variable(1, 1, 10);
        programme.Equal(4, (cheap, 1), (programme.Variable(0, 5, 20), 1));
        var solver = new ConvexSolver();
        Assert.Equal(70, solver.Solve(programme).Objective, 1e-5);

        programme.Upper[cheap] = 5;

        Assert.Equal(40, solver.Solve(programme).Objective, 1e-5);
    }

    [Theory]
    [InlineData(2e-4, 1)]
    [InlineData(1, 1e6)]
    [InlineData(1e3, 1e-3)]
    public void Other_units_of_power_and_money_give_the_same_optimum(double power, double money) => Assert.All(Seeds, seed =>
    {
        var (programme, scaled) = (WithSquares(seed), WithSquares(seed));
        foreach (var list in new[] { scaled.Lower, scaled.Upper, scaled.RowLower, scaled.RowUpper })
            Scale(list, power);
        Scale(scaled.Cost, money);
        Scale(scaled.SquareCost, money / power);

        var expected = InteriorPointOn(programme)!.Objective;
        Assert.Equal(expected, InteriorPointOn(scaled)!.Objective / power / money, 1e-5 * (1 + Math.Abs(expected)));
    });

    [Fact]
    public void The_second_solver_finds_the_same_optimum() => Assert.All(Seeds, seed =>
    {
        var expected = InteriorPointOn(WithSquares(seed))!.Objective;
        Assert.Equal(expected, Chords.Solve(WithSquares(seed)).Objective, 1e-4 * (10 + Math.Abs(expected)));
    });

    [Fact]
    public void A_start_from_the_last_optimum_ends_at_the_new_one() => Assert.All(Seeds, seed =>
    {
        var (solver, next) = (new ConvexSolver(), WithSquares(seed));
        solver.Solve(WithSquares(seed));
        Scale(next.Cost, -1);
        for (var j = 0; j < next.Lower.Count; j++)
            next.Lower[j] -= 0.5;

        var expected = InteriorPointOn(next)!.Objective;
        Assert.Equal(expected, solver.Solve(next).Objective, 1e-5 * (1 + Math.Abs(expected)));
    });

    private static void Scale(List<double> values, double factor)
    {
        for (var i = 0; i < values.Count; i++)
            values[i] *= factor;
    }

    private static Programme WithSquares(int seed)
    {
        var random = new Random(seed);
        var programme = Feasible(random);
        for (var j = 0; j < programme.SquareCost.Count; j++)
            programme.SquareCost[j] = random.Next(2) * 10 * random.NextDouble();
        return programme;
    }

    // Without the second solver behind it, which would hide a failure.
    private static Solution? InteriorPointOn(Programme programme) =>
        InteriorPoint.Solve(KnownPatterns.Of(programme, isOrdered: false), programme, 1e-8, null, null);

    private static Programme Feasible(Random random)
    {
        var programme = new Programme();
        var point = Enumerable.Range(0, random.Next(2, 40)).Select(_ => (random.NextDouble() * 4) - 2).ToArray();
        foreach (var value in point)
            programme.Variable(value - random.Next(3), value + random.Next(3), (random.NextDouble() - 0.5) * Math.Pow(10, random.Next(4)));
        for (var rows = random.Next(1, 30); rows > 0; rows--)
        {
            (int Variable, double Coefficient)[] terms =
                [.. Enumerable.Range(0, 4).Select(_ => random.Next(point.Length)).Distinct().Select(j => (j, (double)random.Next(-3, 4)))];
            var activity = terms.Sum(term => term.Coefficient * point[term.Variable]);
            programme.Row(random.Next(3) == 0 ? -Programme.Infinity : activity - random.Next(2), activity + random.Next(2), terms);
        }

        return programme;
    }

    // The least of x² + y² + x with x + y = 1 is 7/8, at x = 1/4.
    [Fact]
    public void A_rough_solution_ends_the_solve_only_where_it_is_taken()
    {
        var programme = new Programme();
        var x = programme.Variable(0, 1, 1, 1);
        programme.Equal(1, (x, 1), (programme.Variable(0, 1, 0, 1), 1));
        var offered = new List<Solution>();

        var exact = new ConvexSolver().Solve(programme, suffices: rough =>
        {
            offered.Add(rough);
            return false;
        });
        var taken = new ConvexSolver().Solve(programme, suffices: _ => true);

        Assert.Equal(0.25, exact[x], 1e-6);
        Assert.Equal(offered[0].Values, taken.Values);
        Assert.InRange(7.0 / 8, taken.Bound, taken.Objective);
        Assert.True(taken.Objective - taken.Bound > 100 * (exact.Objective - exact.Bound));
    }

    // With x + y = 1, the least of x² + y² + c × x lies at x = (2 − c) ÷ 4, within the bounds.
    [Fact]
    public void Solving_again_follows_a_change_of_costs_onto_a_bound_and_off_it()
    {
        var programme = new Programme();
        var x = programme.Variable(0, 1, 0, 1);
        programme.Equal(1, (x, 1), (programme.Variable(0, 1, 0, 1), 1));
        var solver = new ConvexSolver();
        solver.Solve(programme);
        foreach (var (cost, expected) in new[] { (1.0, 0.25), (50, 0), (-1, 0.75) })
        {
            programme.Cost[x] = cost;
            Assert.Equal(expected, solver.Solve(programme)[x], 1e-6);
        }
    }
}
