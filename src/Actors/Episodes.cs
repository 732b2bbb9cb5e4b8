using Akka.Actor;
using Microgrids.Actors.Agents;
using Microgrids.Actors.Clock;
using Microgrids.Actors.Journal;
using Microgrids.Actors.Microgrids;
using Microgrids.Domain.Records;

namespace Microgrids.Actors;

/// <summary>Runs that keep no journal, one after another in one actor system. A learning agent needs thousands of them.</summary>
public sealed class Episodes(string akkaOverrides) : IDisposable
{
    private readonly ActorSystem system = ActorSystem.Create("episodes", AkkaSettings.Local(akkaOverrides));

    /// <param name="onStep">Gets the steps in order.</param>
    public async Task<RunEnd> RunAsync(Scenario scenario, AgentProgram agentProgram, Action<StepRecord> onStep, CancellationToken interrupt)
    {
        var ended = new TaskCompletionSource<RunEnd>(TaskCreationOptions.RunContinuationsAsynchronously);
        var microgrid = Props.Create<MicrogridActor>().OnSolverDispatcher(system);
        var microgrids = Array.ConvertAll(scenario.Microgrids, _ => system.ActorOf(microgrid));
        var start = new RunStart(scenario, RunState.AtStart(scenario), null, agentProgram);
        var clock = system.ActorOf(Props.Create<ClockActor>(start, microgrids, Props.Create<Unrecorded>(onStep), ended));
        using var onInterrupt = interrupt.Register(() => clock.Tell(new Halt(RunEnd.Interrupted)));
        var end = await ended.Task;
        Array.ForEach([clock, .. microgrids], system.Stop);
        return end;
    }

    public void Dispose() => _ = system.Terminate();

    /// <summary>Takes the journal actor's place, and stores nothing.</summary>
    private sealed class Unrecorded(Action<StepRecord> onStep) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            if (message is not StepRecord record)
                return;
            onStep(record);
            Context.Parent.Tell(new StoredUpTo(record.Step + 1));
        }
    }
}
