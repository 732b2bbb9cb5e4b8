using System.Globalization;

namespace Microgrids.Host.Importers.Tables;

internal enum DecimalMark
{
    Point,
    Comma,
}

/// <summary>Numbers as people write them: 1234.5, 1.234,5, 1 234,5, 1'234.5, €12 or (12). Thousands must stand in threes.</summary>
internal static class NumberText
{
    private const int LongestNumber = 64;
    private const NumberStyles Plain = NumberStyles.AllowLeadingSign | NumberStyles.AllowTrailingSign | NumberStyles.AllowParentheses
        | NumberStyles.AllowDecimalPoint | NumberStyles.AllowExponent;
    private const string Currencies = "$€£¥";

    public static bool TryParse(ReadOnlySpan<char> text, DecimalMark mark, out double number)
    {
        if (PlainNumber.TryParse(text, mark == DecimalMark.Point ? '.' : ',', out number))
            return true;
        if (text.Length > LongestNumber)
            return false;
        Span<char> plain = stackalloc char[text.Length];
        var length = 0;
        var digitsInGroup = 0;
        var hasThousands = false;
        var inWholePart = true;
        foreach (var written in text.Trim(Currencies).Trim())
        {
            // East Asian keyboards have a wide form of each ASCII letter.
            var letter = written is >= '！' and <= '～' ? (char)(written - '！' + '!') : written;
            if (length == 1 && plain[0] is '-' or '(' && Currencies.Contains(letter))
                continue;
            if (letter == (mark == DecimalMark.Point ? ',' : '.') || letter is ' ' or '\u00A0' or '\u202F' or '\'' or '’')
            {
                if (!inWholePart || (hasThousands ? digitsInGroup != 3 : digitsInGroup is 0 or > 3 || plain[length - digitsInGroup] == '0'))
                    return false;
                digitsInGroup = 0;
                hasThousands = true;
                continue;
            }
            digitsInGroup += inWholePart && char.IsAsciiDigit(letter) ? 1 : 0;
            inWholePart &= letter is not ('.' or ',' or 'e' or 'E');
            plain[length++] = letter switch { ',' => '.', '−' => '-', _ => letter };
        }
        return (!hasThousands || (digitsInGroup == 3 && !text.ContainsAny('e', 'E')))
            && double.TryParse(plain[..length], Plain, CultureInfo.InvariantCulture, out number) && double.IsFinite(number);
    }

    /// <summary>Whether the text is a number under either mark.</summary>
    public static bool IsNumber(ReadOnlySpan<char> text) =>
        TryParse(text, DecimalMark.Point, out _) || TryParse(text, DecimalMark.Comma, out _);

    /// <summary>The only mark under which the text is a number, if there is just one.</summary>
    public static DecimalMark? MarkOf(ReadOnlySpan<char> text) =>
        (TryParse(text, DecimalMark.Point, out _), TryParse(text, DecimalMark.Comma, out _)) switch
        {
            (true, false) => DecimalMark.Point,
            (false, true) => DecimalMark.Comma,
            _ => null,
        };

    public static bool IsAmbiguous(ReadOnlySpan<char> text) =>
        TryParse(text, DecimalMark.Point, out var withPoint) && TryParse(text, DecimalMark.Comma, out var withComma)
            && withPoint != withComma;
}
