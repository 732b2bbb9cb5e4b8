using System.Numerics;

namespace Microgrids.Host.Importers.Feeders;

/// <summary>What is in service in a feeder's file, in the file's order, before it is known to be radial.</summary>
internal sealed class Network(string path)
{
    private readonly Dictionary<string, NetworkBus> byName = [];

    public string Path => path;

    /// <summary>False in a format without switches, where a bus that no source reaches can only be a slip.</summary>
    public bool MayHaveIslands { get; init; } = true;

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
}

/// <summary>A bus, with the sums of what is connected to it. <paramref name="place"/> is where its file defines it.</summary>
internal sealed class NetworkBus(string name, double baseKv, string place)
{
    public string Name => name;

    public double BaseKv => baseKv;

    public string Place => place;

    public Complex LoadKva { get; set; }

    /// <summary>The admittance to earth, on 1 MVA.</summary>
    public Complex ShuntPu { get; set; }

    public double? SourcePu { get; set; }

    public bool ControlsVoltage { get; set; }
}

/// <summary>An ideal transformer of <paramref name="Tap"/> : 1 at the first bus, then a pi section, on 1 MVA.</summary>
internal sealed record Branch(
    NetworkBus From, NetworkBus To, Complex ImpedancePu, double Tap, Complex FromShuntPu, Complex ToShuntPu, double? RatingKva,
    string Place);
