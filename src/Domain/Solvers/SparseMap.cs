using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using static Microgrids.Domain.Solvers.Unchecked;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// The pattern of a sparse matrix, laid out for products with vectors. Its rows are sorted by length and cut into slices of four,
/// which are summed side by side. Coefficients of zero pad the shorter rows of a slice.
/// </summary>
internal sealed class SparseMap
{
    private const int Width = 4;
    private readonly int[] rows, columns, sliceEnds;

    /// <param name="rowOf">With <paramref name="columnOf"/>, where each term stands.</param>
    /// <param name="placeOfRow">Where each row's sum goes in a product, if not in their order.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SparseMap(int rowCount, ReadOnlySpan<int> rowOf, ReadOnlySpan<int> columnOf, List<int>? placeOfRow = null)
    {
        var lengths = new int[rowCount];
        foreach (var row in rowOf)
            lengths[row]++;
        rows = ByLength(lengths);
        sliceEnds = new int[rows.Length / Width];
        var free = new int[rowCount];
        var filled = 0;
        for (var slice = 0; slice < sliceEnds.Length; slice++)
        {
            for (var lane = 0; lane < Width; lane++)
                free[rows[(slice * Width) + lane]] = filled + lane;
            sliceEnds[slice] = filled += Width * lengths[rows[((slice + 1) * Width) - 1]];
        }

        columns = new int[filled];
        PlaceOfTerm = new int[rowOf.Length];
        for (var term = 0; term < rowOf.Length; term++)
        {
            columns[PlaceOfTerm[term] = free[rowOf[term]]] = columnOf[term];
            free[rowOf[term]] += Width;
        }
        for (var k = 0; k < rows.Length && placeOfRow is not null; k++)
            rows[k] = placeOfRow[rows[k]];
    }

    /// <summary>How many coefficients <see cref="Multiply"/> takes.</summary>
    public int Size => columns.Length;

    /// <summary>By term, where its coefficient stands among those.</summary>
    public int[] PlaceOfTerm { get; }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Multiply(double[] coefficients, double[] vector, Span<double> result)
    {
        ref var product = ref MemoryMarshal.GetReference(result);
        ref var factors = ref At(coefficients, 0);
        ref var x = ref At(vector, 0);
        ref var from = ref At(columns, 0);
        ref var to = ref At(rows, 0);
        nint e = 0;
        foreach (nint end in sliceEnds)
        {
            var sum = Vector256<double>.Zero;
            for (; e < end; e += Width)
            {
                sum += Vector256.LoadUnsafe(ref factors, (nuint)e) * Vector256.Create(
                    Unsafe.Add(ref x, Unsafe.Add(ref from, e)), Unsafe.Add(ref x, Unsafe.Add(ref from, e + 1)),
                    Unsafe.Add(ref x, Unsafe.Add(ref from, e + 2)), Unsafe.Add(ref x, Unsafe.Add(ref from, e + 3)));
            }

            Unsafe.Add(ref product, to) = sum[0];
            Unsafe.Add(ref product, Unsafe.Add(ref to, 1)) = sum[1];
            Unsafe.Add(ref product, Unsafe.Add(ref to, 2)) = sum[2];
            Unsafe.Add(ref product, Unsafe.Add(ref to, 3)) = sum[3];
            to = ref Unsafe.Add(ref to, Width);
        }
    }

    // A counting sort. Row 0 fills up the first slice; its own place comes later, and so has the last word.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] ByLength(int[] lengths)
    {
        var sorted = new int[(lengths.Length + Width - 1) / Width * Width];
        var next = new int[lengths.Length == 0 ? 1 : lengths.Max() + 2];
        next[0] = sorted.Length - lengths.Length;
        foreach (var length in lengths)
            next[length + 1]++;
        for (var length = 1; length < next.Length; length++)
            next[length] += next[length - 1];
        for (var row = 0; row < lengths.Length; row++)
            sorted[next[lengths[row]]++] = row;
        return sorted;
    }
}
