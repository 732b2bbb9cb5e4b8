using Akka.Actor;
using Microgrids.Actors.Agents;
using Microgrids.Actors.Clock;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Actors.Microgrids;
using Microgrids.Domain.Records;

namespace Microgrids.Actors;

/// <summary>One run's actor system.</summary>
/// <param name="from">The state after the journal's last step.</param>
/// <param name="onStep">Gets the steps in order.</param>
public sealed class Simulation(Scenario scenario, RunState from, JournalStore store, Action<StepRecord> onStep)
{
    // A solver that is in the middle of a window is not waited for.
    private static readonly TimeSpan ShutdownTimeout = TimeSpan.FromSeconds(2);

    /// <summary>Called whenever all the steps that were handed on are in the journal.</summary>
    public Action OnStored { get; init; } = () => { };

    /// <summary>HOCON that overrides Akka's settings.</summary>
    public string AkkaOverrides { get; init; } = "";

    /// <summary>The microgrids' place on a cluster's workers. Without one they live in this process.</summary>
    public Placement? Placement { get; init; }

    /// <summary>Where the scenario's agents and its own rule are asked, if it has any.</summary>
    public AgentProgram? AgentProgram { get; init; }

    /// <summary>The journal's last step, of which agents learn how it went.</summary>
    public StepRecord? Previous { get; init; }

    /// <summary>Makes the actor of the microgrid with an index.</summary>
    internal Func<int, Props> Microgrid { get; init; } = _ => Props.Create<MicrogridActor>();

    /// <summary>Starts and ends an empty actor system, which loads what a real one needs.</summary>
    public static void Prepare() => ActorSystem.Create("rehearsal", AkkaSettings.Local("")).Terminate();

    public async Task<RunEnd> RunAsync(CancellationToken interrupt)
    {
        store.BeginWriting();
        var system = ActorSystem.Create("microgrids", AkkaSettings.Local(AkkaOverrides));
        try
        {
            var ended = new TaskCompletionSource<RunEnd>(TaskCreationOptions.RunContinuationsAsynchronously);
            var microgrids = Placement?.Microgrids
                ?? [.. scenario.Microgrids.Select((_, i) => system.ActorOf(Microgrid(i).OnSolverDispatcher(system), $"microgrid-{i}"))];
            var journal = Props.Create<JournalActor>(store, onStep, OnStored).WithDispatcher("microgrids.journal-dispatcher");
            var start = new RunStart(scenario, from, Previous, AgentProgram);
            var clock = system.ActorOf(Props.Create<ClockActor>(start, microgrids, journal, ended), "clock");
            using var onInterrupt = interrupt.Register(() => clock.Tell(new Halt(RunEnd.Interrupted)));
            _ = Placement?.Lost.PipeTo(clock, success: cause => new Halt(RunEnd.Failed(cause)));
            await Task.WhenAny(ended.Task, clock.WatchAsync(CancellationToken.None));
            return ended.Task.IsCompleted ? await ended.Task : RunEnd.Failed("the clock could not start");
        }
        finally
        {
            await Task.WhenAny(system.Terminate(), Task.Delay(ShutdownTimeout, CancellationToken.None));
            store.EndWriting();
        }
    }
}
