using Microgrids.Domain.Assets;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Pipe;

/// <summary>Reads an agent's declarations: by asset, an object of keys and numbers.</summary>
internal static class DeclarationAnswer
{
    public static Declaration[] Read(JsonField given, MicrogridSpec spec)
    {
        var keysOf = spec.Named().SelectMany(one => one.DeclarableKeys(), (one, key) => (one.Id, one.Kind, key.Name))
            .ToLookup(key => key.Id);
        given.RefuseKeysBeside([.. keysOf.Select(keys => keys.Key)], "there is no such asset to declare for");
        var declared = new List<Declaration>();
        foreach (var (id, asset) in given.Entries())
        {
            var keys = keysOf[id].ToLookup(key => key.Name);
            asset.RefuseKeysBeside([.. keys.Select(named => named.Key)], "this key cannot be declared");
            declared.AddRange(
                from entry in asset.Entries()
                from key in keys[entry.Key]
                select new Declaration(key.Kind, id, key.Name, entry.Field.Number(-InputLimits.LargestNumber, InputLimits.LargestNumber)));
        }
        foreach (var (one, reason) in spec.Declaring([.. declared]).Objections())
            throw given[one.Asset][one.Key].Refusal(reason);
        return [.. declared];
    }
}
