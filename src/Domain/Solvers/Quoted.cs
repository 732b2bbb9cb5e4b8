namespace Microgrids.Domain.Solvers;

/// <summary>Figures with no more binary digits than matter. The others would be noise, and most of a journal's size.</summary>
internal static class Quoted
{
    /// <summary>To the nearest multiple of the largest power of two within a step.</summary>
    public static double ToStep(double value, double step)
    {
        var powerOfTwo = BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(step) & -(1L << 52));
        return (Math.Round(value / powerOfTwo) * powerOfTwo) + 0.0;
    }

    /// <summary>A slope, to five bits: it steers the rounds, but not where they end.</summary>
    public static double Roughly(double value) => ToBits(value, 5);

    /// <summary>To a millionth, for a figure that is only checked, or that a later window replaces.</summary>
    public static double Closely(double value) => ToBits(value, 21);

    /// <summary>To two parts in a billion, for a figure that is only reported.</summary>
    public static double Finely(double value) => ToBits(value, 29);

    public static double ToBits(double value, int bits) =>
        BitConverter.Int64BitsToDouble((BitConverter.DoubleToInt64Bits(value) + (1L << (52 - bits))) & -(1L << (53 - bits)));
}
