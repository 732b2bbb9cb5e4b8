using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Microgrids.Domain.Solvers.Unchecked;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// A programme's matrix A: its products with vectors, and the solution of A Θ Aᵀ y = r for a changing diagonal Θ, by a left-looking
/// L D Lᵀ factorisation.
/// </summary>
internal sealed class NormalEquations
{
    private Sparsity a = null!;
    private FactorPattern pattern = null!;
    private double[] byRow = [], byColumn = [], products = [], factor = [], work = [];

    // That of a long column is its −θ, so that subtracting adds it.
    private double[] inversePivot = [];
    private (nint Entry, double Scale)[] sources = [];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Sparsity sparsity, Programme programme)
    {
        a = sparsity;
        pattern = a.Factor;
        Buffers.Clear(ref byRow, a.ByRow.Size);
        Buffers.Clear(ref byColumn, a.ByColumn.Size);
        Buffers.Clear(ref products, pattern.Products.Size);
        // With room to read sixteen entries from the last.
        Buffers.Clear(ref factor, pattern.Row.Length + (2 * Lanes.Count));
        Buffers.Clear(ref work, a.Rows);
        Buffers.Clear(ref inversePivot, pattern.Start.Length);
        Buffers.Clear(ref sources, pattern.Start.Length);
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

        var kept = pattern.Start[a.Rows];
        foreach (var column in pattern.LongColumns)
        {
            for (var e = a.Start[column]; e < a.Start[column + 1]; e++)
                factor[kept++] = byColumn[inColumns[e]];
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
        var l = factor;
        var rows = pattern.Row;
        var start = pattern.Start;
        var w = work;
        var useStart = pattern.UseStart;
        pattern.Products.Multiply(products, theta, l);
        for (var k = 0; k < pattern.LongColumns.Length; k++)
            inversePivot[a.Rows + k] = -theta[pattern.LongColumns[k]];
        for (nint j = 0, count = a.Rows; j < count; j++)
        {
            nint first = At(start, j), end = At(start, j + 1);
            nint firstLong = At(useStart, 2 * j), firstOwn = At(useStart, (2 * j) + 1), last = At(useStart, (2 * j) + 2);
            var diagonal = At(l, first);
            if (firstLong < last)
            {
                for (var e = first; e < end; e++)
                    At(w, At(rows, e)) = At(l, e);
                if (firstLong < firstOwn)
                    Subtract(firstLong, firstOwn);
                diagonal = At(w, j);
                Subtract(firstOwn, last);
                for (var e = first; e < end; e++)
                    At(l, e) = At(w, At(rows, e));
            }

            // A pivot lost in rounding belongs to a row that the others already imply.
            At(inversePivot, j) = At(l, first) > 1e-15 * diagonal ? 1 / At(l, first) : 0;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveInPlace(double[] y)
    {
        var l = factor;
        var rows = pattern.Row;
        var start = pattern.Start;
        var inverse = inversePivot;
        var uses = pattern.Uses;
        var useStart = pattern.UseStart;
        for (nint j = 0, count = a.Rows; j < count; j++)
        {
            var sum = At(y, j);
            for (nint u = At(useStart, (2 * j) + 1), end = At(useStart, (2 * j) + 2); u < end; u++)
                sum -= At(l, At(uses, u).Entry) * At(y, At(uses, u).Column);
            At(y, j) = sum * At(inverse, j);
        }
        for (nint j = a.Rows - 1; j >= 0; j--)
        {
            var sum = 0.0;
            for (nint e = At(start, j + 1) - 1, first = At(start, j); e > first; e--)
                sum += At(l, e) * At(y, At(rows, e));
            At(y, j) -= sum * At(inverse, j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Subtract(nint firstUse, nint endUse)
    {
        var l = factor;
        var rows = pattern.Row;
        var w = work;
        var uses = pattern.Uses;
        for (var u = firstUse; u < endUse; u += At(uses, u).Alike)
        {
            ref var use = ref At(uses, u);
            if (use.Alike > 1 || use.Tail > 2 * Lanes.Count)
            {
                SubtractAlike(u);
                continue;
            }

            var scale = At(l, use.Entry) * At(inversePivot, use.Column);
            for (nint e = use.Entry, stop = e + use.Tail; e < stop; e++)
                At(w, At(rows, e)) -= scale * At(l, e);
        }
    }

    // Columns whose tails lie in the same rows are added up sixteen entries at a time, and only their sum is scattered.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SubtractAlike(nint firstUse)
    {
        var l = factor;
        var uses = pattern.Uses;
        var (_, entry, tail, alike) = At(uses, firstUse);
        var columns = sources.AsSpan(0, alike);
        for (var c = 0; c < columns.Length; c++)
        {
            ref var use = ref At(uses, firstUse + c);
            columns[c] = (use.Entry, At(l, use.Entry) * At(inversePivot, use.Column));
        }

        for (nint done = 0; done < tail; done += 2 * Lanes.Count)
        {
            Lanes low = default, high = default;
            ref var next = ref At(l, done);
            foreach (var (from, scale) in columns)
            {
                low += Vector512.LoadUnsafe(ref next, (nuint)from) * scale;
                high += Vector512.LoadUnsafe(ref next, (nuint)from + 8) * scale;
            }

            Scatter(low, entry + done, tail - done);
            Scatter(high, entry + done + 8, tail - done - 8);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Scatter(Lanes sum, nint entry, nint count)
    {
        var rows = pattern.Row;
        var w = work;
        if (count >= Lanes.Count && At(rows, entry + 7) - At(rows, entry) == 7)
        {
            ref var first = ref At(w, At(rows, entry));
            (Vector512.LoadUnsafe(ref first) - sum).StoreUnsafe(ref first);
            return;
        }

        for (var lane = 0; lane < Math.Min(Lanes.Count, count); lane++)
            At(w, At(rows, entry + lane)) -= sum.Lane(lane);
    }
}
