using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Turns a file's local times into UTC, in the file's order. Both are seconds since 1970.</summary>
/// <param name="isZoneFixed">Whether the file's format prescribes the zone, so that the user's setting has no effect.</param>
internal sealed class WallClock(DateTimeZone zone, bool isZoneFixed = false)
{
    private static readonly LocalDateTime Epoch = new(1970, 1, 1, 0, 0);
    private readonly HashSet<long> taken = [];
    private (long From, long To, int Offset) steadyOffsetSpan;
    private long previousLocal = long.MinValue;
    private long notBefore = long.MinValue;

    /// <summary>
    /// The moment of the next row's stamp, or null where a clock change skips it. A time that occurs twice is taken in order.
    /// </summary>
    public long? Next(long local, Stamps stamps)
    {
        var moment = FarFromAChange(local) ?? NearAChange(local, stamps);
        // A file that is sorted by local time alternates between the two passes of the hour.
        notBefore = local == previousLocal ? long.MinValue : moment ?? notBefore;
        previousLocal = local;
        return moment;
    }

    /// <summary>The first moment after a start at which the clock shows a time.</summary>
    public long? EndAfter(long start, long local) => FarFromAChange(local) is { } only
        ? only > start ? only : null
        : Moments(local, Stamps.End).Where(moment => moment > start).Cast<long?>().FirstOrDefault();

    public long StartOfDay(int dayNumber) => zone.AtStartOfDay(Epoch.Date.PlusDays(dayNumber)).ToInstant().ToUnixTimeSeconds();

    public long LengthOfDay(int dayNumber) => StartOfDay(dayNumber + 1) - StartOfDay(dayNumber);

    /// <summary>The moment of a time whose pass through the repeated hour is known, or null where a clock change skips it.</summary>
    public long? InPass(long local, Stamps stamps, bool isSecond) =>
        FarFromAChange(local) ?? (Moments(local, stamps) is [_, ..] moments ? moments[isSecond ? ^1 : 0] : null);

    /// <summary>The moment of the next clock change. There must be one.</summary>
    public long ChangeAfter(long moment) => zone.GetZoneInterval(Instant.FromUnixTimeSeconds(moment)).End.ToUnixTimeSeconds();

    public bool IsNearAChange(long local) => FarFromAChange(local) is null;

    /// <summary>The refusal of a time that a clock change skips.</summary>
    public string Lacks(string time) => $"{time} does not exist in {zone.Id}; " + (isZoneFixed
        ? "files of this format are always in that zone, so correct the time or delete its values"
        : "set zone to the file's own, or to one such as UTC or UTC+01 if it keeps no summer time");

    private long? NearAChange(long local, Stamps stamps)
    {
        var moments = Moments(local, stamps);
        if (moments.Count == 0)
            return null;
        var moment = moments.FirstOrDefault(moment => moment > notBefore && !taken.Contains(moment), moments[^1]);
        taken.Add(moment);
        return moment;
    }

    /// <summary>An interval that ends as the clock changes may be stamped by the old clock or by the new one.</summary>
    private List<long> Moments(long local, Stamps stamps) =>
        [.. Map(local).Concat(stamps == Stamps.End ? Map(local - 1).Select(moment => moment + 1) : []).Distinct().Order()];

    private IEnumerable<long> Map(long local)
    {
        var mapping = zone.MapLocal(Epoch.PlusSeconds(local));
        return new[] { mapping.EarlyInterval, mapping.LateInterval }.Take(mapping.Count)
            .Select(interval => local - interval.WallOffset.Seconds);
    }

    /// <summary>The moment of a time that is more than a day from any clock change, as nearly all are.</summary>
    private long? FarFromAChange(long local)
    {
        if (local <= steadyOffsetSpan.From || local >= steadyOffsetSpan.To)
        {
            var interval = zone.GetZoneInterval(Instant.FromUnixTimeSeconds(local));
            steadyOffsetSpan = (
                interval.HasStart ? interval.Start.ToUnixTimeSeconds() + NodaConstants.SecondsPerDay : long.MinValue,
                interval.HasEnd ? interval.End.ToUnixTimeSeconds() - NodaConstants.SecondsPerDay : long.MaxValue,
                interval.WallOffset.Seconds);
        }
        return local > steadyOffsetSpan.From && local < steadyOffsetSpan.To ? local - steadyOffsetSpan.Offset : null;
    }
}
