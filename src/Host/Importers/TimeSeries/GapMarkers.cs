using System.Collections.Frozen;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Notices numbers such as −999, which loggers write for a missing value. They are kept, since a price can be just that.</summary>
internal static class GapMarkers
{
    private static readonly FrozenSet<double> Usual = new[]
    {
        99.9, 99.99, 999, 999.9, 999.99, 999.999, 8888, 9900, 9990, 9998, 9999, 9999.9, 9999.99, 99_999, 99_999.9, 99_999.99, 999_999,
        9_999_999, 99_999_999, 999_999_999, short.MaxValue, -(double)short.MinValue, ushort.MaxValue, int.MaxValue, -(double)int.MinValue,
        uint.MaxValue,
    }.SelectMany(marker => new[] { marker, -marker }).Append(-99).ToFrozenSet();

    /// <summary>A warning for each usual marker that lies outside the other values by more than half of their range.</summary>
    public static IEnumerable<string> Warnings(Reading[] readings)
    {
        var suspects = readings.Where(reading => Usual.Contains(reading.Value)).ToLookup(reading => reading.Value);
        if (suspects.Count == 0)
            return [];
        var others = readings.Select(reading => reading.Value).Where(value => !double.IsNaN(value) && !Usual.Contains(value)).ToList();
        var (least, most) = others.Count > 0 ? (others.Min(), others.Max()) : (0, double.MaxValue);
        return
            from marker in suspects
            where (marker.Key < 0 && least >= 0) || Math.Max(least - marker.Key, marker.Key - most) > (most - least) / 2
            let first = marker.First()
            select $"{first.Place}: {marker.Key} under {first.Column.Header} looks like a marker for missing data, but was read as a value "
                + $"({marker.Count():N0} in all); if it is one, set gap-marker to {marker.Key}";
    }
}
