using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>Load that can move within a day. Its level is the energy that it has used ahead of time, so minus what it owes.</summary>
/// <param name="Share">The part of the load at <paramref name="Buses"/> that can move; null where it has a power of its own.</param>
/// <param name="Buses">Where the load moves, pro rata. Empty for all of the microgrid's buses.</param>
/// <param name="Hours">When load may move. Empty for all day.</param>
/// <param name="MaxShedKwh">The most that it may have put off at any time.</param>
[Variant(2)]
public sealed record FlexibleLoad(
    string Id,
    double? Share,
    double? PowerKw,
    int[] Buses,
    ClockSpan[] Hours,
    double DiscomfortPerMwh,
    double CostPerMw2h,
    double? MaxShedKwh) : Asset(Id)
{
    private static readonly DeclarableKey[] Keys =
    [
        DeclarableKey.Of<FlexibleLoad>("share", load => load.Share, (load, share) => load with { Share = share }),
        DeclarableKey.Of<FlexibleLoad>("power-kw", load => load.PowerKw, (load, kw) => load with { PowerKw = kw }),
        DeclarableKey.Of<FlexibleLoad>(
            "discomfort-per-mwh", load => load.DiscomfortPerMwh, (load, cost) => load with { DiscomfortPerMwh = cost }),
        DeclarableKey.Of<FlexibleLoad>("cost-per-mw2h", load => load.CostPerMw2h, (load, cost) => load with { CostPerMw2h = cost }),
    ];

    public override AssetKind Kind => AssetKind.FlexibleLoad;

    public override CostItem CostItem() => Assets.CostItem.Discomfort;

    public override int? SoleBus() => null;

    public override DeclarableKey[] DeclarableKeys() => Keys;

    public override string? ObjectionTo(Declaration declared, Asset stated) => declared switch
    {
        { Key: "share", Value: > 1 } => $"must be a share from 0 to 1, not {declared.Value}",
        _ when declared.KeyOf(this).Read(this) is null => "declare share or power-kw, whichever the load has",
        _ => null,
    };

    public override double LargestKw() => PowerKw ?? 0;

    public override Shape ShapeIn(Surroundings around, AssetState state)
    {
        var demandKw = DemandKwIn(around);
        var discomfort = around.Always(DiscomfortPerMwh);
        var openShare = Hours.Length == 0 ? around.Always(1) : around.Window.Means(step => PresenceAt(around.Day, step));
        return new Reservoir(
            StartMwh: state.LevelKwh / 1e3,
            EndMwh: 0,
            MinMwh: -MaxShedKwh / 1e3 ?? double.NegativeInfinity,
            MaxMwh: double.PositiveInfinity,
            InEfficiency: 1,
            OutEfficiency: 1,
            RoomMw: around.Window.Each(t =>
                openShare[t] * (PowerKw ?? (Share.GetValueOrDefault() * Math.Max(0, demandKw.TotalAt(t)))) / 1e3),
            InCostPerMwh: discomfort,
            OutCostPerMwh: discomfort,
            CostPerMw2h,
            RoomErrorDayAhead: PowerKw is null && around.Window.Intervals > 1 ? ForecastErrorIn(around) : 0,
            DefersLoad: true,
            ReturnsAt: around.Window.EndStep > around.Day.EndStep
                ? around.Window.IntervalsAt(around.Day.MidnightsBefore(around.Window.EndStep))
                : []);
    }

    /// <summary>Pro rata over its loads, or at its first bus where they draw nothing.</summary>
    public override BusPowers PlaceIn(Surroundings around)
    {
        var demandKw = DemandKwIn(around);
        var overLoads = Buses.Length == 0 ? around.OverLoads : demandKw.PerUnit();
        var unloaded = new double[around.Window.Intervals];
        for (var t = 0; t < unloaded.Length; t++)
            unloaded[t] = demandKw.TotalAt(t) > 0 ? 0 : 1;
        return unloaded.Contains(1)
            ? new([.. overLoads.Patterns, new Pattern([Buses.Concat(around.Spec.Area).FirstOrDefault()], [1], [0], unloaded)])
            : overLoads;
    }

    public override double PresenceAt(Day day, int step) => Hours.Length == 0 || IsOpenAt(day.ClockHourOf(step)) ? 1 : 0;

    public override double ShortKwh(AssetState state, Outlook actual) => -state.LevelKwh;

    private bool IsOpenAt(double clockHour) => Array.Exists(Hours, span => span.Holds(clockHour));

    private IEnumerable<FeederLoad> LoadsIn(Surroundings around) =>
        around.Spec.AllLoads().Where(load => Buses.Length == 0 || Buses.Contains(load.Bus));

    private BusPowers DemandKwIn(Surroundings around) => Buses.Length == 0 ? around.DemandKw : around.DemandKwAt(Buses.Contains);

    private double ForecastErrorIn(Surroundings around) =>
        LoadsIn(around).Select(load => load.Profile).Distinct().Select(profile => around.Outlook.Of(profile).ErrorDayAhead).Append(0).Max();
}
