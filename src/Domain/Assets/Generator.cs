using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>A dispatchable unit with a convex fuel cost. It gives reactive power only within the limits that it has.</summary>
public sealed record Generator(
    string Id,
    int Bus,
    double MaxKw,
    double CostPerMwh,
    double CostPerMw2h,
    double? RampKwPerHour,
    double? ReserveKw,
    double MinKvar,
    double MaxKvar,
    double MinKw,
    double NoLoadCostPerHour,
    double StartCost,
    double StopCost)
{
    /// <summary>Whether being on or off is a decision of its own.</summary>
    public bool NeedsCommitment => MinKw > 0 || NoLoadCostPerHour > 0 || StartCost > 0 || StopCost > 0;

    public double FuelCost(double outputKw, double hours) =>
        ((CostPerMwh * outputKw / 1e3) + (CostPerMw2h * outputKw * outputKw / 1e6)) * hours;

    /// <summary>What being on costs over a step, with the start or stop that led to it.</summary>
    public double CommitmentCost(bool wasOn, bool isOn, double hours) =>
        isOn ? (NoLoadCostPerHour * hours) + (wasOn ? 0 : StartCost) : wasOn ? StopCost : 0;

    /// <summary>How far its output can move over a span, in MW.</summary>
    public double ReachMw(double hours) => RampKwPerHour * hours / 1e3 ?? double.PositiveInfinity;

    /// <summary>Adds its output in MW by interval, always on and within its ramps, and its fuel times <paramref name="weight"/>.</summary>
    /// <param name="beforeKw">Its output in the step before the window; null at the start of a run.</param>
    public int[] AddTo(Programme programme, Window window, double? beforeKw, double weight = 1)
    {
        var output = window.Each(t =>
            programme.Variable(0, MaxKw / 1e3, weight * CostPerMwh * window.HoursOf(t), weight * CostPerMw2h * window.HoursOf(t)));
        if (beforeKw / 1e3 is { } beforeMw)
        {
            programme.Lower[output[0]] = Math.Clamp(beforeMw - ReachMw(window.HoursOf(0)), 0, MaxKw / 1e3);
            programme.Upper[output[0]] = Math.Min(beforeMw + ReachMw(window.HoursOf(0)), MaxKw / 1e3);
        }

        for (var t = 1; t < output.Length; t++)
        {
            if (ReachMw(window.HoursOf(t)) is var reachMw && reachMw < MaxKw / 1e3)
                programme.Row(-reachMw, reachMw, (output[t], 1), (output[t - 1], -1));
        }

        return output;
    }
}
