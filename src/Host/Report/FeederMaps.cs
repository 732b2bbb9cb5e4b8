using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;

namespace Microgrids.Host.Report;

/// <summary>The grid's feeder and the microgrids' own as one network, in which the grid's buses and branches come first.</summary>
internal static class FeederMaps
{
    public static FeederMap Of(Scenario scenario, LimitsInForce inForce)
    {
        var grid = scenario.Grid.Feeder.WithoutTerminals();
        var realBus = scenario.Grid.Feeder.RealBus;
        List<MapBus> buses = [.. grid.Buses.Select(bus => new MapBus(bus.Name, bus.IsSource, null, [], bus.Position))];
        List<MapBranch> branches = [.. BranchesOf(grid, 0, "")];
        var gridBusOf = Enumerable.Range(0, buses.Count).ToList();
        foreach (var spec in scenario.Microgrids)
        {
            var first = spec.Own is null ? 0 : buses.Count;
            foreach (var bus in spec.Area.Select(realBus))
                buses[bus] = buses[bus] with { Owner = spec.Id };
            if (spec.Own is { } own)
            {
                // Its file's coordinates are not those of the grid's.
                buses.AddRange(own.Feeder.Buses.Select(bus => new MapBus($"{spec.Id}/{bus.Name}", false, spec.Id, [], null)));
                branches.AddRange([new MapBranch(realBus(own.AtBus), first, []), .. BranchesOf(own.Feeder, first, $"{spec.Id}/")]);
                gridBusOf.AddRange(own.Feeder.Buses.Select(_ => realBus(own.AtBus)));
            }
            int Drawn(int bus) => spec.Own is null ? realBus(bus) : first + bus;
            foreach (var asset in spec.Assets.Where(asset => asset.SoleBus() is not null))
                buses[Drawn(asset.SoleBus()!.Value)].Assets.Add($"{asset.Kind.Word()} {asset.Id}");
        }

        return new FeederMap(
            "Voltages and loadings on the feeder",
            [.. buses],
            [.. branches],
            [.. scenario.Grid.Sops.Select(sop => new MapSop(sop.Id, realBus(sop.FirstBus), realBus(sop.SecondBus)))],
            [.. inForce.Feeders().Select(span => new MapState(
                span.FirstStep, span.EndStep, OpenIn(span.Feeder, grid), DarkIn(span.Feeder, grid, gridBusOf)))]);
    }

    private static IEnumerable<MapBranch> BranchesOf(Feeder feeder, int firstBus, string prefix) => feeder.Branches.Select(branch =>
        new MapBranch(firstBus + branch.From, firstBus + branch.To, [.. feeder.CircuitsOf(branch).Select(one => prefix + one.Name)]));

    // These go by name, since a fork may have added lines.
    private static int[] OpenIn(Feeder switched, Feeder drawn)
    {
        var closed = switched.Branches.Where(branch => !branch.IsOpen).SelectMany(switched.CircuitsOf).Select(one => one.Name).ToHashSet();
        return [.. Enumerable.Range(0, drawn.Branches.Length).Where(k => !closed.Contains(drawn.CircuitsOf(drawn.Branches[k])[0].Name))];
    }

    private static int[] DarkIn(Feeder switched, Feeder drawn, List<int> gridBusOf)
    {
        var dark = switched.Topology().DarkBuses.Select(bus => switched.Buses[bus].Name).ToHashSet();
        return [.. Enumerable.Range(0, gridBusOf.Count).Where(bus => dark.Contains(drawn.Buses[gridBusOf[bus]].Name))];
    }
}
