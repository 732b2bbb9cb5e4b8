using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Grid.Flows;

/// <summary>
/// With g the gradient of a cost in the unknowns of a <see cref="NodalFlow"/> and J its Jacobian, Jᵀ λ = g gives the cost of each bus's
/// demand as −λ. At a root it is the seed on what that supplies.
/// </summary>
internal sealed class NodalAdjoint(NodalFlow flow) : Adjoint(flow)
{
    private readonly Topology topology = flow.Topology;
    private readonly Phasors[] gradient = new Phasors[flow.V.Length];

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public override void Solve(double relativeTolerance)
    {
        for (var bus = 0; bus < gradient.Length; bus++)
            gradient[bus] = new Phasors(SeedV[bus] * flow.V[bus] * 2, default);
        foreach (ref readonly var link in flow.Links.AsSpan())
        {
            if (link.ForwardBlock < 0 || !Vector512.EqualsAll(SeedP[link.Slot], default) || !Vector512.EqualsAll(SeedL[link.Slot], default))
                AddGradient(link);
        }

        flow.Jacobian.SolveTransposed(gradient);
        foreach (var bus in topology.Order)
        {
            var factors = flow.DemandFactors(bus);
            var costs = topology.IsRoot(bus)
                ? SeedsAt(bus)
                : new Phasors(-gradient[bus].Real, topology.IsHeld(bus) ? default : -gradient[bus].Imaginary);
            ByP[bus] = costs.Real * factors.Real;
            ByQ[bus] = costs.Imaginary * factors.Imaginary;
        }

        foreach (ref readonly var link in flow.Links.AsSpan())
            ByL[link.Slot] = (SeedL[link.Slot] + (ByP[link.From] * link.RPu) + (ByQ[link.From] * link.XPu)) / flow.V[link.To];
    }

    private Phasors SeedsAt(int bus) =>
        topology.IsRoot(bus) ? new Phasors(SeedP[topology.SlotOf[bus]], SeedQ[topology.SlotOf[bus]]) : default;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddGradient(in Link link)
    {
        var state = new LinkState(link, flow.Voltages);
        var onSent = SeedsAt(link.From);
        var onTaken = SeedsAt(link.To) - new Phasors(SeedP[link.Slot], default);

        // d|i|² = 2 Re(ī di), and di = y u w(u) − y v w(v).
        var onCurrent = state.Current * (SeedL[link.Slot] * 2);
        gradient[link.From] += ByNear(state, onSent, onTaken) + onCurrent.TimesConjugate(state.NearCurrent);
        gradient[link.To] += ByFar(state, onSent, onTaken) - onCurrent.TimesConjugate(state.FarCurrent);
    }

    // Without 512-bit vectors, the compiler cannot inline all these operations into one method.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Phasors ByNear(in LinkState state, in Phasors onSent, in Phasors onTaken) =>
        state.SentByNear().TransposedTimes(onSent) + state.TakenByNear().TransposedTimes(onTaken);

    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private static Phasors ByFar(in LinkState state, in Phasors onSent, in Phasors onTaken) =>
        state.SentByFar().TransposedTimes(onSent) + state.TakenByFar().TransposedTimes(onTaken);
}
