using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;

namespace Microgrids.Domain.Assets;

/// <summary>Every microgrid's last resort: to leave a part of all its loads unserved.</summary>
public sealed record Shedding() : Asset("shed")
{
    public override AssetKind Kind => AssetKind.Shed;

    public override CostItem CostItem() => Assets.CostItem.Shedding;

    public override int? SoleBus() => null;

    public override Shape ShapeIn(Surroundings around, AssetState state) =>
        Unit.Shedding(around.DemandKw, around.Window, around.LastResorts);

    public override BusPowers PlaceIn(Surroundings around) => around.OverLoads;
}
