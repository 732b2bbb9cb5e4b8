using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Time;

public enum Stage
{
    /// <summary>Plans to midnight, or as far as the horizon looks ahead.</summary>
    Pre,

    /// <summary>Plans a short span whose end the pre-schedule pins.</summary>
    RealTime,

    /// <summary>Trades one step's deviations on its actual values, where a mechanism asks for that.</summary>
    Balancing,

    /// <summary>The operator checks a pre-schedule against the network's limits, and corrects it.</summary>
    PlanRedispatch,

    /// <summary>The operator corrects one step on its actual values.</summary>
    StepRedispatch,

    /// <summary>A method of congestion management prepares a pre-schedule.</summary>
    PlanCongestion,

    /// <summary>A method of congestion management acts on one step's actual values.</summary>
    StepCongestion,
}

/// <summary>The steps that one clearing plans, grouped into intervals. The first and the last may be shorter than the others.</summary>
/// <param name="LateSteps">How far into its first interval it opens, so that the others keep to the clock.</param>
public sealed record Window(Stage Stage, int FirstStep, int EndStep, int StepsPerInterval, int StepMinutes, int LateSteps = 0)
{
    public int Intervals => StepsPerInterval == 1 ? EndStep - FirstStep : (EndStep - Origin + StepsPerInterval - 1) / StepsPerInterval;

    internal double StepHours => StepMinutes / 60.0;

    private int Origin => FirstStep - (LateSteps == 0 ? 0 : LateSteps % StepsPerInterval);

    /// <summary>Whether a market schedules in it, ahead of delivery.</summary>
    public bool IsScheduled() => Stage is Stage.Pre or Stage.RealTime;

    /// <summary>Whether it belongs to the operator's redispatch, and not to the market.</summary>
    public bool IsRedispatch() => Stage is Stage.PlanRedispatch or Stage.StepRedispatch;

    /// <summary>Whether it belongs to a method that takes the place of redispatch.</summary>
    public bool IsCongestion() => Stage is Stage.PlanCongestion or Stage.StepCongestion;

    /// <summary>Whether the operator holds it to keep its limits, outside the market.</summary>
    public bool IsOperators() => IsRedispatch() || IsCongestion();

    /// <summary>Whether it is one step on its actual values.</summary>
    public bool IsActual() => Stage is Stage.Balancing or Stage.StepRedispatch or Stage.StepCongestion;

    /// <summary>Whether it reaches far enough to decide taps and commitment.</summary>
    public bool PlansAhead() => Stage is Stage.Pre or Stage.PlanRedispatch;

    public bool Covers(int step) => step >= FirstStep && step < EndStep;

    public int IntervalOf(int step) => (step - Origin) / StepsPerInterval;

    public int FirstStepOf(int interval) => Math.Max(FirstStep, Origin + (interval * StepsPerInterval));

    public int EndStepOf(int interval) => Math.Min(EndStep, FirstStepOf(interval + 1));

    public int StepsOf(int interval) => EndStepOf(interval) - FirstStepOf(interval);

    // It stands in the innermost loops, and few windows open late.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double HoursOf(int interval) =>
        (LateSteps == 0 ? Math.Min(StepsPerInterval, EndStep - FirstStep - (interval * StepsPerInterval)) : StepsOf(interval))
        * StepMinutes / 60.0;

    /// <summary>The intervals that begin at some later steps, or else next after them.</summary>
    public int[] IntervalsAt(IEnumerable<int> steps) =>
        [.. steps.Select(step => IntervalOf(step - 1) + 1).Where(interval => interval < Intervals).Distinct()];

    /// <summary>A value for each interval.</summary>
    public T[] Each<T>(Func<int, T> valueOf)
    {
        var values = new T[Intervals];
        for (var interval = 0; interval < values.Length; interval++)
            values[interval] = valueOf(interval);
        return values;
    }

    /// <summary>One value for all intervals.</summary>
    public double[] Always(double value)
    {
        var values = new double[Intervals];
        Array.Fill(values, value);
        return values;
    }

    /// <summary>The mean over each interval of a value that is known by step.</summary>
    public double[] Means(Func<int, double> valueAtStep) => Each(interval =>
    {
        var sum = 0.0;
        for (var (step, end) = (FirstStepOf(interval), EndStepOf(interval)); step < end; step++)
            sum += valueAtStep(step);
        return sum / StepsOf(interval);
    });
}
