namespace Microgrids.Domain.Records;

/// <summary>Reads what a <see cref="RowPacker"/> wrote, in the same order.</summary>
/// <exception cref="InvalidDataException">The bytes end too soon.</exception>
internal sealed class RowUnpacker(byte[] bytes)
{
    private int position;

    public double[] Next() => Next(checked((int)Read()), null);

    public double[] Next(double[] earlier) => Next(earlier.Length, earlier);

    private double[] Next(int count, double[]? earlier)
    {
        var head = (int)Read();
        if (head == 0)
            return earlier ?? new double[count];
        var row = new double[count];
        var unit = Math.ScaleB(1, head + RowPacker.ExponentOffset);
        var laterShift = (int)Read();
        for (var i = 0; i < count; i++)
        {
            var multiple = Read() << (i > 0 ? laterShift : 0);
            var known = RowPacker.Known(row, earlier, i);
            row[i] = head < 0 ? known + (multiple * unit)
                : BitConverter.Int64BitsToDouble(BitConverter.DoubleToInt64Bits(known) + (multiple << (head - 1)));
        }
        return row;
    }

    private long Read()
    {
        var zigzag = 0UL;
        for (var shift = 0; position < bytes.Length; shift += 7)
        {
            zigzag |= (bytes[position] & 0x7FUL) << shift;
            if (bytes[position++] < 0x80)
                return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
        }
        throw new InvalidDataException("a row of numbers is cut short");
    }
}
