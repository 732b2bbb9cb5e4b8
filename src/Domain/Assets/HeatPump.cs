using Microgrids.Domain.Figures;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>A given demand for heat, <paramref name="HeatKw"/> times its profile, with a store that loses nothing.</summary>
public sealed record HeatStore(double HeatKw, Profile Profile, double StoreKwh, double InitialSoc);

/// <summary>A heat pump with a building or with a store. Its level is the heat above the least that is allowed.</summary>
/// <param name="PowerKw">Electric.</param>
/// <param name="Cop">The heat that it gives for each unit of electricity. Null where that follows the temperatures.</param>
/// <param name="IsSteered">False under a thermostat, which holds the first level, or follows a building's setback.</param>
/// <param name="CopFactor">Multiplies the COP. Null for 1.</param>
[Variant(5)]
public sealed record HeatPump(
    string Id,
    int Bus,
    double PowerKw,
    Profile? Cop,
    Profile OutdoorC,
    Profile SupplyC,
    Building? Building,
    HeatStore? Store,
    bool IsSteered,
    double? CopFactor = null) : Asset(Id)
{
    private static readonly DeclarableKey[] Keys =
    [
        DeclarableKey.Of<HeatPump>("power-kw", pump => pump.PowerKw, (pump, kw) => pump with { PowerKw = kw }),
    ];

    public static Table Heating { get; } = new("heating", "time", "owner", "asset", "indoor_c", "missing_heat_kwh");

    public override AssetKind Kind => AssetKind.HeatPump;

    private double FirstKwh => Building?.LevelKwh(Building.InitialC) ?? (Store!.StoreKwh * Store.InitialSoc);

    private double MostKwh => Building?.LevelKwh(Building.MaxC) ?? Store!.StoreKwh;

    public override CostItem CostItem() => Assets.CostItem.Wear;

    public override int? SoleBus() => Bus;

    public override DeclarableKey[] DeclarableKeys() => Keys;

    public override double LargestKw() => PowerKw;

    public override bool NeedsLookAhead() => true;

    public override IEnumerable<Profile> Profiles() => [Cop ?? SupplyC, OutdoorC, Building?.GainsKw ?? Store!.Profile];

    public override AssetState AtStart() => AssetState.None with { LevelKwh = FirstKwh };

    /// <summary>
    /// By interval. The curve is that of Ruhnau, Hirth and Praktiknjo (2019) for air-source pumps on the test stand; they multiply it
    /// by 0.85 for pumps in the field.
    /// </summary>
    public double[] CopIn(Outlook outlook)
    {
        var cops = Cop is { } given
            ? outlook[given].Select(cop => Math.Max(0.1, cop))
            : outlook[SupplyC].Zip(outlook[OutdoorC], (supplyC, outdoorC) => Math.Max(15, supplyC - outdoorC))
                .Select(liftK => 6.08 - (0.09 * liftK) + (0.0005 * liftK * liftK));
        return [.. cops.Select(cop => cop * (CopFactor ?? 1))];
    }

    /// <summary>By interval, the heat that holds it at its least level. It is negative where the weather warms a building.</summary>
    public double[] DemandKwIn(Outlook outlook) => Building is { } house
        ? [.. outlook[OutdoorC].Zip(outlook[house.GainsKw], (outdoorC, gainsKw) => (house.LossKwPerK * (house.MinC - outdoorC)) - gainsKw)]
        : Array.ConvertAll(outlook[Store!.Profile], share => Store.HeatKw * share);

    public override Shape ShapeIn(Surroundings around, AssetState state)
    {
        var window = around.Window;
        var cop = CopIn(around.Outlook);
        var demandKw = DemandKwIn(around.Outlook);
        var leakPerHour = Building?.LeakPerHour ?? 0;
        var kept = window.Each(t => Math.Exp(-leakPerHour * window.HoursOf(t)));
        // Some of the heat that flows in during an interval has leaked again by its end.
        var keptHours = window.Each(t => kept[t] < 1 ? (1 - kept[t]) / leakPerHour : window.HoursOf(t));
        var duty = new Duty(
            OutRoomMw: around.Always(0),
            LeastMwh: around.Always(0),
            MostMwh: around.Always(MostKwh / 1e3),
            kept,
            Gain: window.Each(t => cop[t] * keptHours[t] / window.HoursOf(t)),
            OutflowMwh: window.Each(t => demandKw[t] * keptHours[t] / 1e3),
            ShortfallPerMwh: around.LastResorts.ShedPerMwh,
            DueMwh: around.Always(0),
            UnplannedMwh: Building is { HasSetback: true } ? 0 : FirstKwh / 1e3,
            IsSteered);
        if (Building is { Bands.Length: > 0 } house)
            duty = WithinBands(duty, house, window, state.LevelKwh / 1e3, cop, demandKw);
        return Reservoir.For(duty, window, state.LevelKwh / 1e3, FirstKwh / 1e3, around.Always(PowerKw / 1e3));
    }

    public override double? StoredKwh(AssetState state) => state.LevelKwh;

    /// <summary>Null where it heats no building.</summary>
    public double? IndoorC(AssetState state) => Building?.MinC + (state.LevelKwh / Building?.CapacityKwhPerK);

    public override double ShortKwh(AssetState state, Outlook actual) => (FirstKwh - state.LevelKwh) / CopIn(actual)[^1];

    public override bool CanHold(AssetState state) => state.LevelKwh <= (1 + 1e-6) * MostKwh;

    public override IEnumerable<Figure> Figures(Moment step, AssetState state) =>
    [
        new(["missing_heat_kwh"], state.ShortfallKwh ?? 0),
        .. IndoorC(state) is { } indoorC
            ? [new(["min_indoor_c"], indoorC, Tally.Smallest), new(["max_indoor_c"], indoorC, Tally.Largest)]
            : Array.Empty<Figure>(),
    ];

    public override IEnumerable<Table> Tables() => [Heating];

    public override IEnumerable<Row> Rows(Moment step, string owner, AssetState state) =>
        [new(Heating, step.Label, owner, Id, IndoorC(state), state.ShortfallKwh ?? 0)];

    /// <summary>
    /// The level at an interval's end keeps the least temperature of the intervals on both sides. Ahead of a rise, the least level
    /// climbs as the pump can follow, so that a thermostat or a short window starts to heat in time.
    /// </summary>
    private Duty WithinBands(Duty duty, Building house, Window window, double startMwh, double[] cop, double[] demandKw)
    {
        // A hair short of full power, which would leave a solver no room.
        const double ReachShare = 0.999;
        var leastMwh = new double[window.Intervals];
        var mostMwh = new double[window.Intervals];
        for (var t = 0; t < window.Intervals; t++)
        {
            var first = window.FirstStepOf(t);
            var end = window.EndStepOf(t);
            var dueKwh = house.LevelKwh(house.BandsWithin(first, end + window.StepsPerInterval).Max(band => band.MinC));
            var reachMwh = duty.IdleLevelMwh(t == 0 ? startMwh : leastMwh[t - 1], t)
                + (ReachShare * duty.Gain[t] * window.HoursOf(t) * PowerKw / 1e3);
            var warmUpKwh = house.WarmUpKwh(end, window.StepHours, PowerKw * cop[t], demandKw[t]);
            leastMwh[t] = Math.Max(dueKwh / 1e3, Math.Min(warmUpKwh / 1e3, reachMwh));
            mostMwh[t] = Math.Max(leastMwh[t], house.LevelKwh(house.BandsWithin(first, end).Min(band => band.MaxC)) / 1e3);
        }
        return duty with { LeastMwh = leastMwh, MostMwh = mostMwh };
    }
}
