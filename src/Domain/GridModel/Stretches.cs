using System.Runtime.CompilerServices;
using Microgrids.Domain.Grid;

namespace Microgrids.Domain.GridModel;

/// <summary>
/// A feeder's lines, merged into stretches that carry much the same change of flow. Each stretch comes after those below it. A line is
/// known here by the bus that it feeds.
/// </summary>
internal sealed class Stretches
{
    // Even a line without resistance keeps the flow around a loop determined.
    public const double LeastPu = 1e-7;

    private readonly Topology topology;
    private readonly List<(double Pu, int Above, int[] Below)> stretches = [];
    private readonly int[] stretchOf;

    public Stretches(Topology topology, HashSet<int> portBuses)
    {
        this.topology = topology;
        Lines = topology.Order[topology.Roots.Length..];
        stretchOf = Array.ConvertAll(topology.Upstream, _ => -1);
        Merge(portBuses);
    }

    public int[] Lines { get; }

    public int Count => stretches.Count;

    /// <summary>The stretch of a line, or −1 where too few ports lie behind it.</summary>
    public int Of(int line) => stretchOf[line];

    public int[] Below(int stretch) => stretches[stretch].Below;

    public double LinePu(int line) => BranchPu(topology.SlotOf[line]);

    public double BranchPu(int branch) => Math.Max(LeastPu, topology.Feeder.Branches[branch].RPu);

    /// <param name="power">The part of a draw that flows.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public PortShares Join(PortDraw[][] ports, Func<PortDraw, double> power)
    {
        var shares = new PortShares(
            new double[ports.Length], new double[ports.Length], [.. stretches.Select(_ => new List<(int, double)>())]);
        var carried = new double[stretchOf.Length];
        var inStretch = new double[stretches.Count];
        var fromBelow = new double[stretches.Count];
        var passed = new List<int>();
        var joined = new List<int>();
        for (var port = 0; port < ports.Length; port++)
        {
            Carry(ports[port], power, carried, passed);
            foreach (var line in passed)
            {
                var pu = LinePu(line);
                var s = stretchOf[line];
                shares.PathPu[port] += pu * carried[line] * carried[line];
                if (s >= 0 && !joined.Contains(s))
                    joined.Add(s);
                if (s >= 0)
                    inStretch[s] += pu * carried[line] / stretches[s].Pu;
                carried[line] = 0;
            }

            var joinedPu = 0.0;
            joined.Sort();
            foreach (var s in joined)
            {
                joinedPu += stretches[s].Pu * inStretch[s] * inStretch[s];
                if (Math.Abs(inStretch[s] - fromBelow[s]) > 1e-9)
                    shares.ByStretch[s].Add((port, inStretch[s] - fromBelow[s]));
                if (stretches[s].Above is >= 0 and var above)
                    fromBelow[above] += inStretch[s];
                inStretch[s] = fromBelow[s] = 0;
            }

            shares.OwnPu[port] = Math.Max(0, shares.PathPu[port] - joinedPu);
            passed.Clear();
            joined.Clear();
        }

        return shares;
    }

    // By bus. A cable is what leaves the last bus that feeds all ports. A limit on it needs stretches to match its own size.
    private int[] PortsPerStretch(HashSet<int> portBuses)
    {
        var fed = new int[stretchOf.Length];
        foreach (var bus in Enumerable.Reverse(Lines))
        {
            fed[bus] += portBuses.Contains(bus) ? 1 : 0;
            fed[topology.Upstream[bus]] += fed[bus];
        }

        var onCable = (int[])fed.Clone();
        var most = fed.Max();
        foreach (var bus in Lines.Where(bus => fed[topology.Upstream[bus]] < most))
            onCable[bus] = onCable[topology.Upstream[bus]];
        return Array.ConvertAll(onCable, ports => Math.Max(2, (int)Math.Sqrt(Math.Min(ports, 0.36 * portBuses.Count))));
    }

    // From the leaves up, so that a stretch comes after those below it. One begins at a fork, or once enough ports have gathered.
    private void Merge(HashSet<int> portBuses)
    {
        var portsPerStretch = PortsPerStretch(portBuses);
        var gathered = new int[stretchOf.Length];
        var below = new List<int>?[stretchOf.Length];
        foreach (var bus in Enumerable.Reverse(Lines))
        {
            gathered[bus] += portBuses.Contains(bus) ? 1 : 0;
            if (gathered[bus] >= portsPerStretch[bus] || below[bus]?.Count > 1)
            {
                int[] fed = [.. (below[bus] ?? []).Order()];
                foreach (var lower in fed)
                    stretches[lower] = stretches[lower] with { Above = stretches.Count };
                below[bus] = [stretches.Count];
                gathered[bus] = 0;
                stretches.Add((0, -1, fed));
            }

            gathered[topology.Upstream[bus]] += gathered[bus];
            if (below[bus] is not [var stretch])
                continue;
            stretchOf[bus] = stretch;
            stretches[stretch] = stretches[stretch] with { Pu = stretches[stretch].Pu + LinePu(bus) };
            (below[topology.Upstream[bus]] ??= []).Add(stretch);
        }
    }

    // The flow of one unit at a port, in each of the lines between it and the source.
    private void Carry(PortDraw[] port, Func<PortDraw, double> power, double[] carried, List<int> passed)
    {
        foreach (var draw in port)
        {
            var mw = power(draw);
            for (var line = draw.Bus; topology.Upstream[line] >= 0 && mw != 0; line = topology.Upstream[line])
            {
                if (carried[line] == 0)
                    passed.Add(line);
                carried[line] += mw;
            }
        }
    }
}

/// <summary>What one unit at a port draws at a bus, in the window's mean.</summary>
internal readonly record struct PortDraw(int Port, int Bus, double Active, double Reactive);

/// <param name="PathPu">By port, the resistance that its flow meets.</param>
/// <param name="OwnPu">The part of that which no stretch holds.</param>
/// <param name="ByStretch">What each port adds to the flow of the stretches below.</param>
internal sealed record PortShares(double[] PathPu, double[] OwnPu, List<(int Port, double Share)>[] ByStretch);
