using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Grid;

/// <summary>
/// The exact AC power flow of a radial feeder, for eight cases at once, in per unit of 1 MVA. With P + jQ arriving at bus i
/// from bus k, V the squared voltage and L the squared current:
/// <code>
/// P(i) = demand + g V(i) + Σ children (P + r L)      L(i) = (P(i)² + Q(i)²) ÷ V(i)
/// Q(i) = demand − b V(i) + Σ children (Q + x L)      V(i) = V(k) ÷ ratio² − 2 (r P(i) + x Q(i)) − |z|² L(i)
/// </code>
/// A backward pass updates the flows and a forward pass the voltages. Each solve starts from the last one's voltages.
/// </summary>
public sealed class Sweep
{
    public const int Width = 8;
    private const int MaxPasses = 400;
    private readonly double[] sourcePu;

    public Sweep(Feeder feeder)
    {
        Branches = Array.ConvertAll(feeder.Buses, bus => new Branch(
            bus.Upstream, bus.RPu, bus.XPu, (bus.RPu * bus.RPu) + (bus.XPu * bus.XPu), 1 / (bus.Ratio * bus.Ratio), bus.ShuntKw / 1e3,
            bus.ShuntKvar / 1e3));
        Sources = [.. Enumerable.Range(0, Branches.Length).Where(i => feeder.Buses[i].IsSource)];
        sourcePu = Array.ConvertAll(Sources, i => feeder.Buses[i].SourcePu);
        (DemandP, DemandQ, P, Q, L, V) = (PerBus(), PerBus(), PerBus(), PerBus(), PerBus(), PerBus());
        HoldSources(null);
        StartFlat();
    }

    public Branch[] Branches { get; }

    public int[] Sources { get; }

    public Lanes[] DemandP { get; }

    public Lanes[] DemandQ { get; }

    public Lanes[] P { get; }

    public Lanes[] Q { get; }

    public Lanes[] L { get; }

    public Lanes[] V { get; }

    public Lanes ImportMw { get; private set; }

    public Lanes LineLossMw { get; private set; }

    public Lanes[] PerBus() => new Lanes[Branches.Length];

    /// <summary>Sets every source to a tap changer's voltage or, without one, to its own.</summary>
    public void HoldSources(Lanes? tappedPu)
    {
        for (var s = 0; s < Sources.Length; s++)
            V[Sources[s]] = tappedPu * tappedPu ?? Vector512.Create(sourcePu[s] * sourcePu[s]);
    }

    /// <summary>Forgets the last solve.</summary>
    public void StartFlat()
    {
        for (var i = 0; i < V.Length; i++)
            V[i] = Branches[i].Upstream < 0 ? V[i] : V[Branches[i].Upstream] * Branches[i].Step;
    }

    /// <summary>False where a case has no solution, as under a load that collapses the voltage.</summary>
    public bool Solve(double tolerance)
    {
        for (var pass = 0; pass < MaxPasses; pass++)
        {
            if (Vector512.LessThanAll(Pass(), Vector512.Create(tolerance)))
                return true;
        }

        return false;
    }

    /// <summary>One backward and one forward pass. Returns the sum of the changes to the squared voltages.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Lanes Pass()
    {
        var (branches, p, q, l, v) = (Branches, P, Q, L, V);
        for (var i = 0; i < branches.Length; i++)
        {
            p[i] = DemandP[i] + (v[i] * branches[i].G);
            q[i] = DemandQ[i] - (v[i] * branches[i].B);
        }

        Lanes import = default, loss = default, change = default;
        for (var i = branches.Length - 1; i >= 0; i--)
        {
            ref readonly var branch = ref branches[i];
            if (branch.Upstream < 0)
            {
                import += p[i];
                continue;
            }

            var current = l[i] = ((p[i] * p[i]) + (q[i] * q[i])) / v[i];
            p[branch.Upstream] += p[i] + (current * branch.R);
            q[branch.Upstream] += q[i] + (current * branch.X);
            loss += current * branch.R;
        }

        for (var i = 0; i < branches.Length; i++)
        {
            ref readonly var branch = ref branches[i];
            if (branch.Upstream < 0)
                continue;
            var next = (v[branch.Upstream] * branch.Step) - (((p[i] * branch.R) + (q[i] * branch.X)) * 2) - (l[i] * branch.Z2);
            change += Vector512.Abs(next - v[i]);
            v[i] = Vector512.Abs(next);
        }

        (ImportMw, LineLossMw) = (import, loss);
        return change;
    }
}

/// <summary>A bus's branch and shunt as the sweeps read them. <paramref name="Step"/> is 1 ÷ ratio².</summary>
public readonly record struct Branch(int Upstream, double R, double X, double Z2, double Step, double G, double B);
