using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>
/// Equations (6a), (8a) and (10a): a variable that stays above, or below, a power in every outcome of one interval.
/// Each row says that a power plus its distance from the edge equals the next outcome's, and only the last holds the edge itself.
/// Rows that all held the edge would make the solver's work grow with the cube of the outcomes; this chain keeps it linear.
/// </summary>
internal sealed class Envelope
{
    private readonly Programme programme;
    private readonly int side;
    private readonly double spanMw;
    private int openRow = -1;

    private Envelope(Programme programme, int side, double leastMw, double mostMw)
    {
        (this.programme, this.side, spanMw) = (programme, side, mostMw - leastMw);
        Edge = programme.Variable(leastMw, mostMw);
    }

    public int Edge { get; }

    public static Envelope Above(Programme programme, double leastMw, double mostMw) => new(programme, 1, leastMw, mostMw);

    public static Envelope Below(Programme programme, double leastMw, double mostMw) => new(programme, -1, leastMw, mostMw);

    /// <summary>Takes the power of one outcome. The base outcome comes last.</summary>
    public void Hold(int outcome, ReadOnlySpan<(int Variable, double Coefficient)> power, double? maxDistanceMw = null)
    {
        // A bound that the others imply is set wide, as two that bind together slow the solver.
        ReadOnlySpan<(int Variable, double Coefficient)> edge = [.. power, (programme.Variable(0, maxDistanceMw ?? (2 * spanMw)), side)];
        foreach (var (variable, coefficient) in openRow < 0 ? [] : edge)
            programme.Add(openRow, variable, -coefficient);
        openRow = programme.Equal(0, edge);
        if (outcome == 0)
            programme.Add(openRow, Edge, -1);
    }
}
