using NodaTime;

namespace Microgrids.Domain.Time;

/// <summary>One local day: the run's steps from <paramref name="FirstStep"/> up to, but without, <paramref name="EndStep"/>.</summary>
public sealed record Day(int FirstStep, int EndStep, int StepMinutes, long StartUnixSeconds, string Zone)
{
    public double StepHours => StepMinutes / 60.0;

    public Instant StartOf(int step) => Instant.FromUnixTimeSeconds(StartUnixSeconds + 60L * StepMinutes * (step - FirstStep));

    /// <summary>What the clock on the wall shows at the step's start, in hours.</summary>
    public double ClockHourOf(int step) =>
        StartOf(step).InZone(DateTimeZoneProviders.Tzdb[Zone]).TimeOfDay.NanosecondOfDay / (double)NodaConstants.NanosecondsPerHour;

    /// <summary>A window that holds this one step.</summary>
    public Window Single(Stage stage, int step) => new(stage, step, step + 1, 1, StepMinutes);
}
