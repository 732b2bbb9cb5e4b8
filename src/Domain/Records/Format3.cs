using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;

namespace Microgrids.Domain.Records;

/// <summary>A microgrid as it is stored. Formats 1 to 3 hold its assets in a field for each kind, which are only ever read.</summary>
public sealed record StoredMicrogrid(
    string Id,
    int[] Area,
    OwnFeeder? Own,
    double? MaxExchangeKw,
    FeederLoad[] FeederLoads,
    Load[] Loads,
    Renewable[] Renewables,
    Storage[] Storage,
    FlexibleLoad[] FlexibleLoads,
    Generator[] Generators,
    string? Owner,
    HeatPump[] HeatPumps,
    Charger[] Chargers,
    Tariff? Tariff,
    Profile? MaxImportKw,
    Profile? MaxExportKw,
    double FlexibilityMarkup,
    Membership? Membership,
    Declaration[] Declares,
    OperatorLink? Link,
    StoredAsset[] Assets)
{
    [return: NotNullIfNotNull(nameof(spec))]
    public static implicit operator StoredMicrogrid?(MicrogridSpec? spec) => spec is null ? null : new(
        spec.Id, spec.Area, spec.Own, spec.MaxExchangeKw, spec.FeederLoads, spec.Loads, [], [], [], [], spec.Owner, [], [], spec.Tariff,
        spec.MaxImportKw, spec.MaxExportKw, spec.FlexibilityMarkup, spec.Membership, spec.Declares, spec.Link,
        Array.ConvertAll(spec.Assets[1..], StoredAsset.Of));

    [return: NotNullIfNotNull(nameof(stored))]
    public static implicit operator MicrogridSpec?(StoredMicrogrid? stored) => stored is null ? null : new(
        stored.Id, stored.Area, stored.Own, stored.MaxExchangeKw, stored.FeederLoads, stored.Loads,
        stored.Assets.Length > 0 ? Array.ConvertAll(stored.Assets, asset => asset.Unwrapped()) : stored.Lifted(),
        stored.Owner, stored.Tariff, stored.MaxImportKw, stored.MaxExportKw, stored.FlexibilityMarkup, stored.Membership, stored.Declares,
        stored.Link);

    private Asset[] Lifted() => [.. Storage, .. FlexibleLoads, .. Generators, .. Renewables, .. HeatPumps, .. Chargers];
}

/// <summary>
/// An asset of any kind. The variants are those of this wrapper, so that an asset's own message is the same as in the earlier formats.
/// </summary>
public abstract record StoredAsset
{
    private static readonly ConcurrentDictionary<Type, ConstructorInvoker> Wrappers = new();

    public static Type TypeFor(Type asset) => typeof(StoredAsset<>).MakeGenericType(asset);

    public static StoredAsset Of(Asset asset) => (StoredAsset)Wrappers
        .GetOrAdd(asset.GetType(), type => ConstructorInvoker.Create(TypeFor(type).GetConstructors()[0])).Invoke(asset);

    public abstract Asset Unwrapped();
}

public sealed record StoredAsset<T>(T Asset) : StoredAsset
    where T : Asset
{
    public override Asset Unwrapped() => Asset;
}
