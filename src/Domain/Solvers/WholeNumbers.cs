namespace Microgrids.Domain.Solvers;

/// <summary>Solves a programme with whole numbers and square costs. SCIP takes linear costs only, so the squares become chords.</summary>
internal static class WholeNumbers
{
    // The relaxations are nearly whole, so SCIP's presolving, long cutting and sub-searches cost more than the nodes that they save.
    private static readonly string Search =
        "presolving/maxrounds = 0\npresolving/maxrestarts = 0\nseparating/maxrounds = 0\nseparating/maxroundsroot = 3\n" + string.Concat(
            "alns rens rins gins crossover feaspump locks clique vbounds shiftandpropagate farkasdiving conflictdiving"
                .Split(' ').Select(heuristic => $"heuristics/{heuristic}/freq = -1\n"));

    /// <summary>The best whole numbers, given the optimum without that demand.</summary>
    public static Solution Near(Programme programme, Solution relaxed) =>
        programme.WholeNumbers.TrueForAll(j => Math.Abs(relaxed[j] - Math.Round(relaxed[j])) < 1e-4)
            ? relaxed : Solve(programme, near: relaxed);

    /// <param name="near">A point near the optimum, such as that of the relaxation. It is needed where a square has no bounds.</param>
    /// <exception cref="SolverException">No point was found.</exception>
    public static Solution Solve(Programme programme, double relativeGap = 1e-4, int maxNodes = 500, Solution? near = null)
    {
        Chords.StraightenAll(programme, near);
        return programme.WholeNumbers.Count == 0
            ? OrTools.Simplex(programme) : OrTools.BranchAndBound(programme, relativeGap, maxNodes, Search);
    }
}
