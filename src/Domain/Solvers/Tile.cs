using System.Diagnostics.CodeAnalysis;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using static System.Runtime.CompilerServices.MethodImplOptions;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Eight columns by eight rows of a matrix, with their zeros, which a processor multiplies faster than it could skip them. The sums are
/// written out, so that their terms stay in registers.
/// </summary>
[InlineArray(Width)]
internal struct Tile
{
    public const int Width = 8;
    private Lanes first;

    [UnscopedRef]
    [MethodImpl(AggressiveInlining)]
    public ref double At(nint row, nint column) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref first), (column * Width) + row);

    [MethodImpl(AggressiveInlining)]
    public readonly Lanes Times(ref Lanes v) =>
        Term(ref v, 0) + Term(ref v, 1) + (Term(ref v, 2) + Term(ref v, 3))
        + (Term(ref v, 4) + Term(ref v, 5) + (Term(ref v, 6) + Term(ref v, 7)));

    /// <summary>Becomes another, with each column times its own factor.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Scale(ref Tile other, ref Lanes factors)
    {
        for (var k = 0; k < Width; k++)
            this[k] = other[k] * factors.Lane(k);
    }

    /// <summary>Subtracts a bᵀ.</summary>
    /// <param name="rowsOfA">With <paramref name="rowsOfB"/>, a bit for each that is not empty.</param>
    [MethodImpl(AggressiveInlining)]
    public void Subtract(ref Tile a, uint rowsOfA, ref Tile b, uint rowsOfB)
    {
        if (Vector512.IsHardwareAccelerated)
        {
            Lanes a0 = a[0], a1 = a[1], a2 = a[2], a3 = a[3], a4 = a[4], a5 = a[5], a6 = a[6], a7 = a[7];
            for (var left = rowsOfB; left != 0; left &= left - 1)
            {
                nint r = BitOperations.TrailingZeroCount(left);
                Unsafe.Add(ref first, r) -= (a0 * b.At(r, 0)) + (a1 * b.At(r, 1)) + ((a2 * b.At(r, 2)) + (a3 * b.At(r, 3)))
                    + ((a4 * b.At(r, 4)) + (a5 * b.At(r, 5)) + ((a6 * b.At(r, 6)) + (a7 * b.At(r, 7))));
            }
            return;
        }

        // Narrower registers cannot hold all of a, so the same sums are made for a few of its rows at a time.
        for (nint row = 0; rowsOfA != 0; row += Vector<double>.Count, rowsOfA >>= Vector<double>.Count)
        {
            if ((rowsOfA & ((1 << Vector<double>.Count) - 1)) == 0)
                continue;
            Vector<double> a0 = a.From(row, 0), a1 = a.From(row, 1), a2 = a.From(row, 2), a3 = a.From(row, 3);
            Vector<double> a4 = a.From(row, 4), a5 = a.From(row, 5), a6 = a.From(row, 6), a7 = a.From(row, 7);
            for (var left = rowsOfB; left != 0; left &= left - 1)
            {
                nint r = BitOperations.TrailingZeroCount(left);
                From(row, r) -= (a0 * b.At(r, 0)) + (a1 * b.At(r, 1)) + ((a2 * b.At(r, 2)) + (a3 * b.At(r, 3)))
                    + ((a4 * b.At(r, 4)) + (a5 * b.At(r, 5)) + ((a6 * b.At(r, 6)) + (a7 * b.At(r, 7))));
            }
        }
    }

    /// <summary>Turns a symmetric tile's lower half into the L of its L D Lᵀ.</summary>
    /// <param name="rows">The matrix may end before the tile does.</param>
    /// <param name="pivots">Holds the least that count. It gets 1 ÷ D, and 0 for the others.</param>
    [MethodImpl(AggressiveInlining)]
    public void Factorise(int rows, ref Lanes pivots)
    {
        for (var j = 0; j < rows; j++)
        {
            ref var own = ref Unsafe.Add(ref first, j);
            var pivot = own.Lane(j);
            var scaled = own * (pivots.Lane(j) = pivot > pivots.Lane(j) ? 1 / pivot : 0);
            for (var k = j + 1; k < rows; k++)
                Unsafe.Add(ref first, k) -= scaled * own.Lane(k);
            own = scaled;
        }
    }

    /// <summary>Turns t into t L⁻ᵀ, with this as L.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Eliminate(ref Tile t)
    {
        var t0 = t[0];
        var t1 = t[1] = t[1] - (t0 * At(1, 0));
        var t2 = t[2] = t[2] - (t0 * At(2, 0)) - (t1 * At(2, 1));
        var t3 = t[3] = t[3] - (t0 * At(3, 0)) - (t1 * At(3, 1)) - (t2 * At(3, 2));
        var t4 = t[4] = t[4] - (t0 * At(4, 0)) - (t1 * At(4, 1)) - (t2 * At(4, 2)) - (t3 * At(4, 3));
        var t5 = t[5] = t[5] - (t0 * At(5, 0)) - (t1 * At(5, 1)) - (t2 * At(5, 2)) - (t3 * At(5, 3)) - (t4 * At(5, 4));
        var t6 = t[6] = t[6] - (t0 * At(6, 0)) - (t1 * At(6, 1)) - (t2 * At(6, 2)) - (t3 * At(6, 3)) - (t4 * At(6, 4)) - (t5 * At(6, 5));
        t[7] = t[7] - (t0 * At(7, 0)) - (t1 * At(7, 1)) - (t2 * At(7, 2)) - (t3 * At(7, 3)) - (t4 * At(7, 4)) - (t5 * At(7, 5))
            - (t6 * At(7, 6));
    }

    /// <summary>L⁻¹ y, with this as L.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes Forward(ref Lanes y)
    {
        var y0 = y.Lane(0);
        var y1 = y.Lane(1) - (y0 * At(1, 0));
        var y2 = y.Lane(2) - (y0 * At(2, 0)) - (y1 * At(2, 1));
        var y3 = y.Lane(3) - (y0 * At(3, 0)) - (y1 * At(3, 1)) - (y2 * At(3, 2));
        var y4 = y.Lane(4) - (y0 * At(4, 0)) - (y1 * At(4, 1)) - (y2 * At(4, 2)) - (y3 * At(4, 3));
        var y5 = y.Lane(5) - (y0 * At(5, 0)) - (y1 * At(5, 1)) - (y2 * At(5, 2)) - (y3 * At(5, 3)) - (y4 * At(5, 4));
        var y6 = y.Lane(6) - (y0 * At(6, 0)) - (y1 * At(6, 1)) - (y2 * At(6, 2)) - (y3 * At(6, 3)) - (y4 * At(6, 4)) - (y5 * At(6, 5));
        var y7 = y.Lane(7) - (y0 * At(7, 0)) - (y1 * At(7, 1)) - (y2 * At(7, 2)) - (y3 * At(7, 3)) - (y4 * At(7, 4)) - (y5 * At(7, 5))
            - (y6 * At(7, 6));
        return Vector512.Create(y0, y1, y2, y3, y4, y5, y6, y7);
    }

    /// <summary>L⁻ᵀ y, with this as L.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes Backward(ref Lanes y)
    {
        var y7 = y.Lane(7);
        var y6 = y.Lane(6) - (y7 * At(7, 6));
        var y5 = y.Lane(5) - (y7 * At(7, 5)) - (y6 * At(6, 5));
        var y4 = y.Lane(4) - (y7 * At(7, 4)) - (y6 * At(6, 4)) - (y5 * At(5, 4));
        var y3 = y.Lane(3) - (y7 * At(7, 3)) - (y6 * At(6, 3)) - (y5 * At(5, 3)) - (y4 * At(4, 3));
        var y2 = y.Lane(2) - (y7 * At(7, 2)) - (y6 * At(6, 2)) - (y5 * At(5, 2)) - (y4 * At(4, 2)) - (y3 * At(3, 2));
        var y1 = y.Lane(1) - (y7 * At(7, 1)) - (y6 * At(6, 1)) - (y5 * At(5, 1)) - (y4 * At(4, 1)) - (y3 * At(3, 1)) - (y2 * At(2, 1));
        var y0 = y.Lane(0) - (y7 * At(7, 0)) - (y6 * At(6, 0)) - (y5 * At(5, 0)) - (y4 * At(4, 0)) - (y3 * At(3, 0)) - (y2 * At(2, 0))
            - (y1 * At(1, 0));
        return Vector512.Create(y0, y1, y2, y3, y4, y5, y6, y7);
    }

    // Without 512-bit vectors, a product with a plain number spreads that number once for each half.
    [MethodImpl(AggressiveInlining)]
    private readonly Lanes Term(ref Lanes v, int column) => this[column] * Vector512.Create(v.Lane(column));

    [UnscopedRef]
    [MethodImpl(AggressiveInlining)]
    private ref Vector<double> From(nint row, nint column) => ref Unsafe.As<double, Vector<double>>(ref At(row, column));
}
