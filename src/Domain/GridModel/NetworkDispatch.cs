using System.Runtime.Intrinsics;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Grid.Flows;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.GridModel;

/// <summary>
/// A feeder as a function of the powers at its ports, for every market. For each case it sets the SOPs at their best, solves the exact
/// power flow, and gives the cost with its gradient, its curvature and the cuts of its limits.
/// </summary>
internal sealed class NetworkDispatch
{
    private const double ErrorPerBusPu2 = 1e-10;
    private readonly Tools[] byInterval;
    private readonly double[] noSlopes, buyPerMwh, sellPerMwh;
    private bool haveLimitsBound;

    public NetworkDispatch(Wiring wiring, View view)
    {
        Wiring = wiring;
        Window = view.Window;
        Penalties = new PenaltyPrices(view);
        buyPerMwh = view.BuyPerMwh;
        sellPerMwh = view.SellPerMwh;
        byInterval = new Tools[Window.Intervals];
        foreach (var (t, conditions) in wiring.Conditions.Index())
            byInterval[t] = t > 0 && conditions.IsSameAs(wiring.Conditions[t - 1]) ? byInterval[t - 1] : Under(conditions);
        noSlopes = new double[byInterval[0].Ports.Ports.Length];
    }

    public Wiring Wiring { get; }

    public Window Window { get; }

    public PenaltyPrices Penalties { get; }

    public FlowTree TreeAt(int t) => byInterval[t].Tree;

    public Limit[] LimitsAt(int t) => byInterval[t].Limits.All;

    /// <summary>A case at the buy or the sell price, as its net demand suggests.</summary>
    public NetworkCase CaseAt(int t, double[] drawnMw, int tap)
    {
        var netMw = Wiring.FixedKw.TotalAt(t) / 1e3;
        for (var port = 0; port < drawnMw.Length; port++)
            netMw += drawnMw[port] == 0 ? 0 : drawnMw[port] * Wiring.Ports[port].TotalAt(t);
        return new NetworkCase(t, drawnMw, tap, (netMw >= 0 ? buyPerMwh : sellPerMwh)[t]);
    }

    /// <summary>A case with the price and the limits of an earlier plan. It is a guess, so that feeder may have been another.</summary>
    public NetworkCase Resuming(NetworkCase one, NetworkStep? earlier)
    {
        if (earlier?.Active is not { } active)
            return one;
        var limits = LimitsAt(one.Interval);
        var (buy, sell) = (buyPerMwh[one.Interval], sellPerMwh[one.Interval]);
        return one with
        {
            EnergyPerMwh = Math.Clamp(active.EnergyPerMwh, sell, Math.Max(sell, buy)),
            IsResumed = active.Limits.Length > 0,
            Watched = [.. active.Limits.Zip(active.Multipliers).Where(pair => pair.First < limits.Length)
                .Select(pair => new PricedLimit(limits[pair.First], pair.Second))],
        };
    }

    /// <exception cref="SolverException">The feeder cannot carry a case at all.</exception>
    public OperatingPoint[] Solve(NetworkCase[] cases, Derivatives derivatives) => Array.ConvertAll(
        TrySolve(cases, derivatives), point => point ?? throw new SolverException("the power flow has no solution at the planned load"));

    /// <summary>Null for a case that the feeder cannot carry, and for those that were solved together with it.</summary>
    public OperatingPoint?[] TrySolve(NetworkCase[] cases, Derivatives derivatives)
    {
        var points = new OperatingPoint?[cases.Length];
        var alike = Enumerable.Range(0, cases.Length)
            .GroupBy(c => (byInterval[cases[c].Interval], cases[c].HeldSops is null, cases[c].HeldSops is null && cases[c].SopsHeedLimits));
        foreach (var indices in alike.SelectMany(group => group.Chunk(Flow.Width)))
        {
            if (SolveAlike(Array.ConvertAll(indices, c => cases[c]), derivatives) is not { } batch)
                continue;
            for (var lane = 0; lane < batch.Length; lane++)
                points[indices[lane]] = batch[lane];
        }

        return points;
    }

    /// <summary>The prices at a point's buses. One that a broken limit or an unbalanced island has set is capped.</summary>
    public NodalPrices PricesAt(OperatingPoint point)
    {
        var energy = point.Case.EnergyPerMwh;
        energy = Math.Abs(energy) > Penalties.LimitPerMwh / 2 ? Penalties.Capped(energy) : energy;
        var lossPerMwh = Math.Max(energy + point.ExtraLossPerMwh, OperatingPoint.LeastLossPerMwh);
        return new NodalPrices(
            energy,
            Array.ConvertAll(point.ImportByBus, perMw => (perMw - 1) * lossPerMwh),
            point.VoltagePerMwhByBus,
            point.Case.IsRelaxed ? Array.ConvertAll(point.LimitPerMwhByBus, Penalties.Capped) : point.LimitPerMwhByBus,
            [.. point.Binding.OrderByDescending(one => Math.Abs(one.Multiplier)).Select(one => one.Limit.Describe(point.Feeder))]);
    }

