using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Shapes;

/// <summary>The shape of an asset that moves energy in time. Drawing power raises its level, and injecting lowers it.</summary>
/// <param name="EndMwh">The level at which it ends the window.</param>
/// <param name="RoomMw">How much it can draw or inject, by interval.</param>
/// <param name="InCostPerMwh">Wear or discomfort for each MWh drawn, by interval.</param>
/// <param name="OutCostPerMwh">The same for each MWh injected.</param>
/// <param name="RoomErrorDayAhead">The forecast error of its room, where the end level must be met in spite of it.</param>
/// <param name="DefersLoad">Whether what it injects is load that is put off, and so cannot be shed as well.</param>
/// <param name="SoftEnd">Null where the end level must be met.</param>
public sealed record Reservoir(
    double StartMwh,
    double EndMwh,
    double MinMwh,
    double MaxMwh,
    double InEfficiency,
    double OutEfficiency,
    double[] RoomMw,
    double[] InCostPerMwh,
    double[] OutCostPerMwh,
    double CostPerMw2h,
    double RoomErrorDayAhead = 0,
    bool DefersLoad = false,
    EndPrices? SoftEnd = null) : Shape
{
    private const double DeviationsInReserve = 2;

    public bool IsLossy() => InEfficiency * OutEfficiency < 1;

    public override (double Least, double Most) RangeMwAt(int t) => (-RoomMw[t], RoomMw[t]);

    /// <summary>The same, ending as near its target as its power allows.</summary>
    public Reservoir WithinReach(Window window)
    {
        // A hair short of the extreme, which would leave a solver no room inside the bounds.
        var roomMwh = ThroughputMwh(window) * (1 - 1e-6);
        return this with { EndMwh = Math.Clamp(EndMwh, StartMwh - (roomMwh / OutEfficiency), StartMwh + (roomMwh * InEfficiency)) };
    }

    /// <summary>The same, with enough wear added that charging and discharging at once pays at no price down to these.</summary>
    public Reservoir WithoutBurning(double[] lowestPerMwh)
    {
        var roundTrip = InEfficiency * OutEfficiency;
        double Extra(int t) => roundTrip < 1
            ? Math.Max(0, 0.01 - (lowestPerMwh[t] * (1 - roundTrip)) - InCostPerMwh[t] - (OutCostPerMwh[t] * roundTrip)) / (1 + roundTrip)
            : 0;
        return this with
        {
            InCostPerMwh = [.. InCostPerMwh.Select((cost, t) => cost + Extra(t))],
            OutCostPerMwh = [.. OutCostPerMwh.Select((cost, t) => cost + Extra(t))],
        };
    }

    public override PowerColumns AddPowers(Programme programme, Window window, double weight)
    {
        int[] Flows(double[] costPerMwh, double firstMw) => window.Each(t => programme.Variable(
            0, t == 0 ? firstMw : RoomMw[t], weight * costPerMwh[t] * window.HoursOf(t), weight * CostPerMw2h * window.HoursOf(t)));
        // A single step in which it may end anywhere would otherwise be spent drawing and injecting at once.
        var fillingMw = SoftEnd is null ? RoomMw[0] : -MwTowards(StartMwh, double.PositiveInfinity, window, 0);
        var drawn = Flows(InCostPerMwh, fillingMw);
        return new PowerColumns(Flows(OutCostPerMwh, RoomMw[0]), drawn);
    }

    /// <summary>The terms of what an interval adds to its level.</summary>
    public (int Variable, double Coefficient)[] Gain(Window window, PowerColumns powers, int t) =>
        [(powers.In[t], window.HoursOf(t) * InEfficiency), (powers.Out[t], -window.HoursOf(t) / OutEfficiency)];

    public override void Link(Programme programme, Window window, PowerColumns powers, double weight)
    {
        // Levels count from the start, and get a variable only where a limit is within reach.
        var (row, sinceStartMwh, untilEndMwh) = (-1, 0.0, ThroughputMwh(window));
        var doubtfulMwh = DoubtfulMwhAfter(window);
        for (var (t, level) = (0, -1); t < window.Intervals; t++)
        {
            var (hours, last) = (window.HoursOf(t), t == window.Intervals - 1);
            if (row < 0)
                row = level < 0 ? programme.Equal(0) : programme.Equal(0, (level, 1));
            programme.Add(row, powers.In[t], hours * InEfficiency);
            programme.Add(row, powers.Out[t], -hours / OutEfficiency);
            (sinceStartMwh, untilEndMwh) = (sinceStartMwh + (RoomMw[t] * hours), untilEndMwh - (RoomMw[t] * hours));
            if (last)
            {
                End(programme, row, weight);
                continue;
            }
            var (lowestMwh, highestMwh) = (StartMwh - (sinceStartMwh / OutEfficiency), StartMwh + (sinceStartMwh * InEfficiency));
            if (SoftEnd is null)
            {
                lowestMwh = Math.Max(lowestMwh, EndMwh - (untilEndMwh * InEfficiency));
                highestMwh = Math.Min(highestMwh, EndMwh + (untilEndMwh / OutEfficiency));
            }
            var (leastMwh, mostMwh) = BoundsMwh();
            if (doubtfulMwh[t] > 0)
            {
                // It stays where the sure part of the room can bring it home, or hurries back there.
                var (sureMwh, hurriedMwh) = (Math.Max(0, untilEndMwh - doubtfulMwh[t]), 0.999 * sinceStartMwh);
                leastMwh = Math.Max(leastMwh, Math.Min(EndMwh - (sureMwh * InEfficiency), StartMwh + (hurriedMwh * InEfficiency)));
                mostMwh = Math.Min(mostMwh, Math.Max(EndMwh + (sureMwh / OutEfficiency), StartMwh - (hurriedMwh / OutEfficiency)));
            }

            if (lowestMwh >= leastMwh && highestMwh <= mostMwh)
                continue;
            level = programme.Variable(leastMwh - StartMwh, mostMwh - StartMwh);
            programme.Add(row, level, -1);
            row = -1;
        }

    }

    /// <summary>The limits on its level, widened to where it starts.</summary>
    public (double Least, double Most) BoundsMwh() => (Math.Min(MinMwh, StartMwh), Math.Max(MaxMwh, StartMwh));

    public override double OwnCostAt(Window window, int t, double injectedMw) =>
        ((injectedMw > 0 ? OutCostPerMwh[t] : -InCostPerMwh[t]) + (CostPerMw2h * injectedMw)) * injectedMw * window.HoursOf(t);

    /// <summary>The level at the window's start and at the end of each interval, under a schedule of net injections.</summary>
    public double[] LevelsMwh(Window window, double[] injectedMw)
    {
        var levels = new double[injectedMw.Length + 1];
        levels[0] = StartMwh;
        for (var t = 0; t < injectedMw.Length; t++)
            levels[t + 1] = LevelAfter(levels[t], injectedMw[t], window.HoursOf(t));
        return levels;
    }

    /// <summary>What it costs to miss its end level by what these powers leave; nothing where that level is fixed.</summary>
    public double EndCost(Window window, double[] injectedMw) =>
        SoftEnd is { } prices && EndMwh - LevelsMwh(window, injectedMw)[^1] is var missingMwh
            ? missingMwh * (missingMwh > 0 ? prices.MissingPerMwh / InEfficiency : prices.SparePerMwh * OutEfficiency)
            : 0;

    public override AssetPlan PlanOf(Window window, double[] injectedMw) =>
        AssetPlan.None with { LevelKwh = Array.ConvertAll(LevelsMwh(window, injectedMw), mwh => mwh * 1e3) };

    /// <summary>It follows the planned level, so what one step misses the next makes up. Without an order, it idles.</summary>
    public override double[] Follow(Window window, AssetOrders orders)
    {
        var (mw, levelMwh) = (new double[window.Intervals], StartMwh);
        for (var t = 0; t < mw.Length; t++)
        {
            if (orders.LevelKwhAt(window.FirstStepOf(t) + window.StepsOf(t)) is { } targetKwh)
                mw[t] = MwTowards(levelMwh, targetKwh / 1e3, window, t);
            levelMwh = LevelAfter(levelMwh, mw[t], window.HoursOf(t));
        }
        return mw;
    }

    public override AssetState StateAfter(Window window, double[] injectedMw) => new(LevelsMwh(window, injectedMw)[^1] * 1e3, null, false);

    protected override double SizeMw() => RoomMw.Max();

    private double LevelAfter(double levelMwh, double mw, double hours) =>
        levelMwh - (hours * (mw > 0 ? mw / OutEfficiency : mw * InEfficiency));

    // The power, in one direction only, that takes the level to a target or as near as the limits allow.
    private double MwTowards(double levelMwh, double targetMwh, Window window, int t)
    {
        var (leastMwh, mostMwh) = BoundsMwh();
        var releasedMwh = levelMwh - Math.Clamp(targetMwh, leastMwh, mostMwh);
        var mw = (releasedMwh > 0 ? releasedMwh * OutEfficiency : releasedMwh / InEfficiency) / window.HoursOf(t);
        return Math.Abs(mw) < 1e-12 ? 0 : Math.Clamp(mw, -RoomMw[t], RoomMw[t]);
    }

    private void End(Programme programme, int row, double weight)
    {
        programme.RowLower[row] = programme.RowUpper[row] = EndMwh - StartMwh;
        if (SoftEnd is not { } prices)
            return;
        var (leastMwh, mostMwh) = BoundsMwh();
        // Below a price of zero the two would cross, and it would pay to miss the level both ways at once.
        var missingPerMwh = prices.MissingPerMwh / InEfficiency;
        var sparePerMwh = Math.Min(prices.SparePerMwh * OutEfficiency, missingPerMwh - 1e-3);
        programme.Add(row, programme.Variable(0, Math.Max(0, EndMwh - leastMwh), weight * missingPerMwh), 1);
        programme.Add(row, programme.Variable(0, Math.Max(0, mostMwh - EndMwh), -weight * sparePerMwh), -1);
    }

    // The part of the room after each interval that may turn out not to be there.
    private double[] DoubtfulMwhAfter(Window window)
    {
        var mwh = new double[window.Intervals];
        for (var t = window.Intervals - 1; t > 0; t--)
        {
            var leadHours = (window.FirstStepOf(t) - window.FirstStep) * window.StepHours;
            var share = Math.Min(0.9, DeviationsInReserve * RoomErrorDayAhead * Math.Sqrt(leadHours / 24));
            mwh[t - 1] = mwh[t] + (share * RoomMw[t] * window.HoursOf(t));
        }

        return mwh;
    }

    private double ThroughputMwh(Window window) => RoomMw.Select((mw, t) => mw * window.HoursOf(t)).Sum();
}

/// <summary>What a MWh at the bus costs that a reservoir lacks at the window's end, and what one earns that it has to spare.</summary>
public sealed record EndPrices(double MissingPerMwh, double SparePerMwh);
