using System.Globalization;
using System.Text.RegularExpressions;
using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>
/// Reads the dates, times and intervals of one cell. The parsers of .NET and Noda Time need the format beforehand,
/// or else guess the order of day and month cell by cell.
/// </summary>
internal ref partial struct TimeScanner(ReadOnlySpan<char> text, bool dashStartsEnd)
{
    private const int Hour = NodaConstants.SecondsPerHour;
    private static readonly string[][] MonthNames =
    [
        .. "jan|feb fév|mar mär mrz|apr avr|may mai|jun juin|jul juil|aug aoû|sep|oct okt|nov|dec dez déc".Split('|')
            .Select(names => names.Split(' ')),
    ];

    private ReadOnlySpan<char> rest = text;

    /// <param name="dashStartsEnd">Whether "00:00-01:00" is an interval, rather than a time with an offset.</param>
    public static WrittenSpan? Parse(ReadOnlySpan<char> text, bool dashStartsEnd = false)
    {
        // Web pages part a time's words with spaces that do not break.
        if (text.ContainsAny('\u00A0', '\u202F'))
            text = text.ToString().Replace('\u00A0', ' ').Replace('\u202F', ' ');
        var scanner = new TimeScanner(text.TrimStart('\''), dashStartsEnd);
        if (scanner.Time() is not { } stamp)
            return null;
        if (scanner.rest.IsWhiteSpace())
            return new WrittenSpan(stamp, null);
        scanner.SkipAny(" ");
        var hasSeparator = scanner.Skip("-") || scanner.Skip("–") || scanner.Skip("/") || scanner.Skip("to") || scanner.Skip("bis");
        scanner.SkipAny(" ");
        return hasSeparator && scanner.Time() is { } end && scanner.rest.IsEmpty ? new WrittenSpan(stamp, end) : null;
    }

    public static WrittenDate? ParseDate(ReadOnlySpan<char> text, bool daysFrom1904 = false) =>
        (Parse(text) ?? ParseCount(text, daysFrom1904))?.Stamp.Date;

    /// <summary>A time such as 2024061400 that another program took for a number, and saved as 2024061400.0 or 2,024,061,400.</summary>
    public static WrittenSpan? ParseDigits(ReadOnlySpan<char> text) =>
        NumberText.TryParse(text, NumberText.MarkOf(text) ?? DecimalMark.Point, out var number) && double.IsInteger(number) && number > 0
            ? Parse(number.ToString("F0", CultureInfo.InvariantCulture))
            : null;

    /// <summary>A spreadsheet's count of days, or Unix seconds or milliseconds.</summary>
    public static WrittenSpan? ParseCount(ReadOnlySpan<char> text, bool daysFrom1904)
    {
        if (!NumberText.TryParse(text, text.Contains(',') ? DecimalMark.Comma : DecimalMark.Point, out var count))
            return null;
        // A count of days is often saved with too few decimals for its seconds.
        var dayZero = new LocalDateTime(1899, 12, 30, 0, 0).PlusDays(daysFrom1904 ? Workbook.DaysFrom1900To1904 : 0);
        var (time, offset) = count switch
        {
            > 20_000 and < 80_000 => (dayZero.PlusMinutes((long)Math.Round(count * NodaConstants.MinutesPerDay)), null),
            > 3e8 and < 5e9 => (Instant.FromUnixTimeSeconds((long)count).InUtc().LocalDateTime, 0),
            > 3e11 and < 5e12 => (Instant.FromUnixTimeMilliseconds((long)count).InUtc().LocalDateTime, 0),
            _ => ((LocalDateTime?)null, (int?)null),
        };
        return time is { } at
            ? new WrittenSpan(new WrittenTime(WrittenDate.Of(at.Date), (int)(at.NanosecondOfDay / 1_000_000_000), offset), null)
            : null;
    }

    private WrittenTime? Time()
    {
        var start = rest;
        if (Clock(afterDate: false) is { } clockAlone)
            return new WrittenTime(null, clockAlone, Offset());
        rest = start;
        if (Date() is not { } date)
            return null;
        var afterDate = rest;
        SkipAny("Tt ,:_");
        if (Clock(afterDate: true) is { } clock)
            return new WrittenTime(date, clock, Offset());
        rest = afterDate;
        return new WrittenTime(date, null, null);
    }

    private WrittenDate? Date()
    {
        if (rest is [var letter, ..] && char.IsLetter(letter) && MonthOf(rest) is null)
            SkipWeekday();
        if (CountDigits() is 8 or 10 or 12 or 14)
            return new WrittenDate(Digits(4), Digits(2), Digits(2)) is var packed && packed.DayNumber(default) is not null ? packed : null;
        var first = DatePart();
        var separator = rest.IsEmpty ? ' ' : rest[0];
        var second = SkipAny("-/. ") ? DatePart() : default;
        var third = SkipAny("-/., ") ? DatePart() : default;
        var year = third.Digits == 4 ? third.Value : third.Value + (third.Value < 70 ? 2000 : 1900);
        return (first.Digits, second.Digits, third.Digits) switch
        {
            (4, 1 or 2 or -1, 1 or 2) => new WrittenDate(first.Value, second.Value, third.Value),
            (1 or 2, -1, 2 or 4) => new WrittenDate(year, second.Value, first.Value),
            (-1, 1 or 2, 2 or 4) => new WrittenDate(year, first.Value, second.Value),
            (1 or 2, 1 or 2, 2 or 4) when separator != ' ' => new WrittenDate(year, second.Value, first.Value, separator),
            _ => null,
        };
    }

    /// <summary>A number and how many digits it has, or a month's name and −1.</summary>
    private (int Value, int Digits) DatePart()
    {
        if (CountDigits() is > 0 and <= 4 and var count)
        {
            var number = Digits(count);
            _ = Skip("st") || Skip("nd") || Skip("rd") || Skip("th");
            return (number, count);
        }
        return MonthOf(Letters()) is { } month ? (month, -1) : default;
    }

    private int? Clock(bool afterDate)
    {
        var count = CountDigits();
        if (count is not (1 or 2) && !(afterDate && count is 4 or 6))
            return null;
        var hour = Digits(Math.Min(2, count));
        var hasMinutes = count > 2 || SkipBeforeTwoDigits(':') || (afterDate && SkipBeforeTwoDigits('.'));
        var minute = hasMinutes ? Digits(2) : 0;
        var second = count == 6 || SkipBeforeTwoDigits(':') || (afterDate && SkipBeforeTwoDigits('.')) ? Digits(2) : 0;
        var roundsUp = rest is ['.' or ',', >= '5' and <= '9', ..];
        if (hasMinutes && rest is ['.' or ',', >= '0' and <= '9', ..])
            rest = rest[1..].TrimStart("0123456789");
        var afterDigits = rest;
        SkipAny(" ");
        int? half = Skip("AM") || Skip("a.m.") ? 0 : Skip("PM") || Skip("p.m.") ? 12 : null;
        // ERCOT writes DST after the second of two equal times, which their order tells as well.
        if (half is null && !Skip("Uhr") && !Skip("DST"))
            rest = afterDigits;
        var seconds = (((hour % 12) + half ?? hour) * Hour) + (minute * 60) + second + (roundsUp ? 1 : 0);
        var valid = minute < 60 && second < 60 && seconds <= 24 * Hour && (half is null ? hasMinutes || afterDate : hour <= 12);
        return valid ? seconds : null;
    }

    private int? Offset()
    {
        var start = rest;
        if (Skip("Z"))
            return 0;
        var spaced = SkipAny(" (");
        var name = Letters();
        var named = Zones.OffsetSecondsOf(name);
        var afterName = rest;
        // An offset also settles a name with several meanings, such as CST.
        var takesOffset = name.IsEmpty
            ? start[..^rest.Length].IsWhiteSpace()
            : named is not null || (name.Length is >= 3 and <= 5 && !name.ContainsAnyExceptInRange('A', 'Z'));
        var startsEnd = dashStartsEnd && !spaced && rest is ['-', ..];
        SkipAny(" ");
        if (takesOffset && !startsEnd && SignedOffset() is { } offset && (named is null or 0 || named == offset))
        {
            named = offset;
            afterName = rest.IsEmpty || ClosingZoneName().IsMatch(rest) ? [] : rest;
        }
        rest = named is null ? start : afterName.TrimStart(')');
        return named;
    }

    private int? SignedOffset()
    {
        if (rest is not ['+' or '-' or '−', >= '0' and <= '9', ..])
            return null;
        var sign = rest[0] == '+' ? 1 : -1;
        rest = rest[1..];
        var count = CountDigits();
        var hours = Digits(Math.Min(2, count));
        var minutes = count == 4 || SkipBeforeTwoDigits(':') ? Digits(2) : 0;
        var isValid = hours <= 14 && minutes < 60 && rest is [] or [' ' or ')' or '/' or '[', ..];
        return isValid ? sign * ((hours * Hour) + (minutes * 60)) : null;
    }

    [GeneratedRegex(@"^\)? ?(\[.*\]|\(.*\)|[A-Z]{3,5}|[A-Za-z]+/[\w/+-]+)$")]
    private static partial Regex ClosingZoneName();

    private static int? MonthOf(ReadOnlySpan<char> word)
    {
        for (var month = 0; month < MonthNames.Length; month++)
        {
            foreach (var name in MonthNames[month])
            {
                if (word.StartsWith(name, StringComparison.OrdinalIgnoreCase))
                    return month + 1;
            }
        }
        return null;
    }

    private void SkipWeekday()
    {
        Letters();
        if (!SkipAny("., "))
            rest = [];
    }

    private ReadOnlySpan<char> Letters()
    {
        var count = 0;
        while (count < rest.Length && char.IsLetter(rest[count]))
            count++;
        var word = rest[..count];
        rest = rest[count..];
        return word;
    }

    private readonly int CountDigits()
    {
        var count = 0;
        while (count < rest.Length && char.IsAsciiDigit(rest[count]))
            count++;
        return count;
    }

    private int Digits(int count)
    {
        var number = int.Parse(rest[..count], NumberStyles.None, CultureInfo.InvariantCulture);
        rest = rest[count..];
        return number;
    }

    private bool SkipBeforeTwoDigits(char sign) =>
        rest is [var first, >= '0' and <= '9', >= '0' and <= '9', ..] && first == sign && Skip([sign]);

    private bool Skip(scoped ReadOnlySpan<char> word)
    {
        var found = rest.StartsWith(word, StringComparison.OrdinalIgnoreCase);
        rest = found ? rest[word.Length..] : rest;
        return found;
    }

    private bool SkipAny(string signs)
    {
        var length = rest.Length;
        rest = rest.TrimStart(signs);
        return rest.Length < length;
    }
}
