using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

internal sealed class GeneratorReader : AssetReader
{
    public override IEnumerable<Asset> Read(Section entry, AssetSettings site)
    {
        var generator = new Generator(
            entry.Id, site.ReadBus(entry), entry.Number("max-kw", Allowed.NotNegative),
            entry.Number("cost-per-mwh", Allowed.Any), entry.Number("cost-per-mw2h", Allowed.Convex, 0),
            entry.OptionalNumber("ramp-kw-per-hour", Allowed.Positive), entry.OptionalNumber("reserve-kw", Allowed.NotNegative),
            entry.Number("min-kvar", Allowed.NotPositive, 0), entry.Number("max-kvar", Allowed.NotNegative, 0),
            entry.Number("min-kw", Allowed.NotNegative, 0), entry.Number("no-load-cost-per-hour", Allowed.NotNegative, 0),
            entry.Number("start-cost", Allowed.NotNegative, 0), entry.Number("stop-cost", Allowed.NotNegative, 0),
            entry.Flag("grid-forming", false), entry.OptionalNumber("co2-kg-per-mwh", Allowed.NotNegative));
        if (generator.MinKw > generator.MaxKw)
            entry.Refuse("min-kw", $"must be at most max-kw ({generator.MaxKw}), not {generator.MinKw}");
        yield return generator;
    }
}
