using Microgrids.Domain.Assets;
using Microgrids.Domain.Records;

namespace Microgrids.Host.Results;

/// <summary>The buses that have a load or an asset.</summary>
internal static class MeteredBuses
{
    /// <summary>An SOP counts as an asset, and so does a microgrid that hangs from a bus.</summary>
    public static HashSet<int> OfGrid(Scenario scenario) =>
    [
        .. scenario.Grid.Loads.Select(load => load.Bus),
        .. scenario.Grid.Sops.SelectMany(sop => new[] { sop.FirstBus, sop.SecondBus }),
        .. scenario.Microgrids.SelectMany(spec => spec.Own is { } own ? [own.AtBus] : Of(spec)),
    ];

    /// <summary>On its own feeder if it has one, else on the grid's.</summary>
    public static HashSet<int> Of(MicrogridSpec spec) =>
    [
        .. spec.AllLoads().Select(load => load.Bus),
        .. spec.Assets.Select(asset => asset.SoleBus()).OfType<int>(),
        .. spec.Each<FlexibleLoad>().SelectMany(load => load.Buses),
    ];
}
