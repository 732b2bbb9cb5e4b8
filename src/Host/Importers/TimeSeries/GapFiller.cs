namespace Microgrids.Host.Importers.TimeSeries;

internal enum GapFilling
{
    None,
    Hold,
    Linear,
    Zero,
}

/// <summary>The values that stand in for missing ones.</summary>
internal static class GapFiller
{
    /// <summary>The mean between any two moments within a gap.</summary>
    public static Func<long, long, double> MeansIn(SeriesFault gap, GapFilling filling)
    {
        if (filling == GapFilling.Zero)
            return (_, _) => 0;
        if (gap.Before is not { } before || (filling == GapFilling.Linear && gap.After is null))
        {
            throw new InputException(
                $"{gap.Message}, and there is no value on {(gap.Before is null ? "its earlier" : "its later")} side to fill it from");
        }
        // The line runs between the middles of the neighbouring intervals.
        var slope = filling == GapFilling.Linear && gap.After is { } after
            ? (after.Value - before.Value) / (after.Start + after.End - before.Start - before.End)
            : 0;
        return (from, to) => before.Value + (slope * (from + to - before.Start - before.End));
    }

    /// <summary>A value for each interval that a series lacks: for rows without a number, and at its step for missing rows.</summary>
    public static List<(long Start, double Value)> Intervals(RawSeries raw, IEnumerable<SeriesFault> gaps, GapFilling filling)
    {
        var blankEnds = raw.Readings.Where(reading => double.IsNaN(reading.Value)).DistinctBy(reading => reading.Start)
            .ToDictionary(reading => reading.Start, reading => reading.End);
        var filled = new List<(long, double)>();
        foreach (var gap in gaps)
        {
            var meanBetween = MeansIn(gap, filling);
            var neighbour = gap.Before ?? raw.Readings[0];
            for (long start = gap.Start, end; start < gap.End; start = end)
            {
                end = Math.Min(gap.End, blankEnds.GetValueOrDefault(start, start + neighbour.End - neighbour.Start));
                filled.Add((start, meanBetween(start, end)));
                if (filled.Count > InputLimits.TableRows)
                    throw new InputException($"{gap.Message}, and filling it passes the limit of {InputLimits.TableRows:N0} rows");
            }
        }
        return filled;
    }

    /// <param name="seconds">How much of the gaps was filled.</param>
    public static string Report(IReadOnlyList<SeriesFault> gaps, long seconds) =>
        $"{gaps[0].Message}; fill-gaps filled {seconds / 3600.0:0.##} h in {gaps.Count} gap{(gaps.Count > 1 ? "s" : "")}";
}
