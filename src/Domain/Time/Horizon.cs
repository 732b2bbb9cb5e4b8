namespace Microgrids.Domain.Time;

public enum HorizonMode
{
    TwoTimescale,
    PreSchedule,
    DayAhead,
}

/// <summary>When windows open and how far they reach. The pre-step and the window are multiples of the real-time step.</summary>
public sealed record Horizon(HorizonMode Mode, int PreStepMinutes, int RealTimeStepMinutes, int RealTimeWindowMinutes)
{
    /// <summary>The windows that open at a step, in the order in which they clear. None passes midnight.</summary>
    public IEnumerable<Window> WindowsAt(Day day, int step)
    {
        var stepsPerPreStep = PreStepMinutes / RealTimeStepMinutes;
        var sinceMidnight = step - day.FirstStep;
        if (Mode == HorizonMode.DayAhead ? sinceMidnight == 0 : sinceMidnight % stepsPerPreStep == 0)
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
