using System.Diagnostics.CodeAnalysis;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Records;

// Journals of format 1 hold states and plans by kind of asset. These records are what is stored: they begin with those fields, which
// are only ever read, and lift them into the order in which StoredMicrogrid lifts the assets.

public sealed record StoredLevels(
    double[] StoredKwh,
    double[] OwedKwh,
    double[] GeneratorKw,
    bool[] GeneratorOn,
    AssetState[] Assets,
    double? PeakKw,
    double? ReadingKwh,
    StoredLevels? Unmoved)
{
    [return: NotNullIfNotNull(nameof(levels))]
    public static implicit operator StoredLevels?(Levels? levels) =>
        levels is null
            ? null
            : new([], [], [], [], levels.Assets, levels.PeakKw, levels.ReadingKwh == 0 ? null : levels.ReadingKwh, levels.Unmoved);

    [return: NotNullIfNotNull(nameof(stored))]
    public static implicit operator Levels?(StoredLevels? stored) =>
        stored is null
            ? null
            : new(stored.Assets.Length > 0 ? stored.Assets : stored.Lifted(), stored.PeakKw, stored.ReadingKwh ?? 0, stored.Unmoved);

    private AssetState[] Lifted() =>
    [
        AssetState.None,
        .. StoredKwh.Concat(OwedKwh.Select(kwh => -kwh)).Select(kwh => AssetState.None with { LevelKwh = kwh }),
        .. GeneratorOn.Select((on, i) => new AssetState(0, GeneratorKw.Length > 0 ? GeneratorKw[i] : null, on)),
    ];
}

public sealed record StoredPlan(
    Window Window,
    Trajectory[] StoredKwh,
    Trajectory[] OwedKwh,
    Trajectory[] GeneratorKw,
    Trajectory[] GeneratorKvar,
    Trajectory[] GeneratorOn,
    Trajectory[] OutputCapKw,
    double[] ShedKw,
    Trajectory[] BusPricesPerMwh,
    Detail? Detail,
    AssetPlan[] Assets,
    double? PeakKw,
    double? LaterPeakKw,
    double? DisplacementCost,
    byte[] PackedLevelsKwh)
{
    [return: NotNullIfNotNull(nameof(plan))]
    public static implicit operator StoredPlan?(MicrogridPlan? plan)
    {
        if (plan is null)
            return null;
        var packer = RowPacker.Begin();
        foreach (var asset in plan.Assets)
            packer.Add(asset.LevelKwh);
        var assets = Array.ConvertAll(plan.Assets, asset => asset.LevelKwh is [] ? asset : asset with { LevelKwh = [] });
        return new(plan.Window, [], [], [], [], [], [], [], plan.BusPricesPerMwh, plan.Detail, assets, plan.PeakKw, plan.LaterPeakKw,
            plan.DisplacementCost, packer.Finish());
    }

    [return: NotNullIfNotNull(nameof(stored))]
    public static implicit operator MicrogridPlan?(StoredPlan? stored) => stored is null
        ? null
        : new(stored.Window, stored.Assets.Length > 0 ? stored.WithLevels() : stored.Lifted(), stored.BusPricesPerMwh, stored.Detail,
            stored.PeakKw, stored.LaterPeakKw, stored.DisplacementCost);

    // Up to format 4, each asset holds its own.
    private AssetPlan[] WithLevels() => PackedLevelsKwh is [_, ..] && new RowUnpacker(PackedLevelsKwh) is var unpacker
        ? Array.ConvertAll(Assets, asset => asset with { LevelKwh = unpacker.Next() })
        : Assets;

    private AssetPlan[] Lifted() => StoredKwh.Length + OwedKwh.Length + GeneratorKw.Length + OutputCapKw.Length + ShedKw.Length == 0 ? [] :
    [
        AssetPlan.None with { Kw = ShedKw },
        .. StoredKwh.Select(kwh => AssetPlan.None with { LevelKwh = kwh.Values }),
        .. OwedKwh.Select(owed => AssetPlan.None with { LevelKwh = Array.ConvertAll(owed.Values, kwh => -kwh) }),
        .. GeneratorKw.Select((kw, i) => new AssetPlan(
            [], kw.Values, GeneratorKvar.ElementAtOrDefault(i)?.Values ?? [],
            Array.ConvertAll(GeneratorOn.ElementAtOrDefault(i)?.Values ?? [], on => on > 0), [])),
        .. OutputCapKw.Select(kw => AssetPlan.None with { Kw = kw.Values }),
    ];
}

/// <summary>What a microgrid disclosed to the central reserve market in format 1.</summary>
[Variant(39, "reserve/disclosure")]
public sealed record StoredReserveDisclosure(StoredReserveModel Model) : Bid
{
    public override string Describe() =>
        $"{Model.Generators.Length} generators, {Model.Batteries.Length} batteries, {Model.FlexibleLoads.Length} flexible loads; "
        + $"load {Model.DemandKw[0][0]:F2} kW in the first interval";
}

public sealed record StoredReserveModel(
    Trajectory[] DemandKw,
    Trajectory[] AvailableKw,
    double? MaxExchangeKw,
    Generator[] Generators,
    double[] GeneratorKwBefore,
    StoredReserveStore[] Batteries,
    StoredReserveStore[] FlexibleLoads);

public sealed record StoredReserveStore(Reservoir Reservoir, double LowestEndMwh, double HighestEndMwh);
