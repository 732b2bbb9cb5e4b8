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
    public static DateTimeZone? NamedInFile(string header, Table table, DateTimeZone? given)
    {
        var notes = table.Notes;
        var ofThisColumn = new Regex($@"(?<!\w){Regex.Escape(header)} in +(.*)");
        var phrases = notes.Select(note => ofThisColumn.Match(note)).Concat(notes.Select(note => AboutTimes().Match(note)))
            .Where(match => match.Success).Select(match => match.Groups[1].Value)
            .Concat(table.NotesUnder("timezone").Take(1).Select(ZoneField))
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

    /// <summary>The zone at a fixed offset that a cell gives as a number of some unit, or null where it gives none.</summary>
    public static DateTimeZone? AtOffset(string cell, int unitSeconds) =>
        NumberText.TryParse(cell, NumberText.MarkOf(cell) ?? DecimalMark.Point, out var count) && Math.Abs(count * unitSeconds) <= 14 * 3600
            ? DateTimeZone.ForOffset(Offset.FromSeconds((int)Math.Round(count * unitSeconds / 60) * 60))
            : null;

    /// <summary>The zone's winter time, kept all year. In either hemisphere, that is the earlier of January's and July's.</summary>
    public static DateTimeZone StandardTimeOf(DateTimeZone zone, int year) => DateTimeZone.ForOffset(
        Offset.Min(zone.GetUtcOffset(Instant.FromUtc(year, 1, 1, 0, 0)), zone.GetUtcOffset(Instant.FromUtc(year, 7, 1, 0, 0))));

    /// <summary>A zone may be given by its name or in hours.</summary>
    private static string ZoneField(string cell) =>
        AtOffset(cell, NodaConstants.SecondsPerHour) is { } zone ? $"UTC{zone.MinOffset:m}" : cell;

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
