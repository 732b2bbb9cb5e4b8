using Microgrids.Domain.Time;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Values that repeat each day by local time, so a clock change skips or repeats some of them.</summary>
internal static class DailyShape
{
    public static double[] OnSteps(double[] values, Timeline timeline)
    {
        var minutesPerValue = NodaConstants.MinutesPerDay / values.Length;
        var sliceMinutes = (int)System.Numerics.BigInteger.GreatestCommonDivisor(minutesPerValue, timeline.StepMinutes);
        var slices = timeline.StepMinutes / sliceMinutes;
        var means = new double[timeline.Steps];
        for (var step = 0; step < means.Length; step++)
        {
            for (var slice = 0; slice < slices; slice++)
            {
                var clock = (timeline.StartOf(step) + Duration.FromMinutes(slice * sliceMinutes)).InZone(timeline.Zone);
                means[step] += values[((clock.Hour * 60) + clock.Minute) / minutesPerValue];
            }
            means[step] /= slices;
        }
        return means;
    }
}
