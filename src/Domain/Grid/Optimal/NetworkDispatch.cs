using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Grid.Optimal;

/// <summary>
/// Finds the SOP set-points of least cost, eight cases at once. Given the demand and the tap, these are the only free variables,
/// so each iteration takes exact values from the sweep and an exact gradient from the adjoint, and makes one Gauss-Newton step
/// while the corners are smoothed less and less. The same adjoint then gives every bus's marginal cost.
/// </summary>
public sealed class NetworkDispatch
{
    private const double LastSmoothing = 2e-6;
    private const double SettledStrideMw = 2e-4;

    // Most cases keep their limits with ease. The others need a start as smooth as their penalties are large.
    private static readonly Attempt Quick = new(FirstSmoothing: 1e-2, Shrink: 0.05, MaxIterations: 32, Hopeful: true);
    private static readonly Attempt Patient = new(FirstSmoothing: 300, Shrink: 0.25, MaxIterations: 80, Hopeful: false);
    private readonly GridSpec grid;
    private readonly double voltageWeight;
    private readonly Sweep flow;
    private readonly Adjoint total, part;
    private readonly FeederTerms feeder;
    private readonly SopTerms[] sops;
    private readonly NewtonSystem system;
    private readonly Lanes[] demandP, demandQ;
    private Lanes energyPerMwh, lossPerMwh;

    // The last step and smoothing, as a multiple of what counts as settled.
    private Lanes unsettled;

    /// <param name="voltageWeight">The cost of one pu² of deviation at one bus for an hour.</param>
    public NetworkDispatch(GridSpec grid, double voltageWeight)
    {
        (this.grid, this.voltageWeight, flow) = (grid, voltageWeight, new Sweep(grid.Feeder));
        (total, part, feeder) = (new Adjoint(flow), new Adjoint(flow), new FeederTerms(grid, flow, voltageWeight));
        sops = [.. grid.Sops.Select((sop, s) => new SopTerms(sop, SopTerms.Variables * s))];
        (system, demandP, demandQ) = (new NewtonSystem(SopTerms.Variables * sops.Length), flow.PerBus(), flow.PerBus());
    }

    /// <param name="withSlopes">Without them the cases are only to be compared, and are solved less finely.</param>
    /// <exception cref="SolverException">The feeder cannot carry a case at all.</exception>
    public NetworkOptimum[] Solve(IEnumerable<NetworkCase> cases, bool withSlopes = true) =>
        [.. cases.Chunk(Sweep.Width).SelectMany(batch => SolveBatch(batch, withSlopes))];

    private NetworkOptimum[] SolveBatch(NetworkCase[] batch, bool withSlopes)
    {
        Load(batch);
        unsettled = default;
        if (sops.Length > 0 && !Optimise(withSlopes ? Quick : Quick with { Roughness = 20 }))
        {
            flow.StartFlat();
            Optimise(Patient);
        }

        // The answer is the power flow at the very set-points that the devices will get.
        var points = new SopSetPoint[batch.Length][];
        demandP.CopyTo(flow.DemandP, 0);
        demandQ.CopyTo(flow.DemandQ, 0);
        for (var lane = 0; lane < batch.Length; lane++)
            points[lane] = Array.ConvertAll(sops, terms => Inject(terms.Sop, terms.SetPoint(lane), lane));
        Flow(1e-10);
        if (sops.Length == 0)
            feeder.TakeSides();

        var deviation = flow.V.Aggregate(Lanes.Zero, (sum, squared) => sum + Vector512.Abs(squared - Lanes.One));
        var slopes = withSlopes ? Slopes(batch.Length) : null;
        return [.. batch.Select((one, lane) =>
        {
            var (penalty, broken, binding) = feeder.Limits(lane);
            var lossMw = flow.LineLossMw[lane] + (grid.Sops.Zip(points[lane], (sop, point) => sop.LossKw(point)).Sum() / 1e3);
            var running = (one.LossPerMwh * lossMw) + (voltageWeight * deviation[lane]);
            return new NetworkOptimum(
                one, points[lane], flow.ImportMw[lane], running, penalty, broken, binding, unsettled[lane] < 25, slopes?[lane]);
        })];
    }

