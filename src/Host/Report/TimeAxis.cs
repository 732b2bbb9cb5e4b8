using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>A run's steps, gathered into points of <paramref name="Stride"/> steps so that a long run stays small.</summary>
/// <param name="OffsetMinutes">Of the first step from UTC. A chart keeps it throughout, so no hour is drawn twice.</param>
internal sealed record TimeAxis(long StartUnixMs, int OffsetMinutes, int StepMinutes, int Steps, int Stride)
{
    // A leap year by the hour.
    private const int MaxPoints = 8_784;
    private const int MaxValues = 400_000;

    public int Points => (Steps + Stride - 1) / Stride;

    public static TimeAxis Of(FinishedRun run)
    {
        using var rows = new CsvRows(run.Folder, Tables.Grid.Name);
        if (!rows.Next())
            throw rows.Damage("there are no steps");
        var start = rows.Time();
        var minutes = (int)Math.Round(rows.Number(rows.Column("hours")) * 60);
        return minutes > 0 && run["steps"] >= 1
            ? new TimeAxis(start.ToUnixTimeMilliseconds(), start.TotalOffsetMinutes, minutes, (int)run["steps"], 1)
            : throw rows.Damage("the steps have no length or no number");
    }

    /// <summary>The finest axis on which so many lines fit a page. Its points divide a day, or are whole days.</summary>
    public TimeAxis Fitting(int lines)
    {
        var maxPoints = Math.Clamp(MaxValues / Math.Max(1, lines), 1, MaxPoints);
        var stepsPerDay = Math.Max(1, 1440 / StepMinutes);
        var stride = (Steps + maxPoints - 1) / maxPoints;
        while (stepsPerDay % stride != 0 && stride % stepsPerDay != 0)
            stride++;
        return this with { Stride = stride };
    }

    /// <summary>−1 for a time outside the run.</summary>
    public int PointAt(DateTimeOffset time) =>
        (time.ToUnixTimeMilliseconds() - StartUnixMs) / (60_000L * StepMinutes) is >= 0 and var step && step < Steps
            ? (int)step / Stride
            : -1;

    public int StepsOf(int point) => Math.Min(Stride, Steps - (point * Stride));
}
