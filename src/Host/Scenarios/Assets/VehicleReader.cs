using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

internal sealed class VehicleReader : AssetReader
{
    public override IEnumerable<Asset> Read(Section entry, AssetSettings site) => site.Vehicles.Read(entry, site.ReadBus(entry));
}
