using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Shapes;

/// <summary>The rule of a reservoir that only stores: it loses nothing while it idles, and ends a window at a given level.</summary>
internal sealed class Store : ILevelRule
{
    private const double DeviationsInReserve = 2;

    public static Store Rule { get; } = new();

    /// <summary>The level nearest to its target that its limits and its power allow.</summary>
    public static double ReachableEndMwh(Reservoir store, Window window)
    {
        var (leastMwh, mostMwh) = store.BoundsMwh();
        var targetMwh = Math.Clamp(store.EndMwh, leastMwh, mostMwh);
        return Reachable(store, targetMwh, store.StartMwh, ThroughputMwh(store, window, 0, window.Intervals));
    }

    public double IdleLevelMwh(double beforeMwh, int t) => beforeMwh;

    public double GainAt(Reservoir reservoir, int t) => reservoir.InEfficiency;

    public (double Least, double Most) BoundsMwhAt(Reservoir reservoir, int t) => reservoir.BoundsMwh();

    public double HeldMwh(double levelMwh, int t) => levelMwh;

    /// <summary>Between two fixed levels, it is a reservoir of its own.</summary>
    public void Link(Programme programme, Window window, Reservoir reservoir, PowerColumns powers, double weight)
    {
        var span = reservoir;
        var first = 0;
        foreach (var end in reservoir.ReturnsAt)
        {
            var levelMwh = Reachable(reservoir, 0, span.StartMwh, ThroughputMwh(reservoir, window, first, end));
            LinkSpan(programme, window, span with { EndMwh = levelMwh, SoftEnd = null }, powers, weight, first, end);
            var endMwh = Reachable(reservoir, reservoir.EndMwh, levelMwh, ThroughputMwh(reservoir, window, end, window.Intervals));
            span = reservoir with { StartMwh = levelMwh, EndMwh = endMwh, RoomErrorDayAhead = 0 };
            first = end;
        }
        LinkSpan(programme, window, span, powers, weight, first, window.Intervals);
    }

    /// <summary>Nothing where its end level is fixed.</summary>
    public double EndCost(Reservoir reservoir, Window window, double[] injectedMw)
    {
        if (reservoir.SoftEnd is not { } prices)
            return 0;
        var missingMwh = reservoir.EndMwh - reservoir.LevelsMwh(window, injectedMw)[^1];
        return missingMwh * (missingMwh > 0 ? prices.MissingPerMwh / reservoir.InEfficiency : prices.SparePerMwh * reservoir.OutEfficiency);
    }

    // A hair short of the extreme, which would leave a solver no room inside the bounds.
    private static double Reachable(Reservoir store, double targetMwh, double fromMwh, double throughputMwh)
    {
        var roomMwh = throughputMwh * (1 - 1e-6);
        return Math.Clamp(targetMwh, fromMwh - (roomMwh / store.OutEfficiency), fromMwh + (roomMwh * store.InEfficiency));
    }

