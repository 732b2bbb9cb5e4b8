using System.Runtime.Intrinsics;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Tests.Solvers;

/// <summary>Stores that each fill up over eight hours, as evenly as their prices allow. An hour may gain a limit on them all.</summary>
public sealed class WarmStartTests
{
    private const int Hours = 8;

    [Fact]
    public void What_a_section_has_gained_is_new_and_the_rest_keeps_its_earlier_number()
    {
        static Sections Of(params int[] sizes)
        {
            var programme = new Programme();
            foreach (var size in sizes)
            {
                for (var k = 0; k < size; k++)
                    programme.AtMost(1, (programme.Variable(0, 1), 1), (programme.Variable(0, 1), 1));
                programme.EndSection();
            }
            return new Sections(programme);
        }

        var (variables, rows) = Of(2, 1, 1).NumbersIn(Of(1, 2, 1))!.Value;

        Assert.Equal([0, 1, -1, -1, 2, 3, 6, 7], variables);
        Assert.Equal([0, -1, 1, 3], rows);
        Assert.Null(Of(2, 1).NumbersIn(Of(1, 2, 1)));
    }

    [Theory]
    [InlineData(3)]
    [InlineData(200)]
    public void A_sequence_that_gains_and_loses_limits_ends_where_fresh_solves_do(int stores)
    {
        var solver = new ConvexSolver();
        foreach (var limited in new int[][] { [], [0], [0, 1, 5], [1], [] })
        {
            var expected = ConvexSolver.SolveOnce(Street(stores, limited));

            var solution = solver.Solve(Street(stores, limited));

            Assert.Equal(expected.Objective, solution.Objective, 1e-6 * Math.Abs(expected.Objective));
            Assert.Equal(expected.Values, solution.Values, (one, other) => Math.Abs(one - other) < 5e-3);
        }
    }

    [Fact]
    public void A_programme_that_gained_a_limit_which_does_not_bind_starts_at_the_last_optimum()
    {
        var solver = new ConvexSolver();
        var optimum = solver.Solve(Street(20, [])).Objective;
        double FirstError(ConvexSolver one) => Math.Abs(one.Solve(Street(20, [7]), suffices: _ => true).Objective - optimum);

        Assert.InRange(FirstError(solver), 0, FirstError(new ConvexSolver()) / 10);
    }

    [Fact]
    public void A_large_programme_keeps_its_order_and_a_new_row_comes_last()
    {
        var pattern = new LastPattern(isOrdered: false);
        var before = pattern.Of(Street(200, [0, 5])).PlaceOfRow;

        var after = pattern.Of(Street(200, [0, 1, 5])).PlaceOfRow;

        Assert.Equal([.. before[..^1], before.Length, before[^1]], after);
    }

    // At a bound with a reduced cost of 2, inside, undecided, at the upper bound, without bounds, and fixed.
    [Fact]
    public void A_warm_point_has_one_product_at_every_bound_and_moves_least_where_the_optimum_was_clear()
    {
        const double product = 1e-4, free = double.PositiveInfinity;
        var block = new Block { Reduced = Vector512.Create(2.0, 0, 0, -4, 0, 0, 0, 0) };
        (block.Lower, block.Upper) = (Vector512.Create(0, 0, 0, 0, -free, 7, 0, 0), Vector512.Create(1, 1, free, 1, free, 7, 0, 0));
        var x = Vector512.Create(0, 0.25, 0, 1, 3, 7, 0, 0);

        block.BeginNear(ref x, product, distancePerDual: 1, regularisation: 1e-9);

        double[] expected = [product / 2, 0.25 + (product / 0.25), Math.Sqrt(product), 1 - (product / 4), 3, 7];
        Assert.All(expected, (value, lane) => Assert.Equal(value, x[lane], 1e-6));
        Assert.All(expected, (_, lane) => Assert.Equal(lane < 4 ? product : 0, block.Below[lane] * block.Z[lane], 1e-12));
        Assert.All(expected, (_, lane) => Assert.Equal(lane is 0 or 1 or 3 ? product : 0, block.Above[lane] * block.W[lane], 1e-12));
    }

    private static Programme Street(int stores, int[] limitedHours)
    {
        var programme = new Programme();
        var drawn = new int[stores, Hours];
        for (var store = 0; store < stores; store++)
        {
            for (int t = 0, level = programme.Variable(0, 0); t < Hours; t++)
            {
                var next = programme.Variable(t == Hours - 1 ? 4 : 0, 4);
                programme.Equal(0, (level, 1), (drawn[store, t] = programme.Variable(0, 1, 10 + t + (store % 3), 2), 1), (next, -1));
                level = next;
            }
        }
        for (var t = 0; t < Hours; t++)
        {
            if (limitedHours.Contains(t))
                programme.AtMost(0.3 * stores, [.. Enumerable.Range(0, stores).Select(store => (drawn[store, t], 1.0))]);
            programme.EndSection();
        }
        return programme;
    }
}
