using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>A buffer of vectors that starts at a line of the cache. A vector across two lines takes twice as long to load.</summary>
internal sealed class Aligned<T>
    where T : struct
{
    private const int LineBytes = 64, PerLine = LineBytes / sizeof(double);
    private double[] numbers = [];
    private int first, count;

    public Span<T> Span => MemoryMarshal.Cast<double, T>(numbers.AsSpan(first, count));

    /// <summary>It may then hold anything.</summary>
    public void Resize(int length)
    {
        count = checked(length * (Unsafe.SizeOf<T>() / sizeof(double)));
        if (numbers.Length < count + PerLine)
        {
            numbers = GC.AllocateUninitializedArray<double>(count + (count / 8) + PerLine, pinned: true);
            first = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(numbers, 0) & (LineBytes - 1)) / sizeof(double);
        }
    }
}
