namespace Microgrids.Domain.Assets;

/// <summary>An asset or a load, of which its owner may state other costs and sizes than the true ones.</summary>
public interface IDeclarable
{
    AssetKind Kind { get; }

    string Id { get; }

    DeclarableKey[] DeclarableKeys();
}

/// <summary>A key that a microgrid may declare, and where its value lies in the asset.</summary>
public sealed record DeclarableKey(
    string Name, Func<IDeclarable, double?> Read, Func<IDeclarable, double, IDeclarable> Write, bool MayBeNegative)
{
    public static DeclarableKey Of<T>(string name, Func<T, double?> read, Func<T, double, T> write, bool mayBeNegative = false)
        where T : IDeclarable => new(name, asset => read((T)asset), (asset, value) => write((T)asset, value), mayBeNegative);
}
