namespace Microgrids.Host.Importers.Tables;

/// <summary>Nearly every cell of a large table is a short number such as -12.345, which this reads several times as fast.</summary>
internal static class PlainNumber
{
    // So many digits and their power of ten are both exact, and their quotient is then the nearest double.
    private const int MostDigits = 15;

    /// <summary>False for any other form, which may be a number all the same.</summary>
    public static bool TryParse(ReadOnlySpan<char> text, char mark, out double number)
    {
        number = double.NaN;
        var unsigned = text is ['-', ..] ? text[1..] : text;
        if (unsigned.Length > MostDigits || unsigned is not [>= '0' and <= '9', ..])
            return false;
        long digits = 0, divisor = 0;
        foreach (var letter in unsigned)
        {
            if (char.IsAsciiDigit(letter))
            {
                digits = (10 * digits) + letter - '0';
                divisor *= 10;
            }
            else if (letter == mark && divisor == 0)
            {
                divisor = 1;
            }
            else
            {
                return false;
            }
        }
        number = (unsigned.Length < text.Length ? -1.0 : 1) * digits / Math.Max(1, divisor);
        return true;
    }
}
