namespace Microgrids.Domain.Solvers;

/// <summary>Solves a programme with whole numbers and square costs. SCIP takes linear costs only, so the squares become chords.</summary>
internal static class WholeNumbers
{
    private const int Segments = 12;

    // Where a variable has no bounds, the chords end at these distances from its centre, in shares of its scale.
    private static readonly double[] Steps = [0.01, 0.03, 0.08, 0.2, 0.5, 1.5];

    // The relaxations are nearly whole, so SCIP's presolving, long cutting and sub-searches cost more than the nodes that they save.
    private static readonly string Search =
        "presolving/maxrounds = 0\npresolving/maxrestarts = 0\nseparating/maxrounds = 0\nseparating/maxroundsroot = 3\n" + string.Concat(
            "alns rens rins gins crossover feaspump locks clique vbounds shiftandpropagate farkasdiving conflictdiving"
                .Split(' ').Select(heuristic => $"heuristics/{heuristic}/freq = -1\n"));

    /// <summary>The best whole numbers, given the optimum without that demand.</summary>
    public static Solution Near(Programme programme, Solution relaxed) =>
        programme.WholeNumbers.TrueForAll(j => Math.Abs(relaxed[j] - Math.Round(relaxed[j])) < 1e-4) ? relaxed : Solve(programme, near: relaxed);

    /// <param name="near">A point near the optimum, such as that of the relaxation. It is needed where a square has no bounds.</param>
    /// <exception cref="SolverException">No point was found.</exception>
    public static Solution Solve(Programme programme, double relativeGap = 1e-4, int maxNodes = 500, Solution? near = null)
    {
        foreach (var (variable, _) in programme.SquareCost.Index().Where(term => term.Item > 0).ToArray())
        {
            var (lower, upper, centre) = (programme.Lower[variable], programme.Upper[variable], near?[variable] ?? 0);
            var away = Array.ConvertAll(Steps, share => share * Math.Max(Math.Abs(centre), 0.1));
            if (double.IsFinite(upper - lower))
                Straighten(programme, variable, lower, upper, Segments);
            else
                Straighten(programme, variable, [.. Enumerable.Reverse(away).Select(by => centre - by), centre, .. away.Select(by => centre + by)]);
        }
        return programme.WholeNumbers.Count == 0 ? OrTools.Simplex(programme) : OrTools.BranchAndBound(programme, relativeGap, maxNodes, Search);
    }

    /// <summary>Replaces a variable's square cost, if it has one, by its chords over equal parts of a span.</summary>
    public static void Straighten(Programme programme, int variable, double from, double to, int segments)
    {
        if (programme.SquareCost[variable] > 0)
            Straighten(programme, variable, [.. Enumerable.Range(0, segments + 1).Select(k => double.Lerp(from, to, (double)k / segments))]);
    }

    // The variable is its first corner plus the chords that it fills. The outer chords go on without end where it has no bound.
    private static void Straighten(Programme programme, int variable, double[] corners)
    {
        var (sum, square) = (programme.Equal(corners[0], (variable, 1)), programme.SquareCost[variable]);
        for (var k = 1; k < corners.Length; k++)
        {
            var least = k == 1 && double.IsInfinity(programme.Lower[variable]) ? -Programme.Infinity : 0;
            var most = k == corners.Length - 1 && double.IsInfinity(programme.Upper[variable]) ? Programme.Infinity : corners[k] - corners[k - 1];
            programme.Add(sum, programme.Variable(least, most, square * (corners[k] + corners[k - 1])), -1);
        }
        if (corners[0] != 0)
            programme.Variable(1, 1, square * corners[0] * corners[0]);
        programme.SquareCost[variable] = 0;
    }
}
