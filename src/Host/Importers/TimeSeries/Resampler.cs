using Microgrids.Domain.Time;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Averages finer data over a run's steps, and holds coarser data. Only gaps and repeats within the run count.</summary>
internal sealed class Resampler(RawSeries raw, Timeline timeline)
{
    private readonly long runStart = timeline.Start.ToUnixTimeSeconds();
    private readonly long stepSeconds = 60L * timeline.StepMinutes;
    private readonly double[] means = new double[timeline.Steps];

    /// <summary>How the user can fill a gap. It follows the refusal of one.</summary>
    public string GapAdvice { get; init; } = "fill-gaps = hold, linear or zero would fill it";

    private long RunEnd => runStart + (stepSeconds * means.Length);

    public double[] Means(GapFilling filling, List<string> warnings)
    {
        var (first, last) = (raw.Readings[0], raw.Readings[^1]);
        if (first.Start > runStart)
            throw new InputException($"{first.Place}: the series starts at {Label(first.Start)}, after the run does at {Label(runStart)}");
        if (last.End < RunEnd)
            throw new InputException($"{last.Place}: the series ends at {Label(last.End)}, before the run does at {Label(RunEnd)}");

        var faults = SeriesFaults.Find(raw, timeline.Zone).Where(fault => fault.Start < RunEnd && fault.End > runStart).ToList();
        var refused = faults.FindAll(fault => !fault.IsGap || filling == GapFilling.None);
        if (refused.Count > 0)
            throw new InputException(SeriesFaults.Describe(refused, $"; {GapAdvice}"));
        foreach (var reading in raw.Values())
            Add(reading.Start, reading.End, (_, _) => reading.Value);
        foreach (var gap in faults)
            Add(gap.Start, gap.End, GapFiller.MeansIn(gap, filling));
        if (faults.Count > 0)
            warnings.Add(GapFiller.Report(faults, faults.Sum(gap => Math.Min(gap.End, RunEnd) - Math.Max(gap.Start, runStart))));
        return means;
    }

    private void Add(long start, long end, Func<long, long, double> meanBetween)
    {
        for (var from = Math.Max(start, runStart); from < Math.Min(end, RunEnd);)
        {
            var step = (from - runStart) / stepSeconds;
            var to = Math.Min(end, runStart + ((step + 1) * stepSeconds));
            means[step] += meanBetween(from, to) * ((double)(to - from) / stepSeconds);
            from = to;
        }
    }

    private string Label(long unixSeconds) => RawSeries.Label(unixSeconds, timeline.Zone);
}
