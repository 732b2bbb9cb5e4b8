namespace Microgrids.Domain.Time;

public enum HorizonMode
{
    TwoTimescale,
    PreSchedule,
    DayAhead,
}

/// <summary>When windows open and how far they reach. The pre-step and the window are multiples of the real-time step.</summary>
/// <param name="KnowsFuture">Whether plans are made on the actual values, at the real-time step.</param>
public sealed record Horizon(
    HorizonMode Mode, int PreStepMinutes, int RealTimeStepMinutes, int RealTimeWindowMinutes, bool KnowsFuture = false)
{
    /// <summary>The windows that open at a step, in the order in which they clear. None passes midnight.</summary>
    /// <param name="replans">Whether a pre-schedule opens whatever the time.</param>
    public IEnumerable<Window> WindowsAt(Day day, int step, bool replans = false)
    {
        var stepsPerPreStep = KnowsFuture ? 1 : PreStepMinutes / RealTimeStepMinutes;
        var sinceMidnight = step - day.FirstStep;
        if (replans || (Mode == HorizonMode.DayAhead ? sinceMidnight == 0 : sinceMidnight % stepsPerPreStep == 0))
            yield return new Window(Stage.Pre, step, day.EndStep, stepsPerPreStep, RealTimeStepMinutes);
        if (Mode == HorizonMode.TwoTimescale)
        {
            var end = Math.Min(day.EndStep, step + (RealTimeWindowMinutes / RealTimeStepMinutes));
            yield return new Window(Stage.RealTime, step, end, 1, RealTimeStepMinutes);
        }
    }

    /// <summary>How many of a window's first intervals are carried out before a later window replaces it.</summary>
    public int IntervalsCarriedOut(Window window) => Mode == HorizonMode.DayAhead ? window.Intervals : 1;
}
