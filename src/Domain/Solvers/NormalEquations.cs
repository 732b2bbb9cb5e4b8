using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Microgrids.Domain.Solvers.Unchecked;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// A programme's matrix A: its products with vectors, and the solution of A Θ Aᵀ y = r for a changing diagonal Θ, by a right-looking
/// L D Lᵀ factorisation in <see cref="Tile"/>s. Those on the diagonal hold L, and those below it L D.
/// </summary>
internal sealed class NormalEquations
{
    // With one tile more, to work in.
    private readonly Aligned<Tile> factor = new();
    private Sparsity a = null!;
    private FactorPattern pattern = null!;
    private double[] byRow = [], byColumn = [], products = [];

    // By panel. That of a long column is its −θ, so that subtracting adds it.
    private Lanes[] inversePivots = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Sparsity sparsity, Programme programme)
    {
        a = sparsity;
        pattern = a.Factor;
        Buffers.Clear(ref byRow, a.ByRow.Size);
        Buffers.Clear(ref byColumn, a.ByColumn.Size);
        Buffers.Clear(ref products, pattern.Products.Size);
        factor.Resize(pattern.Tiles.Length + 1);
        factor.Span[pattern.Start[pattern.Panels]..].Clear();
        Buffers.Clear(ref inversePivots, pattern.Start.Length);
        var entries = CollectionsMarshal.AsSpan(programme.Entries);
        int[] inRows = a.ByRow.PlaceOfTerm, inColumns = a.ByColumn.PlaceOfTerm, inProducts = pattern.Products.PlaceOfTerm;
        int[] entryAt = a.EntryAt, start = a.Start;
        double[] ofRows = byRow, ofColumns = byColumn, ofPairs = products;
        for (var e = 0; e < entryAt.Length; e++)
        {
            var coefficient = entryAt[e] < entries.Length ? entries[entryAt[e]].Coefficient : -1;
            At(ofRows, At(inRows, e)) = At(ofColumns, At(inColumns, e)) = coefficient;
        }
        for (int column = 0, term = 0; column + 1 < start.Length; column++)
        {
            var end = FactorPattern.IsLong(a, column) ? 0 : start[column + 1];
            for (var e = start[column]; e < end; e++)
            {
                for (var other = e; other < end; other++)
                    At(ofPairs, At(inProducts, term++)) = At(ofColumns, At(inColumns, e)) * At(ofColumns, At(inColumns, other));
            }
        }

        var numbers = MemoryMarshal.Cast<Tile, double>(factor.Span);
        foreach (var (k, column) in pattern.LongColumns.Index())
        {
            for (int e = a.Start[column], tile = pattern.Start[pattern.Panels + (k / Tile.Width)]; e < a.Start[column + 1]; e++)
                numbers[pattern.PlaceOf(a.Row[e], k, ref tile)] = byColumn[inColumns[e]];
        }
    }

    /// <summary>residual = b − A x.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Residual(double[] b, double[] x, double[] residual)
    {
        a.ByRow.Multiply(byRow, x, residual);
        for (nint i = 0, rows = a.Rows; i < rows; i++)
            At(residual, i) = At(b, i) - At(residual, i);
    }

    /// <summary>product = Aᵀ y.</summary>
    public void TransposedProduct(double[] y, double[] product) => a.ByColumn.Multiply(byColumn, y, product);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(double[] theta)
    {
        var tiles = factor.Span;
        var start = pattern.Start;
        tiles[..start[pattern.Panels]].Clear();
        pattern.Products.Multiply(products, theta, MemoryMarshal.Cast<Tile, double>(tiles));
        ref var l = ref MemoryMarshal.GetReference(tiles);
        for (var k = 0; k < pattern.LongColumns.Length; k++)
            inversePivots[pattern.Panels + (k / Tile.Width)].Lane(k) = -theta[pattern.LongColumns[k]];
        for (var panel = pattern.Panels; panel + 1 < start.Length; panel++)
            PassOn(ref l, panel, start[panel]);

        // A pivot lost in rounding belongs to a row that the others already imply. Its place first holds the least that counts.
        for (nint panel = 0, count = pattern.Panels; panel < count; panel++)
        {
            for (var j = 0; j < Tile.Width; j++)
                At(inversePivots, panel).Lane(j) = 1e-15 * Unsafe.Add(ref l, At(start, panel)).At(j, j);
        }
        for (nint panel = 0, count = pattern.Panels; panel < count; panel++)
        {
            int first = At(start, panel), end = At(start, panel + 1);
            ref var diagonal = ref Unsafe.Add(ref l, first);
            diagonal.Factorise((int)Math.Min(Tile.Width, a.Rows - (panel * Tile.Width)), ref At(inversePivots, panel));
            for (var t = first + 1; t < end; t++)
                diagonal.Eliminate(ref Unsafe.Add(ref l, t));
            if (first + 1 < end)
                PassOn(ref l, panel, first + 1);
        }
    }

    /// <param name="values">Padded to whole panels.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveInPlace(double[] values)
    {
        ref var l = ref MemoryMarshal.GetReference(factor.Span);
        ref var y = ref Unsafe.As<double, Lanes>(ref At(values, 0));
        var start = pattern.Start;
        var places = pattern.Tiles;
        for (nint panel = 0, count = pattern.Panels; panel < count; panel++)
        {
            ref var own = ref Unsafe.Add(ref y, panel);
            own = Unsafe.Add(ref l, At(start, panel)).Forward(ref own) * At(inversePivots, panel);
            for (nint t = At(start, panel) + 1, end = At(start, panel + 1); t < end; t++)
                Unsafe.Add(ref y, At(places, t).Level) -= Unsafe.Add(ref l, t).Times(ref own);
        }
        for (nint panel = pattern.Panels - 1; panel >= 0; panel--)
        {
            ref var own = ref Unsafe.Add(ref y, panel);
            nint first = At(start, panel) + 1, end = At(start, panel + 1);
            if (first < end)
                own -= Vector512.Create(Pull(ref l, ref y, first, end, 0), Pull(ref l, ref y, first, end, 4)) * At(inversePivots, panel);
            own = Unsafe.Add(ref l, At(start, panel)).Backward(ref own);
        }
    }

    // Four columns of a panel's tiles, each times y. The sums of all eight would not fit into the registers of every processor.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private Vector256<double> Pull(ref Tile l, ref Lanes y, nint first, nint end, int column)
    {
        var places = pattern.Tiles;
        Lanes s0 = default, s1 = default, s2 = default, s3 = default;
        for (var t = end - 1; t >= first; t--)
        {
            ref var tile = ref Unsafe.Add(ref l, t);
            var below = Unsafe.Add(ref y, At(places, t).Level);
            s0 += tile[column] * below;
            s1 += tile[column + 1] * below;
            s2 += tile[column + 2] * below;
            s3 += tile[column + 3] * below;
        }
        return Vector256.Create(s0.Total(), s1.Total(), s2.Total(), s3.Total());
    }

    // Subtracts the product of each two of a panel's tiles, from one on, from a later panel.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PassOn(ref Tile l, nint panel, nint first)
    {
        var (places, updates, firstUpdate) = (pattern.Tiles, pattern.Updates, pattern.FirstUpdate);
        ref var scaled = ref Unsafe.Add(ref l, places.Length);
        for (nint upper = first, end = At(pattern.Start, panel + 1); upper < end; upper++)
        {
            uint rows = At(places, upper).Rows;
            scaled.Scale(ref Unsafe.Add(ref l, upper), ref At(inversePivots, panel));
            for (nint k = At(firstUpdate, upper), last = At(firstUpdate, upper + 1); k < last; k++)
            {
                var (lower, target) = At(updates, k);
                Unsafe.Add(ref l, target).Subtract(ref Unsafe.Add(ref l, lower), At(places, lower).Rows, ref scaled, rows);
            }
        }
    }
}
