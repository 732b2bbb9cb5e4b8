using Akka.Actor;

namespace Microgrids.Actors.Protocol;

/// <summary>An actor that answers each turn exactly once, however often and however late the request arrives.</summary>
public abstract class PartyActor : UntypedActor
{
    private Reply? last;

    protected abstract Message Answer(Message request);

    protected override void OnReceive(object message)
    {
        if (message is not Request request || request.Turn < last?.Turn)
            return;
        // Only a briefing may skip turns. Any other gap means that this actor was started after its party's briefing.
        var isDue = request.Body is IBriefing ? request.Turn != last?.Turn : request.Turn == last?.Turn + 1;
        if (isDue)
            last = new Reply(request.Party, request.Turn, Answer(request.Body));
        Sender.Tell(request.Turn == last?.Turn ? last : new Reply(request.Party, request.Turn, new StateLost()));
    }

    protected override void PreRestart(Exception reason, object message)
    {
        if (message is Request request)
            Sender.Tell(new Reply(request.Party, request.Turn, new Fault(reason.Message)));
        base.PreRestart(reason, message);
    }
}
