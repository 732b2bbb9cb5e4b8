using System.Numerics;
using System.Runtime.CompilerServices;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Records;

/// <summary>
/// Rows of numbers without loss, in a byte or two for each number that was rounded and lies near a known one: that of an earlier row,
/// or else its own predecessor. A row is a head, a shift, and a whole number for each difference, all as protobuf's signed varints.
/// </summary>
/// <remarks>
/// A head of 0 says that nothing differs, and stands alone. From 1 to 64, the numbers' bit patterns differ by multiples of 2^(head − 1).
/// Below 0, their values differ by multiples of 2^(head + 64). All differences but the first are a further 2^shift times their number,
/// since later intervals are rounded more coarsely.
/// </remarks>
internal sealed class RowPacker
{
    internal const int ExponentOffset = 64;
    private const int MostBytesOfVarint = 10;

    [ThreadStatic]
    private static RowPacker? idle;

    private byte[] bytes = new byte[1024];
    private long[] multiples = [];
    private int length;

    /// <summary>An empty one. A thread has only this one, so it must be finished before the next is begun.</summary>
    public static RowPacker Begin()
    {
        idle ??= new RowPacker();
        idle.length = 0;
        return idle;
    }

    public byte[] Finish() => bytes[..length];

    /// <summary>A row by itself, after its length.</summary>
    public void Add(double[] row)
    {
        Reserve(1);
        Write(row.Length);
        Add(row, null);
    }

    /// <param name="earlier">Of the same length.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(double[] row, double[]? earlier)
    {
        Reserve(row.Length + 2);
        long anyBits = 0, widestBits = 0;
        var exponent = int.MaxValue;
        var largest = 0.0;
        var isExact = true;
        for (var i = 0; i < row.Length && row != earlier; i++)
        {
            var known = Known(row, earlier, i);
            var change = row[i] - known;
            var bits = Bits(row[i]) - Bits(known);
            anyBits |= bits;
            widestBits |= bits ^ (bits >> 63);
            isExact &= double.IsFinite(change) && Bits(known + (change + 0.0)) == Bits(row[i]);
            largest = double.MaxNative(largest, Math.Abs(change));
            if (change != 0)
                exponent = Math.Min(exponent, ExponentOfLastBit(change));
        }

        var shift = BitOperations.TrailingZeroCount(anyBits);
        var goesByValue = anyBits != 0 && isExact && exponent is > -1000 and < ExponentOffset
            && Math.ILogB(largest) - exponent < BitOperations.Log2((ulong)widestBits) - shift;
        Write(anyBits == 0 ? 0 : goesByValue ? exponent - ExponentOffset : shift + 1);
        if (anyBits == 0)
            return;

        Buffers.Clear(ref multiples, row.Length);
        var perUnit = goesByValue ? Math.ScaleB(1, -exponent) : 0;
        var laterBits = 0L;
        for (var i = 0; i < row.Length; i++)
        {
            var known = Known(row, earlier, i);
            multiples[i] = goesByValue ? (long)((row[i] - known) * perUnit) : (Bits(row[i]) - Bits(known)) >> shift;
            laterBits |= i > 0 ? multiples[i] : 0;
        }

        var laterShift = laterBits == 0 ? 0 : BitOperations.TrailingZeroCount(laterBits);
        Write(laterShift);
        Write(multiples[0]);
        for (var i = 1; i < row.Length; i++)
            Write(multiples[i] >> laterShift);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal static double Known(double[] row, double[]? earlier, int i) => earlier is not null ? earlier[i] : i > 0 ? row[i - 1] : 0;

    private static long Bits(double value) => BitConverter.DoubleToInt64Bits(value);

    private static int ExponentOfLastBit(double value) =>
        (int)((Bits(value) >> 52) & 0x7FF) - 1075 + BitOperations.TrailingZeroCount(Bits(value) | (1L << 52));

    private void Reserve(int varints)
    {
        if (length + (MostBytesOfVarint * varints) is var needed && needed > bytes.Length)
            Array.Resize(ref bytes, 2 * needed);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Write(long value)
    {
        var rest = (ulong)((value << 1) ^ (value >> 63));
        for (; rest >= 0x80; rest >>= 7)
            bytes[length++] = (byte)(rest | 0x80);
        bytes[length++] = (byte)rest;
    }
}
