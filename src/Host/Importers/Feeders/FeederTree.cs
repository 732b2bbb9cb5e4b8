using System.Numerics;
using Microgrids.Domain.Grid;

namespace Microgrids.Host.Importers.Feeders;

/// <summary>Walks a network outwards from its sources, and refuses it where it is not radial.</summary>
internal sealed class FeederTree(Network network)
{
    private readonly List<Reached> order = [];
    private readonly Dictionary<NetworkBus, int> indexOf = [];

    public Feeder Build(List<string> warnings)
    {
        Walk();
        if (order.Find(reached => reached.Bus.ControlsVoltage)?.Bus is { } controlled)
        {
            throw new InputException(
                $"{controlled.Place}: bus {controlled.Name} is voltage-controlled, which is not modelled; "
                + "give its generator a fixed reactive power");
        }
        if (network.Buses.FindAll(bus => !indexOf.ContainsKey(bus)) is [var first, ..] cutOff)
        {
            var names = Wording.Ranges(cutOff.Select(bus => bus.Name));
            if (!network.MayHaveIslands)
                throw new InputException($"{first.Place}: no line joins these buses to the source, bus {order[0].Bus.Name}: {names}");
            warnings.Add($"{network.Path}: no source reaches these buses, so they are left out: {names}");
        }

        var shuntsPu = order.Select(reached => reached.Bus.ShuntPu).ToArray();
        foreach (var branch in order.Select(reached => reached.Branch).OfType<Branch>())
        {
            shuntsPu[indexOf[branch.From]] += branch.FromShuntPu / (branch.Tap * branch.Tap);
            shuntsPu[indexOf[branch.To]] += branch.ToShuntPu;
        }
        return new Feeder([.. order.Zip(shuntsPu, ToBus)]);
    }

    private void Walk()
    {
        var branchesAt = network.Branches
            .SelectMany(branch => new[] { (Bus: branch.From, Branch: branch), (Bus: branch.To, Branch: branch) })
            .ToLookup(end => end.Bus, end => end.Branch);
        foreach (var source in network.Buses.Where(bus => bus.SourcePu is not null))
            Reach(new Reached(source, -1, null));
        if (order.Count == 0)
            throw new InputException($"{network.Path}: the feeder has no source in service");

        for (var index = 0; index < order.Count; index++)
        {
            var (bus, _, feeding) = order[index];
            foreach (var branch in branchesAt[bus].Where(branch => !ReferenceEquals(branch, feeding)))
            {
                var far = branch.From == bus ? branch.To : branch.From;
                if (indexOf.TryGetValue(far, out var farIndex))
                    throw Loop(branch, index, farIndex);
                Reach(new Reached(far, index, branch));
            }
        }
    }

    private void Reach(Reached reached)
    {
        indexOf[reached.Bus] = order.Count;
        order.Add(reached);
    }

    private InputException Loop(Branch closing, int first, int second)
    {
        var (up, down) = (PathToSource(first), PathToSource(second));
        var shared = up.Intersect(down).Count();
        var buses = up.SkipLast(Math.Max(0, shared - 1)).Reverse().Concat(down.SkipLast(shared)).Select(index => order[index].Bus.Name);
        var kind = shared == 0 ? "loop between two sources" : "loop";
        return new InputException(
            $"{closing.Place}: the branch from {closing.From.Name} to {closing.To.Name} closes a {kind} "
            + $"through buses {Wording.List(buses)}; only radial networks are solved, so open one of its branches");
    }

    private List<int> PathToSource(int index)
    {
        var path = new List<int>();
        for (; index >= 0; index = order[index].Upstream)
            path.Add(index);
        return path;
    }

    private static Bus ToBus(Reached reached, Complex shuntPu)
    {
        var (bus, upstream, branch) = reached;
        var (impedancePu, ratio) = (branch?.ImpedancePu ?? 0, branch?.Tap ?? 1);
        // The tap sits at the branch's first bus. Where that is the downstream one, the impedance is referred across it.
        if (branch?.From == bus)
            (impedancePu, ratio) = (impedancePu * ratio * ratio, 1 / ratio);
        var size = impedancePu.Magnitude + shuntPu.Magnitude + bus.LoadKva.Magnitude + ratio + (bus.SourcePu ?? 1);
        if (!(size <= InputLimits.LargestNumber) || ratio <= 0 || bus.SourcePu <= 0)
        {
            throw new InputException(
                $"{branch?.Place ?? bus.Place}: the impedance, ratio, load or voltage at bus {bus.Name} is out of range");
        }
        return new Bus(
            bus.Name, upstream, impedancePu.Real, impedancePu.Imaginary, ratio, bus.LoadKva.Real, bus.LoadKva.Imaginary,
            shuntPu.Real * 1e3, shuntPu.Imaginary * 1e3, branch?.RatingKva, bus.SourcePu ?? 1, bus.BaseKv);
    }

    private sealed record Reached(NetworkBus Bus, int Upstream, Branch? Branch);
}