    // Spare lanes repeat the last case.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Load(NetworkCase[] batch)
    {
        Lanes sourcePu = default;
        for (var lane = 0; lane < Sweep.Width; lane++)
        {
            var one = batch[Math.Min(lane, batch.Length - 1)];
            (energyPerMwh.Lane(lane), lossPerMwh.Lane(lane), sourcePu.Lane(lane)) =
                (one.EnergyPerMwh, one.LossPerMwh, grid.Oltc?.SourcePu(one.Tap) ?? 1);
            for (var i = 0; i < demandP.Length; i++)
                (demandP[i].Lane(lane), demandQ[i].Lane(lane)) = (one.DemandMw[i], one.DemandMvar[i]);
        }

        flow.HoldSources(grid.Oltc is null ? null : sourcePu);
        flow.StartFlat();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Optimise(Attempt attempt)
    {
        var (mu, products, tolerance) = (Vector512.Create(attempt.FirstSmoothing), 2 * feeder.Corners, 1e-4);
        foreach (var sop in sops)
        {
            sop.Start(mu);
            products += 2 * sop.Corners;
        }

        for (var iteration = 0; iteration < attempt.MaxIterations; iteration++)
        {
            demandP.CopyTo(flow.DemandP, 0);
            demandQ.CopyTo(flow.DemandQ, 0);
            foreach (var sop in sops)
            {
                sop.Update(mu);
                sop.InjectInto(flow);
            }

            Flow(tolerance * 0.1);
            if (iteration == 0)
                feeder.Start(mu, attempt.Hopeful);
            var (gap, stride, share) = Step(mu, tolerance * 10);

            var floor = Vector512.Create(LastSmoothing * attempt.Roughness) + (feeder.Steepest * 3e-8);
            var mean = gap / products;
            unsettled = Vector512.Max(mean / (floor * 3), stride / (SettledStrideMw * attempt.Roughness));
            if (Vector512.LessThanAll(unsettled, Lanes.One))
                return true;

            // After a short step, centre again before smoothing less.
            var shrink = Lanes.One - share;
            mu = Vector512.Max(floor, mean * Vector512.Max(Vector512.Create(attempt.Shrink), shrink * shrink));
            tolerance = Math.Max(1e-7, tolerance * 0.3);
        }

        return false;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (Lanes Gap, Lanes Stride, Lanes Share) Step(Lanes mu, double tolerance)
    {
        SeedCosts(total, energyPerMwh, lossPerMwh);
        feeder.SeedSlopes(total);
        total.Solve(tolerance);
        system.Clear();
        foreach (var sop in sops)
            sop.AddTo(system, total, lossPerMwh, mu);
        feeder.AddTo(system, total, energyPerMwh + lossPerMwh, mu);
        system.Solve();

        Lanes primalUse = default, dualUse = default, gap = default, stride = default;
        feeder.Direct(system, mu, ref primalUse, ref dualUse);
        foreach (var sop in sops)
            sop.Direct(system, mu, ref primalUse, ref dualUse);
        var (primal, dual) = (Lanes.One / Vector512.Max(Lanes.One, primalUse * 1.01), Lanes.One / Vector512.Max(Lanes.One, dualUse * 1.01));
        feeder.Advance(primal, dual, ref gap);
        foreach (var sop in sops)
            sop.Advance(primal, dual, ref gap);
        foreach (var step in system.Step)
            stride = Vector512.Max(stride, Vector512.Abs(step));
        return (gap, stride, Vector512.Min(primal, dual));
    }

    private void Flow(double tolerancePerBus)
    {
        if (!flow.Solve(tolerancePerBus * demandP.Length))
            throw new SolverException("the power flow has no solution at the planned load");
        feeder.Measure();
    }

    private SopSetPoint Inject(SoftOpenPoint sop, SopSetPoint point, int lane)
    {
        flow.DemandP[sop.FirstBus].Lane(lane) -= point.FirstKw / 1e3;
        flow.DemandQ[sop.FirstBus].Lane(lane) -= point.FirstKvar / 1e3;
        flow.DemandP[sop.SecondBus].Lane(lane) -= sop.SecondKw(point) / 1e3;
        flow.DemandQ[sop.SecondBus].Lane(lane) -= point.SecondKvar / 1e3;
        return point;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SeedCosts(Adjoint adjoint, Lanes perImport, Lanes perLoss)
    {
        adjoint.ClearSeeds();
        for (var i = 0; i < demandP.Length; i++)
            adjoint.SeedL[i] = perLoss * flow.Branches[i].R;
        foreach (var source in flow.Sources)
            adjoint.SeedP[source] = perImport;
    }

    private NetworkSlopes[] Slopes(int cases)
    {
        SeedCosts(part, Lanes.One, default);
        var import = Solved(cases);
        SeedCosts(part, default, lossPerMwh);
        var losses = Solved(cases);
        part.ClearSeeds();
        feeder.SeedSlopes(part, ofLimits: false);
        var voltage = Solved(cases);
        part.ClearSeeds();
        var limits = feeder.SeedSlopes(part, ofLimits: true) ? Solved(cases) : null;
        return [.. import.Select((_, lane) => new NetworkSlopes(import[lane], losses[lane], voltage[lane], limits?[lane]))];
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private BusSlopes[] Solved(int cases)
    {
        part.Solve(1e-6);
        var slopes = new BusSlopes[cases];
        for (var lane = 0; lane < cases; lane++)
        {
            var (byMw, byMvar) = slopes[lane] = new BusSlopes(new double[demandP.Length], new double[demandP.Length]);
            for (var i = 0; i < byMw.Length; i++)
                (byMw[i], byMvar[i]) = (part.ByP[i].Lane(lane), part.ByQ[i].Lane(lane));
        }

        return slopes;
    }

    private sealed record Attempt(double FirstSmoothing, double Shrink, int MaxIterations, bool Hopeful, double Roughness = 1);
}
