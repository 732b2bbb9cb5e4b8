using System.Reflection;
using System.Runtime.CompilerServices;
using Microgrids.Actors;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Grid.Phases;
using Microgrids.Domain.Solvers;

namespace Microgrids.Host.Runs;

/// <summary>Compiles on a second core what a run's first step would wait for, while the first core reads the scenario.</summary>
internal static class WarmUp
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static;

    public static void Start()
    {
        if (Environment.ProcessorCount > 1)
            _ = Task.Run(Compile);
    }

    // The hot loops are not precompiled, so that they use this processor's vectors from their first call. Few runs have three phases.
    private static void Compile()
    {
        SqliteStore.Prepare();
        Simulation.Prepare();
        var loops = typeof(Programme).Assembly.GetTypes()
            .Where(type => !type.ContainsGenericParameters && type.Namespace != typeof(PhaseNetwork).Namespace)
            .SelectMany(type => type.GetMembers(Own)).OfType<MethodBase>()
            .Where(method => method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization));
        foreach (var loop in loops.Where(method => !method.ContainsGenericParameters))
            RuntimeHelpers.PrepareMethod(loop.MethodHandle);
    }
}
