using Akka.Actor;
using Akka.Persistence;
using Microgrids.Domain.Records;

namespace Microgrids.Actors.Journal;

/// <summary>Store what is waiting now.</summary>
internal sealed record Commit;

/// <summary>The steps before <paramref name="EndStep"/> are in the journal and in the result files.</summary>
internal sealed record StoredUpTo(int EndStep);

internal sealed record JournalFailed(string Cause);

/// <summary>
/// Persists each step as one event, so whole or not at all. The results get a step at once, so that it dies young, and are told when it is
/// stored. Akka holds later steps back meanwhile.
/// </summary>
internal sealed class JournalActor(JournalStore store, Action<StepRecord> onStep, Action onStored) : UntypedPersistentActor, IWithTimers
{
    private readonly List<(int Step, byte[] Bytes)> waiting = [];
    private readonly IActorRef clock = Context.Parent;
    private readonly IActorRef results = Context.ActorOf(Props.Create<ResultsActor>(onStep, onStored, Context.Parent), "results");

    public ITimerScheduler Timers { get; set; } = null!;

    public override string PersistenceId => store.PersistenceId;

    // The run's state comes from JournalReader, which reads one day at most.
    public override Recovery Recovery => Recovery.None;

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    protected override void OnRecover(object message) =>
        Timers.StartPeriodicTimer(nameof(Commit), new Commit(), Context.System.Settings.Config.GetTimeSpan("microgrids.commit-every"));

    protected override void OnCommand(object message)
    {
        if (message is StepRecord record)
        {
            results.Tell(record);
            waiting.Add((record.Step, JournalEvents.Pack(record)));
        }
        if (message is not Commit || waiting.Count == 0)
            return;
        if (JournalEvents.NumberOf(waiting[0].Step) != LastSequenceNr + 1)
            throw new JournalException($"{store.Name}: another process has written to it");

        var stored = new StoredUpTo(waiting[^1].Step + 1);
        var left = waiting.Count;
        PersistAll(waiting.ConvertAll(one => one.Bytes), _ =>
        {
            if (--left == 0)
                results.Tell(stored);
        });
        waiting.Clear();
    }

    protected override void OnPersistFailure(Exception cause, object @event, long sequenceNr) => Fail(cause);

    protected override void OnPersistRejected(Exception cause, object @event, long sequenceNr) => Fail(cause);

    protected override void OnRecoveryFailure(Exception reason, object? message = null) => Fail(reason);

    private void Fail(Exception cause)
    {
        clock.Tell(new JournalFailed(store.CannotWrite(cause)));
        Context.Stop(Self);
    }

    /// <summary>Keeps the writing of result files off the journal's path.</summary>
    private sealed class ResultsActor(Action<StepRecord> onStep, Action onStored, IActorRef clock) : UntypedActor
    {
        protected override void OnReceive(object message)
        {
            if (message is StepRecord record)
            {
                onStep(record);
                return;
            }

            onStored();
            clock.Tell(message);
        }
    }
}
