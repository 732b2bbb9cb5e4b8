using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.GridModel;

/// <summary>
/// The curvature of a feeder's losses, as a sum of squares that a separable programme can hold. Each of its <see cref="Stretches"/> is
/// one variable. A port joins each stretch with its mean share, and keeps the rest of its curvature to itself. A tie is one more port,
/// which draws at one end what it gives at the other and is free to take the flow of least loss. All this steers only how fast the
/// programmes close in, and not where they end.
/// </summary>
internal sealed class FlowTree
{
    // The squares of three phases' flows lose three times what that of their sum does, and the neutral loses up to half as much again.
    private const double LossOfPhases = 4.5;

    // Window after window has the same ports. A tree depends on nothing else, so no result depends on which is remembered.
    private static readonly ConditionalWeakTable<Topology, FlowTree> Latest = [];
    private readonly Topology topology;
    private readonly PortDraw[] draws;
    private readonly int portCount;
    private readonly Stretches stretches;

    // For each phase, or one for all.
    private readonly PortShares[] active, reactive;
    private readonly double[] activePu, reactivePu;
    private readonly double totalPu;

    private FlowTree(Topology topology, PortDraw[] draws, int portCount)
    {
        (this.topology, this.draws, this.portCount) = (topology, draws, portCount);
        var byPort = draws.ToLookup(draw => draw.Port);
        var ties = Array.ConvertAll(topology.Ties, k => topology.Feeder.Branches[k]);
        stretches = new Stretches(topology, [.. byPort.Where(port => port.Count() == 1).Select(port => port.First().Bus),
            .. ties.SelectMany(tie => new[] { tie.From, tie.To })]);
        totalPu = Math.Max(Stretches.LeastPu, stretches.Lines.Sum(stretches.LinePu));
        PortDraw[][] ports =
        [
            .. Enumerable.Range(0, portCount).Select(port => byPort[port].ToArray()),
            .. ties.Select((tie, k) => new PortDraw[] { new(portCount + k, tie.From, 1, 1), new(portCount + k, tie.To, -1, -1) }),
        ];
        int?[] phases = topology.Feeder.Phases is null ? [null] : [1, 2, 3];
        active = Array.ConvertAll(phases, phase => stretches.Join(ports, draw => draw.Active * ShareOf(phase, draw.Bus)));
        reactive = Array.ConvertAll(phases, phase => stretches.Join(ports, draw => draw.Reactive * ShareOf(phase, draw.Bus)));
        activePu = [.. ports.Select((_, port) => active.Sum(shares => shares.PathPu[port]))];
        reactivePu = [.. ports.Select((_, port) => reactive.Sum(shares => shares.PathPu[port]))];
    }

    public static FlowTree Of(Topology topology, BusPowers[] ports)
    {
        var draws = new List<PortDraw>(ports.Length);
        for (var port = 0; port < ports.Length; port++)
        {
            foreach (var (buses, active, reactive, scales) in ports[port].Patterns)
            {
                var scale = scales.Average();
                for (var i = 0; i < buses.Length; i++)
                    draws.Add(new PortDraw(port, buses[i], Quoted.Closely(active[i] * scale), Quoted.Closely(reactive[i] * scale)));
            }
        }

        PortDraw[] all = [.. draws];
        if (Latest.TryGetValue(topology, out var tree) && tree.portCount == ports.Length && tree.draws.SequenceEqual(all))
            return tree;
        Latest.AddOrUpdate(topology, tree = new FlowTree(topology, all, ports.Length));
        return tree;
    }

    /// <summary>What the square of the flow in each stretch costs an hour; and last, the mean for each pu of resistance.</summary>
    /// <param name="ofOwnLimits">The part of each branch's weight that a limit on that branch causes, and no other shares.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes[] Weigh(Lanes[] byBranch, Lanes[] ofOwnLimits)
    {
        var weights = new Lanes[stretches.Count + 1];
        foreach (var line in stretches.Lines)
        {
            var least = Vector512.Create(0.5 * stretches.LinePu(line));
            var s = stretches.Of(line);
            var k = topology.SlotOf[line];
            weights[^1] += Vector512.Max(s < 0 ? byBranch[k] : byBranch[k] - ofOwnLimits[k], least) / totalPu;
            if (s >= 0)
                weights[s] += Vector512.Max(byBranch[k], least);
        }

        return weights;
    }

    /// <summary>How fast the cost of losses makes the price at a port rise with its own power.</summary>
    public double SlopeAt(OperatingPoint point, int port) => 2 * (activePu[port] + reactivePu[port]) * point.CurvatureWeights[^1];

