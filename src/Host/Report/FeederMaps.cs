using Microgrids.Domain;
using Microgrids.Domain.Assets;
using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>The grid's feeder and the microgrids' own as one tree, each bus after the one that feeds it.</summary>
internal static class FeederMaps
{
    public static FeederMap Of(Scenario scenario)
    {
        var buses = scenario.Grid.Feeder.Buses.Select(bus => new MapBus(bus.Name, bus.Upstream, null, [])).ToList();
        foreach (var spec in scenario.Microgrids)
        {
            var first = spec.Own is null ? 0 : buses.Count;
            foreach (var bus in spec.Area)
                buses[bus] = buses[bus] with { Owner = spec.Id };
            foreach (var bus in spec.Own?.Feeder.Buses ?? [])
                buses.Add(new MapBus(Tables.OwnBusName(spec.Id, bus), bus.IsSource ? spec.Own!.AtBus : first + bus.Upstream, spec.Id, []));
            foreach (var plant in spec.Renewables)
                buses[first + plant.Bus].Assets.Add($"{(plant.Kind == AssetKind.Wind ? "wind" : "solar")} {plant.Id}");
            foreach (var unit in spec.Storage)
                buses[first + unit.Bus].Assets.Add($"storage {unit.Id}");
            foreach (var unit in spec.Generators)
                buses[first + unit.Bus].Assets.Add($"generator {unit.Id}");
        }

        return new FeederMap(
            "Microgrids, SOPs and voltages",
            [.. buses],
            [.. scenario.Grid.Sops.Select(sop => new MapSop(sop.Id, sop.FirstBus, sop.SecondBus))]);
    }
}
