using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Tests.Solvers;

public sealed class InteriorPointTests
{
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
    public void It_agrees_with_the_simplex_method_on_random_programmes() => Assert.All(Enumerable.Range(0, 300), seed =>
    {
        var programme = Feasible(new Random(seed));
        var expected = OrTools.Simplex(programme).Objective;
        Assert.Equal(expected, InteriorPointOn(programme)!.Objective, 1e-5 * (1 + Math.Abs(expected)));
    });

    // Without the second solver behind it, which would hide a failure.
    private static Solution? InteriorPointOn(Programme programme)
    {
        var method = new InteriorPoint(new Sparsity(programme, isOrdered: false));
        method.Load(programme);
        return method.Solve(programme, 1e-8, Start.Cold);
    }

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
