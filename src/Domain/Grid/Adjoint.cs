using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Grid;

/// <summary>
/// The exact gradient of any cost of a solved <see cref="Sweep"/> with respect to the demand at every bus. Given the cost's
/// direct derivatives (the seeds), the total derivatives p, q, l and v satisfy the transposed equations of the power flow:
/// <code>
/// l(i) = seed + r p(k) + x q(k) − |z|² v(i)              p(i) = seed + p(k) + 2 P(i) l(i) ÷ V(i) − 2 r v(i), and q likewise
/// v(i) = seed + g p(i) − b q(i) − L(i) l(i) ÷ V(i) + Σ children v ÷ ratio²
/// </code>
/// A seed on P at a source is the price of import. Each solve starts from the last one's answer.
/// </summary>
public sealed class Adjoint(Sweep flow)
{
    private const int MaxPasses = 400;

    public Lanes[] SeedP { get; } = flow.PerBus();

    public Lanes[] SeedL { get; } = flow.PerBus();

    public Lanes[] SeedV { get; } = flow.PerBus();

    /// <summary>What one more MW of demand at a bus adds to the cost.</summary>
    public Lanes[] ByP { get; } = flow.PerBus();

    public Lanes[] ByQ { get; } = flow.PerBus();

    /// <summary>At a source, what one more unit of its squared voltage adds to the cost.</summary>
    public Lanes[] ByV { get; } = flow.PerBus();

    /// <summary>What one more unit of P² + Q² in a branch adds to the cost.</summary>
    public Lanes[] ByL { get; } = flow.PerBus();

    public void ClearSeeds()
    {
        Array.Clear(SeedP);
        Array.Clear(SeedL);
        Array.Clear(SeedV);
    }

    public void Solve(double relativeTolerance)
    {
        for (var pass = 0; pass < MaxPasses && !Pass(relativeTolerance); pass++)
        {
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Pass(double relativeTolerance)
    {
        var (branches, p, q, l, v) = (flow.Branches, ByP, ByQ, ByL, ByV);
        for (var i = 0; i < branches.Length; i++)
            v[i] = SeedV[i] + (p[i] * branches[i].G) - (q[i] * branches[i].B) - (flow.L[i] * l[i]);
        for (var i = branches.Length - 1; i > 0; i--)
        {
            if (branches[i].Upstream >= 0)
                v[branches[i].Upstream] += v[i] * branches[i].Step;
        }

        Lanes change = default, size = default;
        for (var i = 0; i < branches.Length; i++)
        {
            ref readonly var branch = ref branches[i];
            if (branch.Upstream < 0)
            {
                p[i] = SeedP[i];
                continue;
            }

            // l is kept divided by V, the only form in which it is used.
            var (upP, upQ) = (p[branch.Upstream], q[branch.Upstream]);
            l[i] = (SeedL[i] + (upP * branch.R) + (upQ * branch.X) - (v[i] * branch.Z2)) / flow.V[i];
            var nextP = SeedP[i] + upP + (((flow.P[i] * l[i]) - (v[i] * branch.R)) * 2);
            var nextQ = upQ + (((flow.Q[i] * l[i]) - (v[i] * branch.X)) * 2);
            change += Vector512.Abs(nextP - p[i]) + Vector512.Abs(nextQ - q[i]);
            size += Vector512.Abs(nextP) + Vector512.Abs(nextQ);
            (p[i], q[i]) = (nextP, nextQ);
        }

        return !Vector512.GreaterThanAny(change, (size + Lanes.One) * relativeTolerance);
    }
}
