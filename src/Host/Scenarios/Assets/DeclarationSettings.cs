using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

/// <summary>A microgrid's section "declares", which is laid out as its assets are.</summary>
internal static class DeclarationSettings
{
    public const string Key = "declares";

    public static MicrogridSpec AddTo(MicrogridSpec spec, Section microgrid)
    {
        if (microgrid.OptionalChild(Key) is not { } declares)
            return spec;
        spec = spec with { Declares = [.. AssetReader.Kinds.SelectMany(kind => Read(spec, declares, kind))] };
        foreach (var (declared, reason) in spec.Objections())
            declares.Refuse([declared.Kind.Group(), declared.Asset, declared.Key], reason);
        return spec;
    }

    private static IEnumerable<Declaration> Read(MicrogridSpec spec, Section declares, AssetKind kind)
    {
        var owned = spec.Named().Where(one => one.Kind == kind).ToDictionary(one => one.Id);
        return from asset in declares.EntriesAmong(kind.Group(), [.. owned.Keys], $"{spec.Id} has no such asset")
               from key in owned[asset.Id].DeclarableKeys()
               let value = asset.OptionalNumber(key.Name, Allowed.Any)
               where value is not null
               select new Declaration(kind, asset.Id, key.Name, value.Value);
    }
}
