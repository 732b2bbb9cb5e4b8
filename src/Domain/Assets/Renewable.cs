using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;

namespace Microgrids.Domain.Assets;

/// <summary>A solar or wind plant. It injects <paramref name="KvarPerKw"/> with every kW, and a plan can only curtail it.</summary>
/// <param name="InverterKva">The limit on its apparent power, where it has one.</param>
[Variant(4)]
public sealed record Renewable(
    string Id,
    AssetKind Source,
    int Bus,
    double RatingKw,
    Profile Profile,
    double KvarPerKw,
    double? InverterKva,
    InverterCurves? Curves = null) : Asset(Id)
{
    private static readonly DeclarableKey[] Keys =
    [
        DeclarableKey.Of<Renewable>("rating-kw", plant => plant.RatingKw, (plant, kw) => plant with { RatingKw = kw }),
    ];

    public override AssetKind Kind => Source;

    public override CostItem CostItem() => Assets.CostItem.Curtailment;

    public override int? SoleBus() => Bus;

    public override DeclarableKey[] DeclarableKeys() => Keys;

    public override IEnumerable<Profile> Profiles() => [Profile];

    /// <summary>A profile below zero, as a meter shows at night, yields nothing.</summary>
    public double AvailableKw(double profile) =>
        Math.Min(RatingKw * Math.Max(0, profile), InverterKva / double.Hypot(1, KvarPerKw) ?? double.PositiveInfinity);

    public override Shape ShapeIn(Surroundings around, AssetState state) =>
        Unit.Curtailment(Array.ConvertAll(around.Weather(Profile), profile => AvailableKw(profile) / 1e3), around.LastResorts);

    public override BusPowers PlaceIn(Surroundings around) => BusPowers.At(Bus, KvarPerKw, around.Window.Intervals);
}
