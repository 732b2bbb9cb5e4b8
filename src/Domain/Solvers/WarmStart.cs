using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>Where the <see cref="InteriorPoint"/> method ended, in its own scale.</summary>
internal sealed class WarmStart
{
    // The variables, and the duals of their bounds.
    private (Lanes X, Lanes Z, Lanes W)[] points = [];
    private double[] rowDuals = [];

    /// <summary>Null while it holds no optimum.</summary>
    public Sparsity? Sparsity { get; private set; }

    public double Size { get; private set; }

    public double Money { get; private set; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Keep(Sparsity? solved, double size, double money, ReadOnlySpan<Lanes> x, ReadOnlySpan<Block> blocks, ReadOnlySpan<double> y)
    {
        (Sparsity, Size, Money) = (solved, size, money);
        Array.Resize(ref points, blocks.Length);
        for (var k = 0; k < blocks.Length; k++)
            points[k] = (x[k], blocks[k].Z, blocks[k].W);
        Array.Resize(ref rowDuals, y.Length);
        y.CopyTo(rowDuals);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void CopyTo(Span<Lanes> x, Span<Block> blocks, Span<double> y)
    {
        for (var k = 0; k < points.Length; k++)
            (x[k], blocks[k].Z, blocks[k].W) = points[k];
        rowDuals.CopyTo(y);
    }
}
