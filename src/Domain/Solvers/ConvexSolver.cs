namespace Microgrids.Domain.Solvers;

/// <summary>
/// Solves convex programmes, one after another. Where one has the <see cref="Sections"/> of the last, it starts from the last optimum.
/// Where the interior-point method gives up, it tries again with more care, and then hands the programme to GLOP. One that falls into
/// <see cref="Parts"/> has those solved side by side.
/// </summary>
/// <remarks>Among equal optima it mostly returns one in the middle, not a vertex.</remarks>
/// <param name="isOrdered">Whether local rows are added first and those that couple them last, so that no order need be found.</param>
public sealed class ConvexSolver(bool isOrdered = false)
{
    private const double FineTolerance = 1e-8;
    private readonly LastPattern pattern = new(isOrdered);
    private List<LastPattern>? ofParts;
    private (Sections Sections, WarmStart Start)? last;
    private Programme? own;
    private bool isOnePiece;

    /// <summary>Solves a programme that no other is like.</summary>
    /// <exception cref="SolverException">The programme is infeasible or unbounded.</exception>
    public static Solution SolveOnce(Programme programme, bool isOrdered = false) =>
        Solve(KnownPatterns.Of(programme, isOrdered), programme, FineTolerance, null, null);

    /// <summary>An empty programme, to be the next. It takes the place of the last one that this gave.</summary>
    /// <param name="variables">About how many it will have.</param>
    public Programme Next(int variables)
    {
        pattern.Release();
        own?.Clear();
        return own ??= new Programme(variables, variables / 3, 3 * variables);
    }

    /// <summary>A programme that is solved again may have other costs and bounds, but an equality stays one.</summary>
    /// <param name="suffices">Sees a few rough solutions on the way to the optimum, and may take one of them.</param>
    /// <exception cref="SolverException">The programme is infeasible or unbounded.</exception>
    public Solution Solve(Programme programme, double tolerance = FineTolerance, Predicate<Solution>? suffices = null)
    {
        var sections = new Sections(programme);
        var start = last is not var (before, warm) ? null
            : sections.AreThoseOf(before) ? warm
            : sections.NumbersIn(before) is var (variables, rows) ? warm.For(programme, variables, rows) : null;
        var parts = isOnePiece || suffices is not null ? null : Parts.Of(programme);
        var solution = parts is null ? null : Solve(parts, tolerance, start);
        isOnePiece |= parts is not null && solution is null;
        solution ??= Solve(pattern.Of(programme), programme, tolerance, start, suffices);
        last = (sections, WarmStart.Of(programme, solution));
        return solution;
    }

    private static Solution Solve(Sparsity sparsity, Programme programme, double tolerance, WarmStart? start, Predicate<Solution>? rough) =>
        InteriorPoint.Solve(sparsity, programme, tolerance, start, rough) ?? Chords.Solve(programme);

    private Solution? Solve(Parts parts, double tolerance, WarmStart? start)
    {
        var all = parts.Programmes;
        ofParts ??= [];
        while (ofParts.Count < all.Length)
            ofParts.Add(new LastPattern(isOrdered));
        Solution Solved(int k) => Solve(ofParts[k].Of(all[k]), all[k], tolerance, start is null ? null : parts.StartOf(k, start), null);
        return parts.Join(SideBySide.Each(all.Length, all[0].Lower.Count, Solved));
    }
}
