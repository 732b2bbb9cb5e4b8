using Microgrids.Domain.Assets;

namespace Microgrids.Host.Scenarios.Assets;

/// <summary>Reads a microgrid's assets of one kind. It is found by its name: that of the <see cref="AssetKind"/>, and "Reader".</summary>
internal abstract class AssetReader
{
    public static (AssetKind Kind, AssetReader Reader)[] All { get; } =
    [
        .. from kind in Enum.GetValues<AssetKind>()
           let type = Type.GetType($"{typeof(AssetReader).Namespace}.{kind}Reader")
           where type is not null
           select (kind, (AssetReader)Activator.CreateInstance(type)!),
    ];

    /// <summary>The kinds that a scenario can list.</summary>
    public static IEnumerable<AssetKind> Kinds => All.Select(one => one.Kind).Prepend(AssetKind.Load);

    /// <summary>The assets that one entry of the kind's group stands for.</summary>
    public abstract IEnumerable<Asset> Read(Section entry, AssetSettings site);

    /// <summary>Refuses what is wrong only with all of them together.</summary>
    public virtual void Check(MicrogridSpec spec, Section microgrid)
    {
    }
}