    // Levels count from the start, and get a variable only where a limit is within reach.
    private static void LinkSpan(
        Programme programme, Window window, Reservoir store, PowerColumns powers, double weight, int first, int end)
    {
        var row = -1;
        var level = -1;
        var sinceStartMwh = 0.0;
        var untilEndMwh = ThroughputMwh(store, window, first, end);
        var doubtfulMwh = DoubtfulMwhAfter(store, window, end);
        for (var t = first; t < end; t++)
        {
            var hours = window.HoursOf(t);
            if (row < 0)
                row = level < 0 ? programme.Equal(0) : programme.Equal(0, (level, 1));
            programme.Add(row, powers.In[t], hours * store.InEfficiency);
            programme.Add(row, powers.Out[t], -hours / store.OutEfficiency);
            sinceStartMwh += store.RoomMw[t] * hours;
            untilEndMwh -= store.RoomMw[t] * hours;
            if (t == end - 1)
                break;
            var lowestMwh = store.StartMwh - (sinceStartMwh / store.OutEfficiency);
            var highestMwh = store.StartMwh + (sinceStartMwh * store.InEfficiency);
            if (store.SoftEnd is null)
                lowestMwh = Math.Max(lowestMwh, store.EndMwh - (untilEndMwh * store.InEfficiency));
            if (store.SoftEnd is null or { IsCeiling: true })
                highestMwh = Math.Min(highestMwh, store.EndMwh + (untilEndMwh / store.OutEfficiency));
            var (leastMwh, mostMwh) = doubtfulMwh[t] > 0
                ? RestorableMwh(store, Math.Max(0, untilEndMwh - doubtfulMwh[t]), sinceStartMwh)
                : store.BoundsMwh();
            if (lowestMwh >= leastMwh && highestMwh <= mostMwh)
                continue;
            level = programme.Variable(leastMwh - store.StartMwh, mostMwh - store.StartMwh);
            programme.Add(row, level, -1);
            row = -1;
        }
        End(programme, window, store, powers, row, weight);
    }

    // The levels from which the sure part of the remaining room can restore the end level, or to which it gets at full power.
    private static (double Least, double Most) RestorableMwh(Reservoir store, double sureMwh, double sinceStartMwh)
    {
        var (leastMwh, mostMwh) = store.BoundsMwh();
        var hurriedMwh = 0.999 * sinceStartMwh;
        var lowestMwh = Math.Min(store.EndMwh - (sureMwh * store.InEfficiency), store.StartMwh + (hurriedMwh * store.InEfficiency));
        var highestMwh = Math.Max(store.EndMwh + (sureMwh / store.OutEfficiency), store.StartMwh - (hurriedMwh / store.OutEfficiency));
        return (Math.Max(leastMwh, lowestMwh), Math.Min(mostMwh, highestMwh));
    }

    private static void End(Programme programme, Window window, Reservoir store, PowerColumns powers, int row, double weight)
    {
        programme.RowLower[row] = programme.RowUpper[row] = store.EndMwh - store.StartMwh;
        if (store.SoftEnd is not { } prices)
            return;
        var (leastMwh, mostMwh) = store.BoundsMwh();
        // Below a price of zero the two would cross, and it would pay to miss the level both ways at once.
        var missingPerMwh = prices.MissingPerMwh / store.InEfficiency;
        var sparePerMwh = Math.Min(prices.SparePerMwh * store.OutEfficiency, missingPerMwh - 1e-3);
        var missing = programme.Variable(0, Math.Max(0, store.EndMwh - leastMwh), weight * missingPerMwh);
        programme.Add(row, missing, 1);
        var last = window.Intervals - 1;
        powers.Unserved.Add(new Unserved(last, missing, 1 / (store.InEfficiency * window.HoursOf(last))));
        if (!prices.IsCeiling)
            programme.Add(row, programme.Variable(0, Math.Max(0, mostMwh - store.EndMwh), -weight * sparePerMwh), -1);
    }

    // The part of the room after each interval that may turn out not to be there.
    private static double[] DoubtfulMwhAfter(Reservoir store, Window window, int end)
    {
        var mwh = new double[end];
        for (var t = end - 1; t > 0 && store.RoomErrorDayAhead > 0; t--)
        {
            var leadHours = (window.FirstStepOf(t) - window.FirstStep) * window.StepHours;
            var share = Math.Min(0.9, DeviationsInReserve * store.RoomErrorDayAhead * Math.Sqrt(leadHours / 24));
            mwh[t - 1] = mwh[t] + (share * store.RoomMw[t] * window.HoursOf(t));
        }

        return mwh;
    }

    private static double ThroughputMwh(Reservoir store, Window window, int first, int end)
    {
        var mwh = 0.0;
        for (var t = first; t < end; t++)
            mwh += store.RoomMw[t] * window.HoursOf(t);
        return mwh;
    }
}
