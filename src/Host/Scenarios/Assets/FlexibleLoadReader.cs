using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

internal sealed class FlexibleLoadReader : AssetReader
{
    public override IEnumerable<Asset> Read(Section entry, AssetSettings site)
    {
        var share = entry.OptionalNumber("share", Allowed.Share);
        var powerKw = entry.OptionalNumber("power-kw", Allowed.NotNegative);
        if (share is null == powerKw is null)
            entry.Refuse("needs either share or power-kw");
        yield return new FlexibleLoad(
            entry.Id, share, powerKw, site.ReadBuses(entry), [.. entry.List("hours").Select(ClockSpans.Read)],
            entry.Number("discomfort-per-mwh", Allowed.NotNegative, 0), entry.Number("cost-per-mw2h", Allowed.Convex, 0),
            entry.OptionalNumber("max-shed-kwh", Allowed.NotNegative));
    }

    public override void Check(MicrogridSpec spec, Section microgrid)
    {
        var loads = spec.Each<FlexibleLoad>().ToArray();
        var shareAtOneBus = loads.SelectMany(load => load.Buses, (load, bus) => (Bus: bus, Share: load.Share ?? 0))
            .GroupBy(part => part.Bus, part => part.Share).Select(shares => shares.Sum()).DefaultIfEmpty().Max();
        var allDay = Array.TrueForAll(loads, load => load.Hours.Length == 0);
        if (allDay && shareAtOneBus + loads.Where(load => load.Buses.Length == 0).Sum(load => load.Share) > 1 + 1e-9)
            microgrid.Refuse("flexible-loads", "the shares add up to more than the whole load");
    }
}
