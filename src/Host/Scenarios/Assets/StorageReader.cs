using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

internal sealed class StorageReader : AssetReader
{
    public override IEnumerable<Asset> Read(Section entry, AssetSettings site)
    {
        var bus = site.ReadBus(entry);
        var capacityKwh = entry.Number("capacity-kwh", Allowed.NotNegative);
        var powerKw = entry.Number("power-kw", Allowed.NotNegative);
        var efficiency = entry.Number("efficiency", Allowed.PositiveShare, 0.95);
        var (minSoc, maxSoc) = (entry.Number("min-soc", Allowed.Share, 0), entry.Number("max-soc", Allowed.Share, 1));
        var initialSoc = entry.Number("initial-soc", Allowed.Share, minSoc <= maxSoc ? Math.Clamp(0.5, minSoc, maxSoc) : 0.5);
        if (minSoc > maxSoc)
            entry.Refuse("min-soc", $"must be at most max-soc ({maxSoc}), not {minSoc}");
        else if (entry.Has("initial-soc") && (initialSoc < minSoc || initialSoc > maxSoc))
            entry.Refuse("initial-soc", $"must be from min-soc to max-soc ({minSoc} to {maxSoc}), not {initialSoc}");
        yield return new Storage(
            entry.Id, bus, capacityKwh, powerKw,
            entry.OptionalNumber("charge-efficiency", Allowed.PositiveShare) ?? efficiency,
            entry.OptionalNumber("discharge-efficiency", Allowed.PositiveShare) ?? efficiency,
            minSoc, maxSoc, initialSoc, entry.Number("wear-per-mwh", Allowed.NotNegative, 0),
            entry.Number("cost-per-mw2h", Allowed.Convex, 0), entry.Flag("grid-forming", false));
    }
}
