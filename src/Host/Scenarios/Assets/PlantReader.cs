using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

internal sealed class SolarReader() : PlantReader(AssetKind.Solar);

internal sealed class WindReader() : PlantReader(AssetKind.Wind);

internal abstract class PlantReader(AssetKind kind) : AssetReader
{
    public override IEnumerable<Asset> Read(Section entry, AssetSettings site)
    {
        var plant = new Renewable(
            entry.Id, kind, site.ReadBus(entry), entry.Number("rating-kw", Allowed.NotNegative), site.Profiles.Read(entry, "profile"),
            AssetSettings.ReadKvarPerKw(entry), entry.OptionalNumber("inverter-kva", Allowed.NotNegative));
        yield return InverterSettings.AddTo(plant, entry);
    }
}
