using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Shapes;

/// <summary>
/// What a reservoir is there to supply, by interval: level = kept × level before + gain × energy drawn − outflow. What would take it
/// below its least level is a shortfall, and what would take it above its most is spilled. It may end a window above its target.
/// </summary>
/// <param name="OutRoomMw">How much it can inject.</param>
/// <param name="LeastMwh">With <paramref name="MostMwh"/>, the bounds on its level at the end of each interval.</param>
/// <param name="Kept">The share of its level that does not leak.</param>
/// <param name="Gain">What each MWh drawn adds to its level.</param>
/// <param name="DueMwh">The level at the end of each interval below which a later shortfall is certain.</param>
/// <param name="UnplannedMwh">The level that it makes for without a plan.</param>
/// <param name="IsSteered">False where a plan can only hold back what it would draw without one.</param>
public sealed record Duty(
    double[] OutRoomMw,
    double[] LeastMwh,
    double[] MostMwh,
    double[] Kept,
    double[] Gain,
    double[] OutflowMwh,
    double ShortfallPerMwh,
    double[] DueMwh,
    double UnplannedMwh,
    bool IsSteered = true) : ILevelRule
{
    // A target can still be made up, so missing it is dear, but no reason to shed load.
    private const double MissedTargetShare = 0.9;

    // What is not steered is cut only to spare load from shedding, and catches up as soon as it can. As shares of the shortfall's price,
    // a plan pays this for each MWh that it cuts, and this for each that stays behind through a whole window.
    private const double CutShare = 0.4, LagShare = 0.4;

    public double IdleLevelMwh(double beforeMwh, int t) => (Kept[t] * beforeMwh) - OutflowMwh[t];

    public double GainAt(Reservoir reservoir, int t) => Gain[t];

    public (double Least, double Most) BoundsMwhAt(Reservoir reservoir, int t) => (LeastMwh[t], MostMwh[t]);

    public double HeldMwh(double levelMwh, int t) => Math.Clamp(levelMwh, LeastMwh[t], MostMwh[t]);

    public void Link(Programme programme, Window window, Reservoir reservoir, PowerColumns powers, double weight)
    {
        var fastestMw = reservoir.MwTowards(window, IsSteered ? double.PositiveInfinity : UnplannedMwh);
        var fastestMwh = reservoir.LevelsMwh(window, fastestMw);
        var unavoidableMwh = reservoir.ShortfallsMwh(window, fastestMw);
        Unserved Lacking(int t, int variable, double unavoidable) => new(t, variable, 1 / (Gain[t] * window.HoursOf(t)), unavoidable);

        var level = -1;
        var lowestMwh = reservoir.StartMwh;
        var highestMwh = reservoir.StartMwh;
        for (var t = 0; t < window.Intervals; t++)
        {
            var hours = window.HoursOf(t);
            var leastMwh = t == window.Intervals - 1 ? LeastAtEndMwh() : LeastMwh[t];
            var mostMissingMwh = leastMwh - (OutRoomMw[t] > 0 ? Math.Min(lowestMwh, reservoir.MinMwh) : IdleLevelMwh(lowestMwh, t));
            var mostSpilledMwh = IdleLevelMwh(highestMwh, t) - MostMwh[t];
            var idleMwh = IdleLevelMwh(level < 0 ? lowestMwh : 0, t);
            var before = level;
            level = -1;
            lowestMwh = leastMwh;
            highestMwh = IsSteered ? MostMwh[t] : Math.Clamp(fastestMwh[t + 1] + (reservoir.NoiseMw() * hours), leastMwh, MostMwh[t]);
            if (Kept[t] == 0 && reservoir.RoomMw[t] == 0 && leastMwh == MostMwh[t])
                continue;

            level = programme.Variable(leastMwh, highestMwh, IsSteered ? 0 : -weight * LagPerMwh(window, t));
            var row = programme.Equal(
                -idleMwh, (powers.In[t], hours * Gain[t]), (powers.Out[t], -hours / reservoir.OutEfficiency), (level, -1));
            if (before >= 0 && Kept[t] > 0)
                programme.Add(row, before, Kept[t]);
            // A bound is a little wide, which leaves a solver room inside it, unless it keeps a car from lending too much.
            if (mostMissingMwh > 0)
            {
                var missing = programme.Variable(0, (OutRoomMw[t] > 0 ? 1 + 1e-6 : 1.01) * mostMissingMwh, weight * ShortfallPerMwh);
                programme.Add(row, missing, 1);
                powers.Unserved.Add(Lacking(t, missing, unavoidableMwh[t] + Math.Max(0, leastMwh - fastestMwh[t + 1])));
            }
            if (mostSpilledMwh > 0)
                programme.Add(row, programme.Variable(0, 1.01 * mostSpilledMwh), -1);
            if (!IsSteered && fastestMw[t] < 0)
            {
                var cut = programme.Variable(0, -1.01 * fastestMw[t], weight * CutShare * ShortfallPerMwh * hours);
                programme.AtLeast(-fastestMw[t], (powers.In[t], 1), (cut, 1));
                powers.Unserved.Add(new Unserved(t, cut, 1));
            }
        }

        if (!IsSteered)
        {
            programme.Variable(1, 1, weight * window.Each(t => LagPerMwh(window, t) * fastestMwh[t + 1]).Sum());
            return;
        }
        var (targetMwh, missingPerMwh, sparePerMwh) = TargetOf(reservoir);
        if (level < 0 || (sparePerMwh == 0 && (missingPerMwh == 0 || targetMwh <= lowestMwh)))
            return;
        var widthMwh = highestMwh - lowestMwh;
        var belowTarget = programme.Variable(0, widthMwh, weight * missingPerMwh);
        programme.Equal(targetMwh, (level, 1), (belowTarget, 1), (programme.Variable(0, widthMwh, -weight * sparePerMwh), -1));
        powers.Unserved.Add(Lacking(window.Intervals - 1, belowTarget, Math.Max(0, targetMwh - Math.Max(lowestMwh, fastestMwh[^1]))));
    }

    /// <summary>For one that is not steered, it includes the cost of cutting it.</summary>
    public double EndCost(Reservoir reservoir, Window window, double[] injectedMw)
    {
        var levelsMwh = reservoir.LevelsMwh(window, injectedMw);
        var doomedMwh = Math.Max(0, LeastAtEndMwh() - levelsMwh[^1]);
        if (!IsSteered)
        {
            var unplannedMw = reservoir.MwTowards(window, UnplannedMwh);
            var unplannedMwh = reservoir.LevelsMwh(window, unplannedMw);
            return (doomedMwh * ShortfallPerMwh) + window.Each(t => (LagPerMwh(window, t) * (unplannedMwh[t + 1] - levelsMwh[t + 1]))
                + (CutShare * ShortfallPerMwh * window.HoursOf(t) * Math.Max(0, injectedMw[t] - unplannedMw[t]))).Sum();
        }
        var (targetMwh, missingPerMwh, sparePerMwh) = TargetOf(reservoir);
        var missingMwh = targetMwh - levelsMwh[^1] - doomedMwh;
        return (doomedMwh * ShortfallPerMwh) + (missingMwh * (missingMwh > 0 ? missingPerMwh : sparePerMwh));
    }

    private double LeastAtEndMwh() => Math.Clamp(DueMwh[^1], LeastMwh[^1], MostMwh[^1]);

    private double LagPerMwh(Window window, int t) =>
        LagShare * ShortfallPerMwh / Gain[t] * window.StepsOf(t) / (window.EndStep - window.FirstStep);

    // The prices are for a MWh of its level.
    private (double Mwh, double MissingPerMwh, double SparePerMwh) TargetOf(Reservoir reservoir)
    {
        var prices = reservoir.SoftEnd ?? new EndPrices(MissedTargetShare * ShortfallPerMwh, 0);
        return (Math.Clamp(reservoir.EndMwh, LeastAtEndMwh(), MostMwh[^1]), prices.MissingPerMwh / Gain[^1],
            Math.Min(prices.SparePerMwh, prices.MissingPerMwh) / Gain[^1]);
    }
}
