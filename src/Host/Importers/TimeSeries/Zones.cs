using System.Globalization;
using System.Text.RegularExpressions;
using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Time zones by the names that users and portals give them.</summary>
internal static partial class Zones
{
    /// <summary>Abbreviations with one meaning in power markets, in hours. CST and IST have several, and are left to the user.</summary>
    private static readonly Dictionary<string, double> Abbreviations = new[]
    {
        (0, "UTC GMT WET"), (1, "CET MEZ WEST BST"), (2, "CEST MESZ EET"), (3, "EEST"),
        (8, "AWST"), (9, "JST"), (9.5, "ACST"), (10, "AEST"), (10.5, "ACDT"), (11, "AEDT"), (12, "NZST"), (13, "NZDT"),
        (-4, "EDT"), (-5, "EST CDT"), (-6, "MDT"), (-7, "MST PDT"), (-8, "PST"),
    }.SelectMany(group => group.Item2.Split(' '), (group, name) => (name, group.Item1)).ToDictionary(StringComparer.OrdinalIgnoreCase);

    private static readonly Dictionary<string, string> ZonesWithSummerTime = new(StringComparer.OrdinalIgnoreCase)
    {
        ["CET"] = "Europe/Brussels",
        ["MEZ"] = "Europe/Berlin",
        ["EET"] = "Europe/Athens",
        ["WET"] = "Europe/Lisbon",
        ["GMT"] = "Europe/London",
        ["EST"] = "America/New_York",
        ["MST"] = "America/Denver",
        ["PST"] = "America/Los_Angeles",
        ["AEST"] = "Australia/Sydney",
    };

    public static int? OffsetSecondsOf(ReadOnlySpan<char> abbreviation) =>
        Abbreviations.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(abbreviation, out var hours) ? (int)(hours * 3600) : null;

    /// <summary>The zone that a time column's header names, or else a note above the table that speaks of its times.</summary>
    public static DateTimeZone? NamedInFile(string header, IReadOnlyList<string> notes, DateTimeZone? given)
    {
        var ofThisColumn = new Regex($@"(?<!\w){Regex.Escape(header)} in +(.*)");
        var phrases = notes.Select(note => ofThisColumn.Match(note)).Concat(notes.Select(note => AboutTimes().Match(note)))
            .Where(match => match.Success).Select(match => match.Groups[1].Value)
            .Concat(notes.Zip(notes.Skip(1), ZoneField))
            .Select(phrase => ZoneName().Match(phrase))
            .Where(name => name is { Success: true, Index: 0 });
        return ZoneName().Matches(header).Concat(phrases).Select(name => ZoneOf(name, given)).FirstOrDefault(zone => zone is not null);
    }

    public static DateTimeZone Named(string name)
    {
        var zones = DateTimeZoneProviders.Tzdb;
        if (zones.GetZoneOrNull(name) is { } zone)
            return zone;
        var nearest = zones.Ids.FirstOrDefault(id => id.EndsWith('/' + name, StringComparison.OrdinalIgnoreCase))
            ?? Wording.Nearest(name, zones.Ids);
        var remedy = nearest is null ? "give an IANA name, such as Europe/Berlin or UTC" : $"did you mean {nearest}?";
        throw new InputException($"{Wording.Quote(name)} is no time zone; {remedy}");
    }

    /// <summary>Weather services put a small table above the data, with the zone as a name or in hours.</summary>
    private static string ZoneField(string names, string values)
    {
        var column = Array.FindIndex(names.Split(',', ';', '\t'), name => ColumnNames.Key(name) == "timezone");
        var value = values.Split(',', ';', '\t').ElementAtOrDefault(column)?.Trim(' ', '"') ?? "";
        return double.TryParse(value, CultureInfo.InvariantCulture, out var hours) && Math.Abs(hours) <= 14
            ? $"UTC{Offset.FromSeconds((int)(hours * 60) * 60):m}"
            : value;
    }

    private static DateTimeZone? ZoneOf(Match name, DateTimeZone? given)
    {
        if (name.Groups["iana"].Success)
            return DateTimeZoneProviders.Tzdb.GetZoneOrNull(name.Value);
        var abbreviation = name.Groups["short"].Value.ToUpperInvariant();
        if (name.Groups["summer"].Success)
            return ZonesWithSummerTime.TryGetValue(abbreviation, out var id) ? Named(id) : null;
        if (OffsetSecondsOf(abbreviation) is not { } seconds)
            return null;
        if (abbreviation is "UTC" or "GMT")
        {
            int Part(string group) =>
                name.Groups[group].Success ? int.Parse(name.Groups["sign"].Value + name.Groups[group].Value, null) : 0;
            return Math.Abs(Part("hours")) > 14 ? null : DateTimeZone.ForOffset(Offset.FromHoursAndMinutes(Part("hours"), Part("minutes")));
        }
        // "CET" alone may or may not include summer time. A given zone with that standard time settles it.
        if (given?.GetZoneInterval(Instant.FromUtc(2024, 1, 1, 0, 0)).StandardOffset.Seconds == seconds)
            return given;
        return abbreviation is "CET" or "MEZ" or "EET" or "WET"
            ? Named(ZonesWithSummerTime[abbreviation])
            : DateTimeZone.ForOffset(Offset.FromSeconds(seconds));
    }

    [GeneratedRegex(@"(?:(?<![A-Za-z])|(?<=[a-z])(?=UTC|Utc))"
        + @"(?:(?<iana>(?:A[a-z]{3,9}|Europe|Pacific|Indian|Etc|US)(?:/[A-Za-z0-9_+-]{1,30}){1,2})"
        + @"|(?<short>[A-Z]{3,4}|[Uu]tc|gmt|cet)(?:[/_-](?<summer>[A-Z]{1,3}(?:ST|DT|SZ)|cest)"
        + @"| ?(?<sign>[+-]) ?(?<hours>[0-9]{1,2})(?::?(?<minutes>[0-5][0-9]))?)?)(?![A-Za-z])")]
    private static partial Regex ZoneName();

    [GeneratedRegex(@"(?:time[ _]?zone|zeitzone|\b(?:time(?:stamp)?s|zeiten|zeitangaben)(?: are| sind)?(?: given)?(?: in)?"
        + @"|^(?=\W?(?:UTC|GMT|CET)))\W{0,4}(.*)", RegexOptions.IgnoreCase)]
    private static partial Regex AboutTimes();
}
