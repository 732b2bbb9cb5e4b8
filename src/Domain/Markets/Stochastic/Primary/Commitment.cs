using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Stochastic.Primary;

/// <summary>One generator in a programme: when it runs, which all outcomes share, and what that allows its output in each.</summary>
internal sealed class Commitment
{
    private readonly Programme programme;
    private readonly MicrogridView view;
    private readonly Generator unit;
    private readonly int index;
    private readonly FirstStage? given;

    public Commitment(Programme programme, MicrogridView view, int index, FirstStage? given)
    {
        (this.programme, this.view, this.index, this.given, unit) = (programme, view, index, given, view.Spec.Generators[index]);
        var window = view.Window;
        On = window.Each(t => IsKnownOn(t) is { } on
            ? programme.Variable(on ? 1 : 0, on ? 1 : 0, unit.NoLoadCostPerHour * window.HoursOf(t))
            : programme.WholeNumber(0, 1, unit.NoLoadCostPerHour * window.HoursOf(t)));
        if (unit.NeedsCommitment)
            PayForStartsAndStops();
    }

    public int[] On { get; }

    // A start or a stop is one jump, of what a pre-step's ramp allows, whatever the length of the intervals.
    private double JumpKw => unit.RampKwPerHour * view.Terms.Horizon.PreStepMinutes / 60 ?? double.PositiveInfinity;

    /// <summary>The most that it may give in an interval and still come down in time for its next stop.</summary>
    public double CeilingKw(int t)
    {
        var (step, window) = (view.Window.FirstStepOf(t), view.Window);
        if (IsKnownOn(t) == false)
            return 0;
        return given?.NextOff(index, step) is { } off && unit.RampKwPerHour is { } ramp
            ? Math.Min(unit.MaxKw, JumpKw + (ramp * (off - step - window.StepsOf(t)) * view.Day.StepHours))
            : unit.MaxKw;
    }

    /// <summary>Equations (4) and (5): adds its output in one outcome, in MW.</summary>
    public int[] AddOutput(double probability)
    {
        var output = view.Window.Each(t =>
        {
            var weight = probability * view.Window.HoursOf(t);
            var (leastKw, mostKw) = IsKnownOn(t) switch { true => (unit.MinKw, unit.MaxKw), false => (0, 0), null => (0, unit.MaxKw) };
            var mw = programme.Variable(leastKw / 1e3, mostKw / 1e3, weight * unit.CostPerMwh, weight * unit.CostPerMw2h);
            if (IsKnownOn(t) is null)
            {
                programme.AtMost(0, (mw, 1), (On[t], -unit.MaxKw / 1e3));
                programme.AtLeast(0, (mw, 1), (On[t], -unit.MinKw / 1e3));
            }
            else if (CeilingKw(t) < mostKw)
            {
                programme.AtMost(CeilingKw(t) / 1e3, (mw, 1));
            }

            return mw;
        });
        if (unit.RampKwPerHour is not null)
            LimitRamps(output);
        return output;
    }

    private bool? IsKnownOn(int t) => unit.NeedsCommitment ? given?.IsOn(index, view.Window.FirstStepOf(t)) : true;

    private bool WasOn(int t) => t == 0 ? view.Levels.GeneratorOn[index] : IsKnownOn(t - 1) == true;

    private void PayForStartsAndStops()
    {
        foreach (var (t, on) in On.Index())
        {
            var (start, stop) = (programme.Variable(0, 1, unit.StartCost), programme.Variable(0, 1, unit.StopCost));
            var change = programme.Equal(t == 0 && WasOn(0) ? 1 : 0, (on, 1), (start, -1), (stop, 1));
            if (t > 0)
                programme.Add(change, On[t - 1], -1);
        }
    }

    private void LimitRamps(int[] output)
    {
        for (var t = view.Levels.GeneratorKw.Length == 0 ? 1 : 0; t < output.Length; t++)
        {
            var switches = unit.NeedsCommitment && IsKnownOn(t) is { } on && on != WasOn(t);
            var reachMw = switches ? JumpKw / 1e3 : unit.ReachMw(view.Window.HoursOf(t));
            var beforeMw = t == 0 ? view.Levels.GeneratorKw[index] / 1e3 : 0;
            var change = programme.Row(beforeMw - reachMw, beforeMw + reachMw, (output[t], 1));
            if (t > 0)
                programme.Add(change, output[t - 1], -1);
        }
    }
}
