using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Grid.Flows;

namespace Microgrids.Domain.GridModel;

internal enum LimitKind
{
    LowVoltage,
    HighVoltage,
    Sent,
    Returned,
    Current,

    /// <summary>The bus that holds an island supplies nothing, either way.</summary>
    Balance,

    ReactiveBalance,
}

/// <summary>One limit of a bus, a branch or an island.</summary>
/// <param name="At">The point of a voltage; otherwise the slot of the branch or the conductor, or of the island's supply.</param>
/// <param name="Bound">In pu of voltage, MW, or pu of current.</param>
/// <param name="RPu">The branch's resistance, whose losses add to what is sent.</param>
/// <param name="Conductor">What it limits, unless that is a voltage or a balance.</param>
internal readonly record struct Limit(LimitKind Kind, int At, double Bound, double RPu = 0, Conductor Conductor = default)
{
    /// <summary>Its place in <see cref="AllOf"/>.</summary>
    public int Index { get; private init; }

    public bool IsVoltage => Kind is LimitKind.LowVoltage or LimitKind.HighVoltage;

    /// <summary>Whether it is an equation, which an excess of either sign breaks.</summary>
    public bool IsBalance => Kind is LimitKind.Balance or LimitKind.ReactiveBalance;

    /// <summary>Whether its excess rises or falls with the voltage, the flow or the current.</summary>
    public double Sign => Kind is LimitKind.LowVoltage or LimitKind.Returned ? -1 : 1;

    /// <summary>The excess that counts as none: a fifth of what the results count as a breach.</summary>
    public double Tolerance => (IsVoltage ? 2 * PowerFlow.VoltageTolerancePu
        : IsBalance ? PowerFlow.ToleranceKw / 1e3
        : PowerFlow.LoadingTolerance * Bound) / 5;

    /// <summary>What a unit of excess costs an hour while only the SOPs and the tap may move: far more than their losses.</summary>
    public double Penalty => IsVoltage ? 1e5 : 1e4;

    public static Limit[] AllOf(Flow flow, NetworkLimits limits)
    {
        var feeder = flow.Topology.Feeder;
        var all = new List<Limit>(3 * flow.VoltagePoints.Length);
        void Add(Limit limit) => all.Add(limit with { Index = all.Count });
        foreach (var point in flow.VoltagePoints)
        {
            if (limits.MinVoltagePu is { } lowest)
                Add(new Limit(LimitKind.LowVoltage, point, lowest));
            if (limits.MaxVoltagePu is { } highest)
                Add(new Limit(LimitKind.HighVoltage, point, highest));
        }

        foreach (var whole in flow.Conductors.DistinctBy(conductor => conductor.Branch))
        {
            if (limits.LineMaxKw / 1e3 is not { } mw)
                break;
            Add(new Limit(LimitKind.Sent, whole.Branch, mw, feeder.Branches[whole.Branch].RPu, whole));
            Add(new Limit(LimitKind.Returned, whole.Branch, mw, 0, whole));
        }

        foreach (var conductor in flow.Conductors)
        {
            if (limits.MaxCurrentPu(feeder, feeder.Branches[conductor.Branch]) is > 0 and < double.PositiveInfinity and var current)
                Add(new Limit(LimitKind.Current, conductor.Slot, current, 0, conductor));
        }

        return [.. all];
    }

    public static Limit[] BalancesOf(Topology topology) =>
    [
        .. topology.Feeder.Islands.Select(island => new Limit(LimitKind.Balance, topology.SlotOf[island.Bus], 0)),
        .. topology.Feeder.Islands.Where(island => island.IsFedBySop)
            .Select(island => new Limit(LimitKind.ReactiveBalance, topology.SlotOf[island.Bus], 0)),
    ];

    /// <summary>How far it is broken: in squared pu of voltage, in MW, or in pu of current.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Excess(Flow flow) => Kind switch
    {
        LimitKind.Sent or LimitKind.Balance => flow.P[At] + (flow.L[At] * RPu) - Vector512.Create(Bound),
        LimitKind.Returned => -flow.P[At] - Vector512.Create(Bound),
        LimitKind.Current => (flow.L[At] - Vector512.Create(Bound * Bound)) / (CurrentAtLeastBound(flow) + Vector512.Create(Bound)),
        LimitKind.ReactiveBalance => flow.Q[At],
        _ => (flow.V[At] - Vector512.Create(Bound * Bound)) * Sign,
    };

    /// <summary>The part of an excess that breaks it.</summary>
    public double Breach(double excess) => IsBalance ? Math.Abs(excess) : Math.Max(0, excess);

    /// <summary>Within its limit a current is measured by its square, which has no corner at zero.</summary>
    public Lanes CurrentAtLeastBound(Flow flow) => Vector512.MaxNative(Vector512.Sqrt(flow.L[At]), Vector512.Create(Bound));

    /// <summary>Adds the derivatives of its excess, times a weight, to an adjoint.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Seed(Adjoint adjoint, Flow flow, Lanes weight)
    {
        if (IsVoltage)
            adjoint.SeedV[At] += weight * Sign;
        else if (Kind == LimitKind.Current)
            adjoint.SeedL[At] += weight / (CurrentAtLeastBound(flow) * 2);
        else if (Kind == LimitKind.ReactiveBalance)
            adjoint.SeedQ[At] += weight;
        else
            adjoint.SeedP[At] += weight * Sign;
        if (Kind == LimitKind.Sent)
            adjoint.SeedL[At] += weight * RPu;
    }

    /// <summary>The bus at which it holds or to which its branch leads, and its phase. All phases are 0.</summary>
    public (int Bus, int Phase) PlaceOn(Feeder feeder) => feeder.Phases?.Nodes[IsVoltage ? At : Conductor.Point] is { } node
        ? (node.Bus, IsVoltage || Kind == LimitKind.Current ? node.Number : 0)
        : (IsVoltage ? At : Conductor.Point, 0);

    public string Describe(Feeder feeder) => Kind switch
    {
        LimitKind.Sent or LimitKind.Returned => $"the limit of {Bound * 1e3:0.#} kW on {feeder.BranchName(feeder.Branches[At])}",
        LimitKind.Current => $"the current limit of {feeder.BranchName(feeder.Branches[Conductor.Branch])}",
        LimitKind.Balance or LimitKind.ReactiveBalance =>
            $"the {(Kind == LimitKind.Balance ? "" : "reactive ")}balance of the island at bus "
            + feeder.Buses[feeder.Topology().Roots[At - feeder.Branches.Length]].Name,
        _ => $"the {(Sign > 0 ? "upper" : "lower")} voltage limit of {Bound:0.####} pu at {feeder.PointName(At)}",
    };
}

/// <param name="Multiplier">What one unit less of room would cost an hour. That of a balance may be negative.</param>
internal readonly record struct PricedLimit(Limit Limit, double Multiplier);

/// <summary>The tangent of a limit's excess in the powers at the ports.</summary>
/// <param name="PerMw">The excess that a MW at the most effective port relieves. It puts all limits on one footing.</param>
internal sealed record Cut(Limit Limit, double Excess, double[] Slopes, double PerMw);
