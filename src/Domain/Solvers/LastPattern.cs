namespace Microgrids.Domain.Solvers;

/// <summary>
/// The pattern of one programme after another. A large one that has gained only a few rows keeps its order of elimination, since
/// finding that is most of the analysis.
/// </summary>
internal sealed class LastPattern(bool isOrdered)
{
    // The new rows come last, where each adds to the fill of all that it ties.
    private const int LeastRows = 1000, RowsPerNewOne = 50;
    private (Sparsity Sparsity, Sections Sections)? last;

    // The programme that has that pattern, and how many entries it had then.
    private (Programme? Programme, int Entries) analysed;

    /// <summary>Says that the last programme is about to be filled anew.</summary>
    public void Release() => analysed = default;

    public Sparsity Of(Programme programme)
    {
        if (last is var (same, _) && analysed == (programme, programme.Entries.Count) && same.HasAllThatMove(programme))
            return same;
        var sections = new Sections(programme);
        int[]? KeptOrder() => last is var (sparsity, before) && sparsity.Rows >= LeastRows && sections.NumbersIn(before) is var (_, rows)
            && RowsPerNewOne * rows.AsSpan().Count(-1) <= rows.Length ? sparsity.OrderFor(rows) : null;
        last = (KnownPatterns.Of(programme, isOrdered, last?.Sparsity, KeptOrder), sections);
        analysed = (programme, programme.Entries.Count);
        return last.Value.Sparsity;
    }
}
