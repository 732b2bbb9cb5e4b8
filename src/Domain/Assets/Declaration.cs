namespace Microgrids.Domain.Assets;

/// <summary>A cost or a size that a microgrid states for one of its assets, in place of the true one.</summary>
/// <param name="Key">As a scenario spells it.</param>
public sealed record Declaration(AssetKind Kind, string Asset, string Key, double Value)
{
    public bool IsAbout(IDeclarable asset) => asset.Kind == Kind && asset.Id == Asset;

    public DeclarableKey KeyOf(IDeclarable asset) => asset.DeclarableKeys().First(key => key.Name == Key);
}

/// <summary>A microgrid as it presents itself to the market and the operator.</summary>
public static class Declarations
{
    /// <summary>The microgrid with its declared values as if they were true, and no trace of the others.</summary>
    /// <param name="storedKwh">By asset, the level that it is at.</param>
    public static MicrogridSpec AsDeclared(this MicrogridSpec spec, Func<int, double> storedKwh) => spec.Declares.Length == 0 ? spec
        : spec with
        {
            Declares = [],
            Loads = Array.ConvertAll(spec.Loads, spec.Stated),
            Assets = [.. spec.Assets.Select((asset, a) => asset.PlannedAs(spec.Stated(asset), storedKwh(a)))],
        };

    /// <summary>The microgrid with further declarations, which replace its earlier ones of the same keys.</summary>
    public static MicrogridSpec Declaring(this MicrogridSpec spec, Declaration[] later) => later.Length == 0 ? spec : spec with
    {
        Declares = [.. later.UnionBy(spec.Declares, one => (one.Kind, one.Asset, one.Key))],
    };

    /// <summary>What a declaration stands in for. Null where the asset does not set that key.</summary>
    public static double? TrueValueOf(this MicrogridSpec spec, Declaration declared)
    {
        var asset = spec.Named().First(declared.IsAbout);
        return declared.KeyOf(asset).Read(asset);
    }

    /// <summary>The declarations that describe no possible asset, each with the reason.</summary>
    public static IEnumerable<(Declaration Declared, string Reason)> Objections(this MicrogridSpec spec) =>
        from one in spec.Declares
        let real = spec.Named().First(one.IsAbout)
        let reason = one.Value < 0 && !one.KeyOf(real).MayBeNegative
            ? $"must be 0 or more, not {one.Value}"
            : real is Asset asset ? asset.ObjectionTo(one, spec.Stated(asset)) : null
        where reason is not null
        select (one, reason);

    private static T Stated<T>(this MicrogridSpec spec, T real)
        where T : IDeclarable =>
        spec.Declares.Where(one => one.IsAbout(real)).Aggregate(real, (stated, one) => (T)one.KeyOf(real).Write(stated, one.Value));
}
