using System.Data.Common;
using Akka.Actor;
using Microgrids.Domain.Records;

namespace Microgrids.Actors.Journal;

/// <summary>Store what is waiting now.</summary>
internal sealed record Commit;

/// <summary>The steps before <paramref name="EndStep"/> are in the journal and in the result files.</summary>
internal sealed record StoredUpTo(int EndStep);

internal sealed record JournalFailed(string Cause);

/// <summary>
/// Stores each step as one event, so whole or not at all. The results get a step at once, so that it dies young, and are told when it is
/// stored. It has a thread of its own, on which it waits for the database.
/// </summary>
internal sealed class JournalActor(JournalStore store, Action<StepRecord> onStep, Action onStored) : UntypedActor, IWithTimers
{
    private readonly List<byte[]> waiting = [];
    private readonly IActorRef results = Context.ActorOf(Props.Create<ResultsActor>(onStep, onStored, Context.Parent), "results");
    private int endStep;

    public ITimerScheduler Timers { get; set; } = null!;

    protected override SupervisorStrategy SupervisorStrategy() => new OneForOneStrategy(_ => Directive.Escalate);

    protected override void PreStart() =>
        Timers.StartPeriodicTimer(nameof(Commit), new Commit(), Context.System.Settings.Config.GetTimeSpan("microgrids.commit-every"));

    protected override void OnReceive(object message)
    {
        if (message is StepRecord record)
        {
            results.Tell(record);
            waiting.Add(JournalEvents.Pack(record));
            endStep = record.Step + 1;
        }
        if (message is not Commit || waiting.Count == 0)
            return;
        try
        {
            store.Append(JournalEvents.NumberOf(endStep - waiting.Count), waiting);
            results.Tell(new StoredUpTo(endStep));
            waiting.Clear();
        }
        catch (Exception failure) when (failure is DbException or JournalException)
        {
            Context.Parent.Tell(new JournalFailed(store.CannotWrite(failure)));
            Context.Stop(Self);
        }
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