    private Tools Under(Conditions conditions)
    {
        var ports = new PortFlow(Wiring, conditions.Feeder);
        var tree = FlowTree.Of(ports.Flow.Topology, ports.Ports[..^1]);
        var limits = Limit.AllOf(ports.Flow, conditions.Limits);
        Lazy<SopDispatch?> Heeding(Limit[] heeded) => new(() =>
            conditions.Sops.Length == 0
                ? null
                : new SopDispatch(conditions.Sops, heeded, ports.Flow, Wiring.VoltageWeight, Penalties.MoneyUnit));
        return new Tools(
            ports,
            tree,
            new Linearisation(ports, tree, Wiring.VoltageWeight),
            new LimitWatch(limits, ports.Flow, Wiring.Ports.Length, Penalties.MoneyUnit),
            Heeding(limits),
            Heeding([]));
    }

    private OperatingPoint Unsolved(NetworkCase one)
    {
        var feeder = Wiring.Conditions[one.Interval].Feeder;
        var point = new OperatingPoint(one, feeder, Wiring.ExtraLossPerMwh.ElementAtOrDefault(one.Interval), noSlopes)
        {
            DrawnMw = new double[noSlopes.Length],
        };
        one.DrawnMw.CopyTo(point.DrawnMw, 0);
        point.DrawnMw[^1] = one.FixedShare;
        Set(point, one.HeldSops ?? []);
        return point;
    }

    private void Set(OperatingPoint point, SopSetPoint[] setPoints)
    {
        var port = Wiring.Ports.Length;
        point.Sops = setPoints;
        foreach (var (sop, setPoint) in Wiring.Conditions[point.Case.Interval].Sops.Zip(setPoints))
        {
            foreach (var (_, kw, kvar) in sop.Injections(setPoint))
                (point.DrawnMw[port++], point.DrawnMw[port++]) = (-kw / 1e3, -kvar / 1e3);
            point.LossMw += sop.LossKw(setPoint) / 1e3;
        }
    }

    private OperatingPoint[]? SolveAlike(NetworkCase[] cases, Derivatives derivatives)
    {
        var tools = byInterval[cases[0].Interval];
        var isHeld = cases[0].HeldSops is not null;
        var dispatch = isHeld ? null : (cases[0].SopsHeedLimits && haveLimitsBound ? tools.Heeding : tools.Free).Value;
        var batch = Array.ConvertAll(cases, Unsolved);
        var isSolved = SolveFlow(tools.Ports, batch, dispatch, isRough: derivatives == Derivatives.None);

        // The limits are most of a dispatch's work, so it leaves them out until one has been in the way.
        if (dispatch is not null && cases[0].SopsHeedLimits && !haveLimitsBound && (!isSolved || tools.Limits.IsAnyPassed()))
        {
            haveLimitsBound = true;
            return SolveAlike(cases, derivatives);
        }

        if (!isSolved)
            return null;
        Measure(tools.Ports.Flow, batch);
        var watched = tools.Limits.Check(batch, cases[0].SopsHeedLimits && haveLimitsBound ? dispatch : null, derivatives);
        if (derivatives != Derivatives.None)
            tools.Linearisation.Fill(batch, watched, dispatch, withCurvature: derivatives != Derivatives.Gradient);
        return batch;
    }

    private bool SolveFlow(PortFlow ports, OperatingPoint[] batch, SopDispatch? dispatch, bool isRough)
    {
        ports.Load(batch);
        if (dispatch is not null)
        {
            if (!dispatch.Optimise(ports.Each(point => Penalties.Capped(point.LossPerMwh)), isRough))
                return false;
            foreach (var (lane, point) in batch.Index())
            {
                Set(point, dispatch.SetPoints(lane));
                point.IsConverged = dispatch.IsConverged(lane);
            }

            // The answer is the power flow at the very set-points that the devices will get.
            ports.Load(batch);
        }

        return ports.Flow.Solve(ErrorPerBusPu2 * ports.Flow.DemandP.Length);
    }

    private void Measure(Flow flow, OperatingPoint[] batch)
    {
        var lossMw = flow.ImportMw;
        var deviation = Lanes.Zero;
        foreach (var bus in flow.Topology.Order)
            lossMw -= flow.DemandP[bus];
        foreach (var point in flow.VoltagePoints)
            deviation += Vector512.Abs(flow.V[point] - Lanes.One);

        foreach (var (lane, point) in batch.Index())
        {
            point.ImportMw = flow.ImportMw[lane];
            point.LossMw += lossMw[lane];
            point.VoltageCostPerHour = Wiring.VoltageWeight * deviation[lane];
        }
    }

    private sealed record Tools(
        PortFlow Ports, FlowTree Tree, Linearisation Linearisation, LimitWatch Limits, Lazy<SopDispatch?> Heeding, Lazy<SopDispatch?> Free);
}
