namespace Microgrids.Host.Importers.Feeders;

/// <summary>What is in service in a feeder's file, in the file's order, before it is known to be radial.</summary>
internal sealed class Network(string path)
{
    private readonly Dictionary<string, NetworkBus> byName = [];

    public string Path => path;

    /// <summary>False in a format without switches, where a bus that no source reaches can only be a mistake.</summary>
    public bool MayHaveIslands { get; init; } = true;

    /// <summary>A nominal voltage above this was most likely given in volts.</summary>
    public double HighestLikelyKv { get; init; } = 1200;

    public List<NetworkBus> Buses { get; } = [];

    public List<Branch> Branches { get; } = [];

    public NetworkBus? Find(string name) => byName.GetValueOrDefault(name);

    public NetworkBus Add(string name, double baseKv, string place)
    {
        var bus = new NetworkBus(name, baseKv, place);
        if (!byName.TryAdd(name, bus))
            throw new InputException($"{place}: bus {name} is listed twice");
        if (Buses.Count == InputLimits.Buses)
            throw new InputException($"{place}: the feeder has more than the limit of {InputLimits.Buses:N0} buses");
        Buses.Add(bus);
        return bus;
    }

    /// <summary>Numbers the branches that share a name, so that each has its own.</summary>
    public void NumberNamesakes()
    {
        foreach (var namesakes in Branches.Index().GroupBy(branch => branch.Item.Name).Where(group => group.Count() > 1).ToList())
        {
            foreach (var (number, (index, branch)) in namesakes.Index())
                Branches[index] = branch with { Name = $"{branch.Name} ({number + 1})" };
        }
    }

    /// <summary>Takes branches out of service at both ends. Each is named by its own name, or by its two buses.</summary>
    public void Open(IReadOnlyList<string> names)
    {
        if (names.Count == 0)
            return;
        var byAnyName = Branches.SelectMany(branch => branch.AllNames(), (branch, name) => (Name: name, Branch: branch))
            .ToLookup(named => named.Name, named => named.Branch);
        if (names.Where(name => !byAnyName.Contains(name)).ToList() is [_, ..] unknown)
        {
            throw new InputException([.. unknown.Select(name => $"{path} has no line {Wording.Quote(name)} to open"
                + Wording.Suggestion(name, byAnyName.Select(named => named.Key)))]);
        }
        Branches.RemoveAll(names.SelectMany(name => byAnyName[name]).ToHashSet(ReferenceEqualityComparer.Instance).Contains);
    }
}