    /// <summary>The second-order cost, for an hour, of each port's leaving a point by itself. It needs no variables or rows.</summary>
    public List<Square> SquaresApart(OperatingPoint point, PortPower[] ports) =>
    [
        .. Enumerable.Range(0, portCount).Where(port => !ports[port].IsFixed)
            .Select(port => new Square(ports[port], point.DrawnMw[port], SlopeAt(point, port) / 2)),
    ];

    /// <summary>The second-order cost of the ports' leaving a point together. It adds the stretches' variables and rows.</summary>
    public List<Square> SquaresIn(Programme programme, OperatingPoint point, PortPower[] ports)
    {
        // Reactive power that only comes with active power changes too little to be worth rows of its own.
        var squares = new List<Square>(portCount + stretches.Count);
        var movesReactive = false;
        for (var port = 0; port < portCount; port++)
            movesReactive |= !ports[port].IsFixed && activePu[port] == 0 && reactivePu[port] > 0;
        for (var port = 0; port < portCount; port++)
        {
            var pu = 0.0;
            for (var phase = 0; phase < active.Length; phase++)
                pu += active[phase].OwnPu[port] + (movesReactive ? reactive[phase].OwnPu : reactive[phase].PathPu)[port];
            if (!ports[port].IsFixed && pu > 0)
                squares.Add(new Square(ports[port], point.DrawnMw[port], pu * point.CurvatureWeights[^1]));
        }

        foreach (var shares in movesReactive ? [.. active, .. reactive] : active)
            AddStretches(programme, point, ports, shares, squares);
        return squares;
    }

    // A port that was alone in a stretch comes up again by itself, and may stand in a row only once.
    private static void Gather(List<Term> terms, Term term)
    {
        for (var k = 0; k < terms.Count; k++)
        {
            if (terms[k].Power.More != term.Power.More || terms[k].Power.Less != term.Power.Less)
                continue;
            terms[k] = term with { Share = terms[k].Share + term.Share };
            return;
        }

        terms.Add(term);
    }

    private static Term Sum(Programme programme, List<Term> terms)
    {
        if (terms.Count == 1)
            return terms[0];
        var sum = PortPower.Free(programme);
        var row = programme.Equal(0, (sum.More, -1));
        foreach (var term in terms)
            term.Power.AddTo(programme, row, term.Share, term.CentreMw);
        return new Term(sum, 1, 0);
    }

    private void AddStretches(Programme programme, OperatingPoint point, PortPower[] ports, PortShares shares, List<Square> squares)
    {
        var inTies = Array.ConvertAll(topology.Ties, _ => PortPower.Free(programme));
        foreach (var (tie, flow) in inTies.Index())
        {
            var pu = stretches.BranchPu(topology.Ties[tie]) + shares.OwnPu[portCount + tie];
            squares.Add(new Square(flow, 0, pu * point.CurvatureWeights[^1]));
        }

        var flows = new Term?[stretches.Count];
        var terms = new List<Term>();
        for (var s = 0; s < flows.Length; s++)
        {
            terms.Clear();
            foreach (var lower in stretches.Below(s))
            {
                if (flows[lower] is { } fed)
                    Gather(terms, fed);
            }
            foreach (var (port, share) in shares.ByStretch[s])
            {
                if (port >= portCount)
                    Gather(terms, new Term(inTies[port - portCount], share, 0));
                else if (!ports[port].IsFixed)
                    Gather(terms, new Term(ports[port], share, point.DrawnMw[port]));
            }

            if (terms.Count == 0)
                continue;
            var flow = Sum(programme, terms);
            squares.Add(new Square(flow.Power, flow.CentreMw, point.CurvatureWeights[s] * flow.Share * flow.Share));
            flows[s] = flow;
        }
    }

    private double ShareOf(int? phase, int bus)
    {
        var feeder = topology.Feeder;
        return phase is null ? 1 : Math.Sqrt(LossOfPhases)
            * (feeder.Buses[bus].Terminal?.Pairs.Average(pair => feeder.Phases!.Nodes[pair.Node].Number == phase ? 1 : 0) ?? 1.0 / 3);
    }

    private readonly record struct Term(PortPower Power, double Share, double CentreMw);
}

/// <summary>A cost of weight × (power − centre)².</summary>
internal readonly record struct Square(PortPower Power, double CentreMw, double Weight)
{
    public double CostPerHourIn(Solution solution)
    {
        var mw = Power.MwIn(solution) - CentreMw;
        return Weight * (mw * mw);
    }
}
