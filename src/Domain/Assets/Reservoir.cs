using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>
/// What a battery or a flexible load can do in one window, in MW and MWh: equations (21) to (31). Drawing power fills it.
/// A flexible load's level is the energy that it has used ahead of time, so minus what it owes.
/// </summary>
/// <param name="InCostPerMwh">Wear or discomfort for each MWh drawn, by interval.</param>
/// <param name="OutCostPerMwh">The same for each MWh injected.</param>
/// <param name="RoomErrorDayAhead">The forecast error of its room, where the end level must be met in spite of it.</param>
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
    double RoomErrorDayAhead = 0)
{
    private const double DeviationsInReserve = 2;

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

    /// <summary>Adds its variables, its own costs times <paramref name="weight"/>, and its energy balance.</summary>
    public ReservoirColumns AddTo(Programme programme, Window window, double weight = 1)
    {
        int[] Flows(double[] costPerMwh) => window.Each(t =>
            programme.Variable(0, RoomMw[t], weight * costPerMwh[t] * window.HoursOf(t), weight * CostPerMw2h * window.HoursOf(t)));
        var columns = new ReservoirColumns(Flows(InCostPerMwh), Flows(OutCostPerMwh));

        // Levels count from the start, and get a variable only where a limit is within reach.
        var (row, sinceStartMwh, untilEndMwh) = (-1, 0.0, ThroughputMwh(window));
        var doubtfulMwh = DoubtfulMwhAfter(window);
        for (var (t, level) = (0, -1); t < window.Intervals; t++)
        {
            var (hours, last) = (window.HoursOf(t), t == window.Intervals - 1);
            if (row < 0)
                row = level < 0 ? programme.Equal(0) : programme.Equal(0, (level, 1));
            programme.Add(row, columns.In[t], hours * InEfficiency);
            programme.Add(row, columns.Out[t], -hours / OutEfficiency);
            (sinceStartMwh, untilEndMwh) = (sinceStartMwh + (RoomMw[t] * hours), untilEndMwh - (RoomMw[t] * hours));
            if (last)
            {
                programme.RowLower[row] = programme.RowUpper[row] = EndMwh - StartMwh;
                continue;
            }

            var lowestMwh = Math.Max(StartMwh - (sinceStartMwh / OutEfficiency), EndMwh - (untilEndMwh * InEfficiency));
            var highestMwh = Math.Min(StartMwh + (sinceStartMwh * InEfficiency), EndMwh + (untilEndMwh / OutEfficiency));
            var (leastMwh, mostMwh) = (Math.Min(MinMwh, StartMwh), Math.Max(MaxMwh, StartMwh));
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

        return columns;
    }

    /// <summary>Wear or discomfort of a schedule of net injections.</summary>
    public double OwnCost(Window window, double[] injectedMw)
    {
        var cost = 0.0;
        foreach (var (t, mw) in injectedMw.Index())
            cost += ((mw > 0 ? OutCostPerMwh[t] * mw : -InCostPerMwh[t] * mw) + (CostPerMw2h * mw * mw)) * window.HoursOf(t);
        return cost;
    }

    /// <summary>The level at the window's start and at the end of each interval, under a schedule of net injections.</summary>
    public double[] LevelsMwh(Window window, double[] injectedMw)
    {
        var levels = new double[injectedMw.Length + 1];
        levels[0] = StartMwh;
        foreach (var (t, mw) in injectedMw.Index())
            levels[t + 1] = levels[t] - (window.HoursOf(t) * (mw > 0 ? mw / OutEfficiency : mw * InEfficiency));
        return levels;
    }

    // The part of the room after each interval that may turn out not to be there.
    private double[] DoubtfulMwhAfter(Window window)
    {
        var mwh = new double[window.Intervals];
        for (var t = window.Intervals - 1; t > 0; t--)
        {
            var leadHours = (window.FirstStepOf(t) - window.FirstStep) * window.StepMinutes / 60.0;
            var share = Math.Min(0.9, DeviationsInReserve * RoomErrorDayAhead * Math.Sqrt(leadHours / 24));
            mwh[t - 1] = mwh[t] + (share * RoomMw[t] * window.HoursOf(t));
        }

        return mwh;
    }

    private double ThroughputMwh(Window window) => RoomMw.Select((mw, t) => mw * window.HoursOf(t)).Sum();
}

/// <summary>A reservoir's variables in a programme, by interval: the MW that it draws and that it injects.</summary>
public sealed record ReservoirColumns(int[] In, int[] Out)
{
    /// <summary>Adds a multiple of an interval's net injection to a row.</summary>
    public void AddInjection(Programme programme, int row, int interval, double coefficient)
    {
        programme.Add(row, Out[interval], coefficient);
        programme.Add(row, In[interval], -coefficient);
    }

    /// <summary>Adds a cost for each MW of an interval's net injection.</summary>
    public void ChargeForInjection(Programme programme, int interval, double costPerMw)
    {
        programme.Cost[Out[interval]] += costPerMw;
        programme.Cost[In[interval]] -= costPerMw;
    }

    public double[] InjectedMw(Solution solution) => [.. Out.Select((column, t) => solution[column] - solution[In[t]])];
}
