using Microgrids.Domain.Assets;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Parties;

/// <summary>
/// What a microgrid means to do in a window. Each array holds a track for each asset of its kind, or is empty for no orders.
/// </summary>
/// <param name="StoredKwh">The charge at the window's start and at the end of each interval. Delivery follows it as near as it can.</param>
/// <param name="OwedKwh">The deferred load, likewise.</param>
/// <param name="GeneratorKw">By interval. Without orders, a generator holds its output.</param>
/// <param name="GeneratorOn">1 or 0 by interval. Without it, a generator is on while it gives power.</param>
/// <param name="OutputCapKw">The most that each solar or wind plant may give, by interval; infinite where it is not curtailed.</param>
/// <param name="ShedKw">By interval.</param>
/// <param name="BusPricesPerMwh">For each interval that will be carried out, the nodal prices on its own feeder.</param>
public sealed record MicrogridPlan(
    Window Window,
    Trajectory[] StoredKwh,
    Trajectory[] OwedKwh,
    Trajectory[] GeneratorKw,
    Trajectory[] GeneratorKvar,
    Trajectory[] GeneratorOn,
    Trajectory[] OutputCapKw,
    double[] ShedKw,
    Trajectory[] BusPricesPerMwh,
    Detail? Detail) : IWindowed
{
    public static MicrogridPlan Idle(Window window) => new(window, [], [], [], [], [], [], [], [], null);

    /// <summary>The planned charge at the start of a step, interpolated within its interval.</summary>
    public double? StoredKwhAt(int unit, int step) => LevelAt(StoredKwh, unit, step);

    public double? OwedKwhAt(int load, int step) => LevelAt(OwedKwh, load, step);

    private double? LevelAt(Trajectory[] tracks, int asset, int step)
    {
        if (tracks.Length == 0)
            return null;
        var interval = Math.Min(Window.IntervalOf(step), Window.Intervals - 1);
        var share = (double)(step - Window.FirstStepOf(interval)) / Window.StepsOf(interval);
        return ((1 - share) * tracks[asset][interval]) + (share * tracks[asset][interval + 1]);
    }
}

/// <summary>The state of a microgrid's assets between two steps.</summary>
/// <param name="GeneratorKw">Empty before the run's first step, which has no ramp limit.</param>
public sealed record Levels(double[] StoredKwh, double[] OwedKwh, double[] GeneratorKw, bool[] GeneratorOn)
{
    public static Levels AtStart(MicrogridSpec spec) =>
        new(Array.ConvertAll(spec.Storage, unit => unit.InitialKwh), new double[spec.FlexibleLoads.Length], [],
            new bool[spec.Generators.Length]);
}

/// <summary>All that a microgrid carries from one step to the next.</summary>
public sealed record MicrogridState(Levels Levels, MicrogridPlan[] Plans)
{
    public MicrogridState After(Acceptance acceptance) => acceptance.Plan is { } plan ? this with { Plans = Plans.With(plan) } : this;

    public MicrogridState After(int step, Levels levels) => new(levels, Plans.From(step + 1));
}
