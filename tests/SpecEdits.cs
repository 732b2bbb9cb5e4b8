using Microgrids.Domain.Assets;

namespace Microgrids;

internal static class SpecEdits
{
    public static T[] All<T>(this MicrogridSpec spec)
        where T : Asset => [.. spec.Each<T>()];

    /// <summary>The microgrid with these in place of its assets of that type.</summary>
    public static MicrogridSpec With<T>(this MicrogridSpec spec, params T[] assets)
        where T : Asset => spec.Owning(spec.Assets.Where(asset => asset is not T).Concat(assets));
}
