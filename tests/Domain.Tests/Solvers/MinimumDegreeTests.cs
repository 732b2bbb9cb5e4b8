using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Tests.Solvers;

public sealed class MinimumDegreeTests
{
    [Fact]
    public void A_row_that_couples_the_others_waits_for_them_and_keeps_its_dual()
    {
        // The least x² + y² + z² with a sum of 6 and z ≤ 1 is at 2.5, 2.5, 1.
        var programme = new Programme();
        int[] columns = [.. Enumerable.Range(0, 3).Select(_ => programme.Variable(0, 10, 0, 1))];
        var sum = programme.Equal(6, [.. columns.Select(column => (column, 1.0))]);
        int[] caps = [programme.AtMost(9, (columns[0], 1)), programme.AtMost(9, (columns[1], 1)), programme.AtMost(1, (columns[2], 1))];

        var places = KnownPatterns.Of(programme, isOrdered: false).PlaceOfRow;
        Assert.True(places[sum] >= 2);
        var solution = new ConvexSolver().Solve(programme, 1e-9);
        Assert.Equal(13.5, solution.Objective, 1e-6);
        Assert.Equal(5, solution.Duals[sum], 1e-5);
        Assert.Equal(-3, solution.Duals[caps[2]], 1e-5);
    }
}
