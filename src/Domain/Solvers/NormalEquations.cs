using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Microgrids.Domain.Solvers.Unchecked;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// A programme's matrix A: its products with vectors, and the solution of A Θ Aᵀ y = r for a changing diagonal Θ, by a left-looking
/// L D Lᵀ factorisation in <see cref="Tile"/>s. Those on the diagonal hold L, and those below it L D.
/// </summary>
internal sealed class NormalEquations
{
    private Sparsity a = null!;
    private FactorPattern pattern = null!;
    private double[] byRow = [], byColumn = [], products = [];

    // With one tile more, to work in.
    private readonly Aligned<Tile> factor = new();

    // By panel. That of a long column is its −θ, so that subtracting adds it.
    private Lanes[] inversePivots = [];

    // By level, the tile of the panel that is being factorised.
    private int[] tileAt = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Sparsity sparsity, Programme programme)
    {
        a = sparsity;
        pattern = a.Factor;
        Buffers.Clear(ref byRow, a.ByRow.Size);
        Buffers.Clear(ref byColumn, a.ByColumn.Size);
        Buffers.Clear(ref products, pattern.Products.Size);
        factor.Clear(pattern.Tiles.Length + 1);
        Buffers.Clear(ref tileAt, pattern.Panels);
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
        var useStart = pattern.UseStart;
        var places = pattern.Tiles;
        tiles[..start[pattern.Panels]].Clear();
        pattern.Products.Multiply(products, theta, MemoryMarshal.Cast<Tile, double>(tiles));
        for (var k = 0; k < pattern.LongColumns.Length; k++)
            inversePivots[pattern.Panels + (k / Tile.Width)].Lane(k) = -theta[pattern.LongColumns[k]];
        ref var l = ref MemoryMarshal.GetReference(tiles);
        Lanes leastPivots = default;
        for (nint panel = 0, count = pattern.Panels; panel < count; panel++)
        {
            int first = At(start, panel), end = At(start, panel + 1);
            for (var t = first; t < end; t++)
                At(tileAt, At(places, t).Level) = t;
            Update(ref l, At(useStart, 2 * panel), At(useStart, (2 * panel) + 1));

            // A pivot lost in rounding belongs to a row that the others already imply.
            ref var diagonal = ref Unsafe.Add(ref l, first);
            for (var j = 0; j < Tile.Width; j++)
                leastPivots.Lane(j) = 1e-15 * diagonal.At(j, j);
            Update(ref l, At(useStart, (2 * panel) + 1), At(useStart, (2 * panel) + 2));
            diagonal.Factorise((int)Math.Min(Tile.Width, a.Rows - (panel * Tile.Width)), ref leastPivots, ref At(inversePivots, panel));
            for (var t = first + 1; t < end; t++)
                diagonal.Eliminate(ref Unsafe.Add(ref l, t));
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
            Lanes s0 = default, s1 = default, s2 = default, s3 = default, s4 = default, s5 = default, s6 = default, s7 = default;
            for (nint t = At(start, panel + 1) - 1, first = At(start, panel); t > first; t--)
            {
                ref var tile = ref Unsafe.Add(ref l, t);
                var below = Unsafe.Add(ref y, At(places, t).Level);
                (s0, s1, s2, s3) = (s0 + (tile[0] * below), s1 + (tile[1] * below), s2 + (tile[2] * below), s3 + (tile[3] * below));
                (s4, s5, s6, s7) = (s4 + (tile[4] * below), s5 + (tile[5] * below), s6 + (tile[6] * below), s7 + (tile[7] * below));
            }
            own -= Vector512.Create(s0.Total(), s1.Total(), s2.Total(), s3.Total(), s4.Total(), s5.Total(), s6.Total(), s7.Total())
                * At(inversePivots, panel);
            own = Unsafe.Add(ref l, At(start, panel)).Backward(ref own);
        }
    }

    // Each of these tiles, and those below it, are subtracted from the panel that is being factorised.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Update(ref Tile l, nint firstUse, nint endUse)
    {
        var places = pattern.Tiles;
        var targets = tileAt;
        ref var scaled = ref Unsafe.Add(ref l, places.Length);
        for (var u = firstUse; u < endUse; u++)
        {
            nint t = At(pattern.Uses, u);
            var (panel, _, rows, columns) = At(places, t);
            scaled.Scale(ref Unsafe.Add(ref l, t), ref At(inversePivots, panel));
            for (nint end = At(pattern.Start, panel + 1); t < end; t++)
            {
                if ((At(places, t).Columns & columns) != 0)
                    Unsafe.Add(ref l, At(targets, At(places, t).Level)).Subtract(ref Unsafe.Add(ref l, t), ref scaled, rows);
            }
        }
    }
}
