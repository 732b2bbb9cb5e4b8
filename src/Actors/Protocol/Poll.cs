using System.Runtime.CompilerServices;
using Akka.Actor;

namespace Microgrids.Actors.Protocol;

/// <summary>
/// Asks a group of parties and is awaited for all their answers, in the parties' order. The awaiting code continues inside
/// <see cref="Take"/>, so within its actor's message handler. A new question abandons the one before it.
/// </summary>
internal sealed class Poll(IActorRef[] parties, Func<int, string> nameOf) : INotifyCompletion
{
    private Request[] requests = [];
    private Message[] answers = [];
    private int missing;
    private bool overdue;
    private StepAbandonedException? abandoned;
    private Action? continuation;

    /// <summary>The turn of the last question.</summary>
    public long Turn { get; set; }

    public bool IsCompleted => missing == 0;

    public Poll Ask(Func<int, Message> questionFor)
    {
        Turn++;
        requests = [.. parties.Select((_, party) => new Request(party, Turn, questionFor(party)))];
        answers = new Message[parties.Length];
        missing = parties.Length;
        overdue = false;
        abandoned = null;
        continuation = null;
        Send();
        return this;
    }

    public void Take(Reply reply)
    {
        if (missing == 0 || reply.Turn != Turn || answers[reply.Party] is not null)
            return;
        answers[reply.Party] = reply.Body;
        if (reply.Body is Fault or StateLost)
            abandoned = new StepAbandonedException(reply.Body is Fault fault ? $"{nameOf(reply.Party)}{fault.Cause}" : null);
        missing = abandoned is null ? missing - 1 : 0;
        if (missing == 0)
            continuation?.Invoke();
    }

    /// <summary>Called at each <see cref="ResendTick"/>. What has been unanswered since the one before is sent again.</summary>
    public void ResendIfOverdue()
    {
        if (overdue && missing > 0)
            Send();
        overdue = true;
    }

    public void Abandon()
    {
        missing = 0;
        continuation = null;
    }

    public Poll GetAwaiter() => this;

    public void OnCompleted(Action continuation) => this.continuation = continuation;

    /// <exception cref="StepAbandonedException">A party failed or lost its state.</exception>
    public Message[] GetResult() => abandoned is null ? answers : throw abandoned;

    private void Send()
    {
        for (var party = 0; party < parties.Length; party++)
        {
            if (answers[party] is null)
                parties[party].Tell(requests[party]);
        }
    }
}

/// <summary>The step must start again. <paramref name="cause"/> is null where a party only moved, which is no fault.</summary>
internal sealed class StepAbandonedException(string? cause) : Exception(cause)
{
    public string? Cause { get; } = cause;
}

/// <summary>The timer's message for <see cref="Poll.ResendIfOverdue"/>.</summary>
internal sealed record ResendTick
{
    public static void Start(ITimerScheduler timers, ActorSystem system) =>
        timers.StartPeriodicTimer(nameof(ResendTick), new ResendTick(), system.Settings.Config.GetTimeSpan("microgrids.resend-after"));
}
