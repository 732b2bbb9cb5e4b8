using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Shapes;

/// <summary>The shape of an asset that moves energy in time. Drawing power raises its level, and injecting lowers it.</summary>
/// <param name="EndMwh">The level at which it ends the window.</param>
/// <param name="RoomMw">How much it can draw or inject, by interval.</param>
/// <param name="InCostPerMwh">Wear or discomfort for each MWh drawn, by interval.</param>
/// <param name="OutCostPerMwh">Wear or discomfort for each MWh injected.</param>
/// <param name="RoomErrorDayAhead">The forecast error of its room, where the end level must be met in spite of it.</param>
/// <param name="DefersLoad">Whether what it injects is load that is put off, and so cannot be shed as well.</param>
/// <param name="SoftEnd">Null where the end level must be met.</param>
/// <param name="ReturnsAt">The later intervals at whose start its level is back at zero.</param>
/// <param name="Duty">Null for one that only stores. Otherwise its bounds and efficiency by interval take the place of those here.</param>
/// <param name="Ordered">The range within which the operator has told it to stay.</param>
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
    EndPrices? SoftEnd = null,
    int[]? ReturnsAt = null,
    Duty? Duty = null,
    PowerRange? Ordered = null,
    Preference? Preferred = null) : Shape
{
    public int[] ReturnsAt { get; init; } = ReturnsAt ?? [];

    internal double[] OutRoomMw => Duty?.OutRoomMw ?? RoomMw;

    private ILevelRule Rule => Duty ?? (ILevelRule)Store.Rule;

    /// <summary>One that draws power for a duty.</summary>
    public static Reservoir For(
        Duty duty, Window window, double startMwh, double endMwh, double[] roomMw, double outEfficiency = 1, double outCostPerMwh = 0) =>
        new(startMwh, endMwh, duty.LeastMwh.Min(), duty.MostMwh.Max(), 1, outEfficiency, roomMw, new double[roomMw.Length],
            window.Each(_ => outCostPerMwh), 0, Duty: duty.IsSteered ? duty : duty with { OutRoomMw = new double[roomMw.Length] });

    public bool IsLossy() => InEfficiency * OutEfficiency < 1;

    public override (double Least, double Most) RangeMwAt(int t) =>
        Ordered is null
            ? (-RoomMw[t], OutRoomMw[t])
            : (Math.Max(-RoomMw[t], Ordered.LeastMw[t]), Math.Min(OutRoomMw[t], Ordered.MostMw[t]));

    public override Shape OutOfServiceIn(bool[] isOut) => this with
    {
        RoomMw = Without(RoomMw, isOut),
        Duty = Duty is null ? null : Duty with { OutRoomMw = Without(Duty.OutRoomMw, isOut) },
    };

    /// <summary>The reservoir, ending as near its target as its limits and its power allow.</summary>
    public Reservoir WithinReach(Window window) => Duty is null ? this with { EndMwh = Store.ReachableEndMwh(this, window) } : this;

    /// <summary>A battery whose end level gives way before load is shed. Any other reservoir stays as it is.</summary>
    /// <param name="pricesAt">By the share of the energy drawn that it gives back.</param>
    public Reservoir YieldingToLoad(Func<double, EndPrices> pricesAt) =>
        this is { Duty: null, DefersLoad: false, SoftEnd: null } ? this with { SoftEnd = pricesAt(InEfficiency * OutEfficiency) } : this;

    /// <summary>The reservoir, with enough wear added that charging and discharging at once pays at no price down to these.</summary>
    public Reservoir WithoutBurning(double[] lowestPerMwh)
    {
        var roundTrip = InEfficiency * OutEfficiency;
        double Extra(int t) => roundTrip < 1
            ? Math.Max(0, 0.01 - (lowestPerMwh[t] * (1 - roundTrip)) - InCostPerMwh[t] - (OutCostPerMwh[t] * roundTrip)) / (1 + roundTrip)
            : 0;
        var worn = this;
        for (var t = 0; t < InCostPerMwh.Length; t++)
        {
            if (Extra(t) is not (> 0 and var extraPerMwh))
                continue;
            if (ReferenceEquals(worn, this))
                worn = this with { InCostPerMwh = [.. InCostPerMwh], OutCostPerMwh = [.. OutCostPerMwh] };
            worn.InCostPerMwh[t] += extraPerMwh;
            worn.OutCostPerMwh[t] += extraPerMwh;
        }
        return worn;
    }

    public override PowerColumns AddPowers(Programme programme, Window window, double weight)
    {
        // A single step in which it may end anywhere would otherwise be spent drawing and injecting at once.
        var fillingMw = SoftEnd is null ? RoomMw[0] : Math.Max(0, -MwBetween(StartMwh, double.PositiveInfinity, window, 0));
        int Flow(int t, double leastMw, double mostMw, double costPerMwh) => programme.Variable(
            Math.Max(0, leastMw), Math.Max(0, mostMw), weight * costPerMwh * window.HoursOf(t), weight * CostPerMw2h * window.HoursOf(t));

        var powers = new PowerColumns(new int[window.Intervals], new int[window.Intervals]);
        for (var t = 0; t < powers.In.Length; t++)
        {
            var (leastMw, mostMw) = RangeMwAt(t);
            powers.In[t] = Flow(t, -mostMw, Math.Min(-leastMw, t == 0 ? fillingMw : RoomMw[t]), InCostPerMwh[t]);
        }
        for (var t = 0; t < powers.Out.Length; t++)
        {
            var (leastMw, mostMw) = RangeMwAt(t);
            powers.Out[t] = Flow(t, leastMw, mostMw, OutCostPerMwh[t]);
        }
        return powers;
    }

    /// <summary>The terms of what an interval adds to its level.</summary>
    public (int Variable, double Coefficient)[] Gain(Window window, PowerColumns powers, int t) =>
        [(powers.In[t], window.HoursOf(t) * InEfficiency), (powers.Out[t], -window.HoursOf(t) / OutEfficiency)];

    public override void Link(Programme programme, Window window, PowerColumns powers, double weight)
    {
        Preferred?.AddTo(programme, window, powers, weight);
        Rule.Link(programme, window, this, powers, weight);
    }

    /// <summary>The limits on its level, widened to where it starts.</summary>
    public (double Least, double Most) BoundsMwh() => (Math.Min(MinMwh, StartMwh), Math.Max(MaxMwh, StartMwh));

    public override double OwnCostAt(Window window, int t, double injectedMw) =>
        ((injectedMw > 0 ? OutCostPerMwh[t] : -InCostPerMwh[t]) + (CostPerMw2h * injectedMw)) * injectedMw * window.HoursOf(t);

    /// <summary>With what its duty falls short by.</summary>
    public override double OwnCost(Window window, double[] injectedMw) =>
        base.OwnCost(window, injectedMw) + (Duty is null ? 0 : Duty.ShortfallPerMwh * ShortfallsMwh(window, injectedMw).Sum());

    /// <summary>The level at the window's start and at the end of each interval, under a schedule of net injections.</summary>
    public double[] LevelsMwh(Window window, double[] injectedMw)
    {
        var levels = new double[injectedMw.Length + 1];
        levels[0] = StartMwh;
        for (var t = 0; t < injectedMw.Length; t++)
            levels[t + 1] = LevelAfter(levels[t], injectedMw[t], window, t);
        return levels;
    }

    /// <summary>What it costs to miss its end level by what these powers leave; nothing where that level is fixed.</summary>
    public double EndCost(Window window, double[] injectedMw) => Rule.EndCost(this, window, injectedMw);

    public override AssetPlan PlanOf(Window window, double[] injectedMw) => ReservoirControl.PlanOf(this, window, injectedMw);

    public override double[] Follow(Window window, AssetOrders orders) => ReservoirControl.Follow(this, window, orders);

    /// <summary>By interval, what its duty falls short by under a schedule.</summary>
    public double[] ShortfallsMwh(Window window, double[] injectedMw)
    {
        var levelsMwh = LevelsMwh(window, injectedMw);
        return window.Each(t => Math.Max(0, levelsMwh[t + 1] - UnboundedLevelAfter(levelsMwh[t], injectedMw[t], window, t)));
    }

    public override AssetState StateAfter(Window window, double[] injectedMw) => new(
        LevelsMwh(window, injectedMw)[^1] * 1e3, null, false,
        Duty is not null && ShortfallsMwh(window, injectedMw).Sum() is > 1e-12 and var mwh ? mwh * 1e3 : null);

    public override bool IsAlike(AssetState one, AssetState other) => Math.Abs(one.LevelKwh - other.LevelKwh) <= 1e3 * NoiseMw();

    /// <summary>The energy at its bus that raises its level by so much in the first interval. Negative where it lowers it.</summary>
    public double DrawnMwhFor(double levelMwh) => levelMwh > 0 ? levelMwh / Rule.GainAt(this, 0) : levelMwh * OutEfficiency;

    internal double LevelAfter(double levelMwh, double mw, Window window, int t) =>
        Rule.HeldMwh(UnboundedLevelAfter(levelMwh, mw, window, t), t);

    /// <summary>The power, in one direction only, that takes a level to a target in an interval, or as near as the limits allow.</summary>
    internal double MwBetween(double levelMwh, double targetMwh, Window window, int t)
    {
        var (leastMwh, mostMwh) = Rule.BoundsMwhAt(this, t);
        var releasedMwh = Rule.IdleLevelMwh(levelMwh, t) - Math.Clamp(targetMwh, leastMwh, mostMwh);
        var mw = (releasedMwh > 0 ? releasedMwh * OutEfficiency : releasedMwh / Rule.GainAt(this, t)) / window.HoursOf(t);
        return Math.Abs(mw) < 1e-12 ? 0 : Math.Clamp(mw, -RoomMw[t], OutRoomMw[t]) + 0.0;
    }

    protected override double SizeMw() => Math.Max(RoomMw.Max(), OutRoomMw.Max());

    // The plan's own end can always be reached within the range.
    protected override Shape Narrowed(Window window, PowerRange range, double[] plannedMw) =>
        this with { Ordered = range, EndMwh = LevelsMwh(window, plannedMw)[^1], RoomErrorDayAhead = 0 };

    private double UnboundedLevelAfter(double levelMwh, double mw, Window window, int t) =>
        Rule.IdleLevelMwh(levelMwh, t) - (window.HoursOf(t) * (mw > 0 ? mw / OutEfficiency : mw * Rule.GainAt(this, t)));
}
