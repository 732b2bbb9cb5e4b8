namespace Microgrids.Domain.Time;

public enum Stage
{
    /// <summary>Plans to midnight.</summary>
    Pre,

    /// <summary>Plans a short span whose end the pre-schedule pins.</summary>
    RealTime,

    /// <summary>Trades one step's deviations on its actual values, where a mechanism asks for that.</summary>
    Balancing,

    /// <summary>The operator checks a pre-schedule against the network's limits, and corrects it.</summary>
    PlanRedispatch,

    /// <summary>The operator corrects one step on its actual values.</summary>
    StepRedispatch,
}

/// <summary>The steps that one clearing plans, grouped into intervals. The last interval may be shorter than the others.</summary>
public sealed record Window(Stage Stage, int FirstStep, int EndStep, int StepsPerInterval, int StepMinutes)
{
    public int Intervals => (EndStep - FirstStep + StepsPerInterval - 1) / StepsPerInterval;

    internal double StepHours => StepMinutes / 60.0;

    /// <summary>Whether a market schedules in it, ahead of delivery.</summary>
    public bool IsScheduled() => Stage is Stage.Pre or Stage.RealTime;

    /// <summary>Whether it belongs to the operator's redispatch, and not to the market.</summary>
    public bool IsRedispatch() => Stage is Stage.PlanRedispatch or Stage.StepRedispatch;

    /// <summary>Whether it reaches far enough to decide taps and commitment.</summary>
    public bool PlansAhead() => Stage is Stage.Pre or Stage.PlanRedispatch;

    public bool Covers(int step) => step >= FirstStep && step < EndStep;

    public int IntervalOf(int step) => (step - FirstStep) / StepsPerInterval;

    public int FirstStepOf(int interval) => FirstStep + (interval * StepsPerInterval);

    public int StepsOf(int interval) => Math.Min(StepsPerInterval, EndStep - FirstStepOf(interval));

    public double HoursOf(int interval) => StepsOf(interval) * StepMinutes / 60.0;

    /// <summary>A value for each interval.</summary>
    public T[] Each<T>(Func<int, T> valueOf)
    {
        var values = new T[Intervals];
        for (var interval = 0; interval < values.Length; interval++)
            values[interval] = valueOf(interval);
        return values;
    }

    /// <summary>The mean over each interval of a value that is known by step.</summary>
    public double[] Means(Func<int, double> valueAtStep) => Each(interval =>
    {
        var sum = 0.0;
        for (var step = 0; step < StepsOf(interval); step++)
            sum += valueAtStep(FirstStepOf(interval) + step);
        return sum / StepsOf(interval);
    });
}
