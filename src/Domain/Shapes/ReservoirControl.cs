using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Shapes;

/// <summary>How a reservoir's schedule becomes orders, and how it follows them.</summary>
public static class ReservoirControl
{
    // A shortfall or a cut of fewer times a solver's rounding is none.
    private const double NoiseMargin = 25;

    // Below the last digit of an asset's power in the results.
    private const double UnseenKw = 1e-5;

    /// <summary>The powers with which it makes for a level as fast as it can.</summary>
    public static double[] MwTowards(this Reservoir reservoir, Window window, double targetMwh) =>
        Follow(reservoir, window, _ => targetMwh, _ => null);

    /// <summary>One that has nothing to hold in the window gets no orders.</summary>
    internal static AssetPlan PlanOf(Reservoir reservoir, Window window, double[] injectedMw)
    {
        if (reservoir.Duty is { } idle && Array.TrueForAll(idle.Kept, kept => kept == 0) && reservoir.RoomMw.Max() == 0)
            return AssetPlan.None;
        var levelsMwh = reservoir.LevelsMwh(window, injectedMw);

        // Finer digits would be the solver's noise, and a third of a journal. What is set for a step itself is met exactly.
        var stepKwh = Math.Min(1e3 * reservoir.NoiseMw() / 2, UnseenKw) * window.StepHours;
        var levelsKwh = Array.ConvertAll(levelsMwh, mwh => window.IsActual() ? mwh * 1e3 : Quoted.ToStep(mwh * 1e3, stepKwh));
        var capsKw = reservoir.Duty is { } duty ? CapsKw(reservoir, duty, window, injectedMw, levelsMwh) : [];
        return AssetPlan.None with { LevelKwh = levelsKwh, Kw = capsKw };
    }

    /// <summary>
    /// It follows the planned level, so what one step misses the next makes up. Without an order, it does its duty or idles. Only a
    /// cap keeps it from drawing what is due.
    /// </summary>
    internal static double[] Follow(Reservoir reservoir, Window window, AssetOrders orders) => Follow(
        reservoir,
        window,
        t => reservoir.Duty is { IsSteered: false } || orders.LevelKwhAt(window.EndStepOf(t)) is not { } kwh ? null
            : Math.Max(kwh / 1e3, reservoir.Duty?.DueMwh[t] ?? double.NegativeInfinity),
        t => orders.KwAt(window.FirstStepOf(t)) is { } kw && double.IsFinite(kw)
            ? kw / 1e3 * (window.StepsOf(t) == 1 ? orders.ConcentrationAt(window.FirstStepOf(t)) : 1)
            : null);

    // Where the powers leave a duty short, following the levels would draw more than they do. Empty where that is nowhere.
    private static double[] CapsKw(Reservoir reservoir, Duty duty, Window window, double[] injectedMw, double[] levelsMwh)
    {
        var shortMwh = reservoir.ShortfallsMwh(window, injectedMw);
        var noiseMw = NoiseMargin * reservoir.NoiseMw();
        bool IsShort(int t) => Math.Max(shortMwh[t], duty.DueMwh[t] - levelsMwh[t + 1]) > noiseMw * window.HoursOf(t);
        bool IsCut(int t) => duty.IsSteered
            ? reservoir.RoomMw[t] + injectedMw[t] > noiseMw && IsShort(t)
            : injectedMw[t] - reservoir.MwBetween(levelsMwh[t], duty.UnplannedMwh, window, t) > noiseMw;
        var capsKw = window.Each(t => IsCut(t) ? 1e3 * injectedMw[t] : double.NegativeInfinity);
        return Array.Exists(capsKw, double.IsFinite) ? capsKw : [];
    }

    private static double[] Follow(Reservoir reservoir, Window window, Func<int, double?> targetMwhAt, Func<int, double?> leastMwAt)
    {
        var mw = new double[window.Intervals];
        var levelMwh = reservoir.StartMwh;
        for (var t = 0; t < mw.Length; t++)
        {
            if ((targetMwhAt(t) ?? reservoir.Duty?.UnplannedMwh) is { } targetMwh)
                mw[t] = reservoir.MwBetween(levelMwh, targetMwh, window, t);
            if (leastMwAt(t) is { } leastMw && leastMw > mw[t])
            {
                var emptyingMw = (levelMwh - reservoir.MinMwh) * reservoir.OutEfficiency / window.HoursOf(t);
                mw[t] = Math.Min(leastMw, Math.Clamp(emptyingMw, 0, reservoir.OutRoomMw[t]));
            }
            levelMwh = reservoir.LevelAfter(levelMwh, mw[t], window, t);
        }
        return mw;
    }
}
