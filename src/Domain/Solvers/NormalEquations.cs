using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using Microgrids.Domain.Assets;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// A programme's matrix A: its products with vectors, and the solution of A Θ Aᵀ y = r for a changing diagonal Θ, by a left-looking
/// L D Lᵀ factorisation.
/// </summary>
/// <remarks>Nearly all of a solve is spent in these loops, whose indices come from the patterns. So they are not checked again.</remarks>
internal sealed class NormalEquations(Sparsity a)
{
    private readonly FactorPattern pattern = a.Factor;
    private readonly double[] values = new double[a.Row.Length], factor = new double[a.Factor.Row.Length];
    private readonly double[] inversePivot = new double[a.Rows], work = new double[a.Rows];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Load(Programme programme)
    {
        var entries = CollectionsMarshal.AsSpan(programme.Entries);
        for (var e = 0; e < values.Length; e++)
            values[e] = a.EntryAt[e] < entries.Length ? entries[a.EntryAt[e]].Coefficient : -1;
    }

    /// <summary>byRow −= A × byColumn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractProduct(double[] byColumn, double[] byRow)
    {
        var (column, row, value) = (a.Column, a.Row, values);
        for (var e = 0; e < value.Length; e++)
            At(byRow, At(row, e)) -= value[e] * At(byColumn, At(column, e));
    }

    /// <summary>byColumn = Aᵀ × byRow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TransposedProduct(double[] byRow, double[] byColumn)
    {
        var (column, row, value) = (a.Column, a.Row, values);
        Array.Clear(byColumn);
        for (var e = 0; e < value.Length; e++)
            At(byColumn, At(column, e)) += value[e] * At(byRow, At(row, e));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(double[] theta)
    {
        var (l, rows, start, w, uses, useStart) = (factor, pattern.Row, pattern.Start, work, pattern.Uses, pattern.UseStart);
        Assemble(theta);
        for (var j = 0; j < w.Length; j++)
        {
            var (first, end) = (At(start, j), At(start, j + 1));
            var diagonal = At(l, first);
            if (At(useStart, j) < At(useStart, j + 1))
            {
                for (var e = first; e < end; e++)
                    At(w, At(rows, e)) = At(l, e);
                for (var u = At(useStart, j); u < At(useStart, j + 1); u++)
                {
                    var (column, entry) = At(uses, u);
                    var (scale, stop) = (At(l, entry) * At(inversePivot, column), At(start, column + 1));
                    for (var e = entry; e < stop; e++)
                        At(w, At(rows, e)) -= scale * At(l, e);
                }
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
        var (l, rows, start, inverse) = (factor, pattern.Row, pattern.Start, inversePivot);
        for (var j = 0; j < y.Length; j++)
        {
            var (scaled, end) = (y[j] * At(inverse, j), At(start, j + 1));
            for (var e = At(start, j) + 1; e < end; e++)
                At(y, At(rows, e)) -= scaled * At(l, e);
        }
        for (var j = y.Length - 1; j >= 0; j--)
        {
            var (sum, end) = (y[j], At(start, j + 1));
            for (var e = At(start, j) + 1; e < end; e++)
                sum -= At(l, e) * At(y, At(rows, e));
            y[j] = sum * At(inverse, j);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ref T At<T>(T[] array, int index) => ref Unsafe.Add(ref MemoryMarshal.GetArrayDataReference(array), (uint)index);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Assemble(double[] theta)
    {
        var (l, value, productAt, start, column) = (factor, values, pattern.ProductAt, a.Start, a.Column);
        Array.Clear(l);
        for (int e = 0, k = 0; e < value.Length; e++)
        {
            var (scaled, end) = (value[e] * At(theta, At(column, e)), At(start, At(column, e) + 1));
            for (var other = e; other < end; other++)
                At(l, At(productAt, k++)) += scaled * At(value, other);
        }
    }
}
