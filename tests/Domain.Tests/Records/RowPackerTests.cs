using CsCheck;
using Microgrids.Domain.Records;

namespace Microgrids.Domain.Tests.Records;

public sealed class RowPackerTests
{
    private static readonly double[] Odd =
        [0.0, -0.0, double.PositiveInfinity, double.NegativeInfinity, double.NaN, double.Epsilon, double.MaxValue, 0.1];

    private static readonly Gen<double> Number = Gen.OneOf(
        Gen.Long.Select(BitConverter.Int64BitsToDouble),
        Gen.Select(Gen.Int[-5000, 5000], Gen.Int[-12, -9], (multiple, exponent) => Math.ScaleB(multiple, exponent)),
        Gen.Int[0, Odd.Length - 1].Select(k => Odd[k]));

    [Fact]
    public void Any_rows_come_back_bit_for_bit() => Gen.Select(Number, Number).Array[0, 4].Sample(
        pairs =>
        {
            double[] earlier = [.. pairs.Select(pair => pair.Item1)], later = [.. pairs.Select(pair => pair.Item2)];
            var packer = RowPacker.Begin();
            packer.Add(earlier);
            packer.Add(later, earlier);

            var unpacker = new RowUnpacker(packer.Finish());

            Assert.Equal(earlier.Select(BitConverter.DoubleToInt64Bits), unpacker.Next().Select(BitConverter.DoubleToInt64Bits));
            Assert.Equal(later.Select(BitConverter.DoubleToInt64Bits), unpacker.Next(earlier).Select(BitConverter.DoubleToInt64Bits));
        },
        seed: "0000000000a1", iter: 20_000, threads: 1);

    // Four numbers; quarters, so a head of −2 − 64; a shift of 1; the differences 1, 2 × 1, 2 × −2 and 0. Then a row that has not changed.
    [Fact]
    public void Rounded_numbers_take_a_byte_each()
    {
        double[] row = [0.25, 0.75, -0.25, -0.25];
        var packer = RowPacker.Begin();

        packer.Add(row);
        packer.Add([.. row], row);

        Assert.Equal([8, 0x83, 1, 2, 2, 2, 3, 0, 0], packer.Finish());
    }

    [Fact]
    public void A_row_that_is_cut_short_is_refused() => Assert.Throws<InvalidDataException>(() => new RowUnpacker([8, 0x83, 1, 2]).Next());
}
