using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Shapes;

namespace Microgrids.Domain.Assets;

/// <summary>A battery. Wear is paid on the energy into and out of the cells.</summary>
/// <param name="InitialSoc">The charge at the start, and the target at the end of every plan.</param>
[Variant(1)]
public sealed record Storage(
    string Id,
    int Bus,
    double CapacityKwh,
    double PowerKw,
    double ChargeEfficiency,
    double DischargeEfficiency,
    double MinSoc,
    double MaxSoc,
    double InitialSoc,
    double WearPerMwh,
    double CostPerMw2h,
    bool FormsGrid = false) : Asset(Id)
{
    private static readonly DeclarableKey[] Keys =
    [
        DeclarableKey.Of<Storage>("capacity-kwh", store => store.CapacityKwh, (store, kwh) => store with { CapacityKwh = kwh }),
        DeclarableKey.Of<Storage>("power-kw", store => store.PowerKw, (store, kw) => store with { PowerKw = kw }),
        DeclarableKey.Of<Storage>("wear-per-mwh", store => store.WearPerMwh, (store, cost) => store with { WearPerMwh = cost }),
        DeclarableKey.Of<Storage>("cost-per-mw2h", store => store.CostPerMw2h, (store, cost) => store with { CostPerMw2h = cost }),
    ];

    public override AssetKind Kind => AssetKind.Storage;

    public double InitialKwh => InitialSoc * CapacityKwh;

    public override CostItem CostItem() => Assets.CostItem.Wear;

    public override int? SoleBus() => Bus;

    public override DeclarableKey[] DeclarableKeys() => Keys;

    /// <summary>
    /// Plans and the real battery must count the same kWh. So a declared capacity scales the range around the first level, and the
    /// range always takes in the level that the battery is at.
    /// </summary>
    public override Asset PlannedAs(Asset stated, double storedKwh)
    {
        var battery = (Storage)stated;
        if (battery.CapacityKwh == CapacityKwh || CapacityKwh == 0)
            return battery with { CapacityKwh = CapacityKwh };
        double Scaled(double soc) => double.Lerp(InitialSoc, soc, battery.CapacityKwh / CapacityKwh);
        return battery with
        {
            CapacityKwh = CapacityKwh,
            MinSoc = Math.Min(Scaled(MinSoc), storedKwh / CapacityKwh),
            MaxSoc = Math.Max(Scaled(MaxSoc), storedKwh / CapacityKwh),
        };
    }

    public override double LargestKw() => PowerKw;

    public override bool CanFormGrid() => FormsGrid;

    public override AssetState AtStart() => AssetState.None with { LevelKwh = InitialKwh };

    public override Shape ShapeIn(Surroundings around, AssetState state) => new Reservoir(
        StartMwh: state.LevelKwh / 1e3,
        EndMwh: InitialKwh / 1e3,
        MinMwh: MinSoc * CapacityKwh / 1e3,
        MaxMwh: MaxSoc * CapacityKwh / 1e3,
        ChargeEfficiency,
        DischargeEfficiency,
        RoomMw: around.Always(MaxSoc * CapacityKwh > MinSoc * CapacityKwh ? PowerKw / 1e3 : 0),
        InCostPerMwh: around.Always(WearPerMwh * ChargeEfficiency),
        OutCostPerMwh: around.Always(WearPerMwh / DischargeEfficiency),
        CostPerMw2h);

    public override double? StoredKwh(AssetState state) => state.LevelKwh;

    public override double ShortKwh(AssetState state, Outlook actual) =>
        (InitialKwh - state.LevelKwh) * (state.LevelKwh < InitialKwh ? 1 / ChargeEfficiency : DischargeEfficiency);

    public override bool CanHold(AssetState state) =>
        state.LevelKwh >= (MinSoc - 1e-6) * CapacityKwh && state.LevelKwh <= (MaxSoc + 1e-6) * CapacityKwh;
}
