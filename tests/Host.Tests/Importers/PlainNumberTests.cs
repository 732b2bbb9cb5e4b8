using System.Globalization;
using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Tests.Importers;

public sealed class PlainNumberTests
{
    [Fact]
    public void A_short_number_is_read_to_the_same_bits_as_the_framework_reads_it()
    {
        var random = new Random(1);
        string Digits(int count) => random.GetString("0123456789", count);
        for (var i = 0; i < 20_000; i++)
        {
            var whole = random.Next(1, 15);
            var text = $"{(i % 2 == 0 ? "-" : "")}{Digits(whole)}{(i % 5 == 0 ? "" : "." + Digits(random.Next(15 - whole)))}";
            var expected = double.Parse(text, CultureInfo.InvariantCulture);

            Assert.True(PlainNumber.TryParse(text, '.', out var number), text);
            Assert.Equal(BitConverter.DoubleToInt64Bits(expected), BitConverter.DoubleToInt64Bits(number));
        }
    }

    [Theory]
    [InlineData("")]
    [InlineData("-")]
    [InlineData(".")]
    [InlineData("1.2.3")]
    [InlineData("1,234")]
    [InlineData("1e3")]
    [InlineData("12-")]
    [InlineData("0.12345678901234567")]
    public void Any_other_form_is_left_to_the_full_reader(string text) => Assert.False(PlainNumber.TryParse(text, '.', out _));
}
