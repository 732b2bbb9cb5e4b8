using Akka.Actor;
using Microgrids.Actors.Protocol;

namespace Microgrids.Actors.Cluster;

/// <summary>
/// A proxy for all microgrids of one run. The run's own actors live in an actor system that no other machine can call, so their
/// requests pass through here to the shards, and each turn's first replies back to whoever asked.
/// </summary>
internal sealed class RelayActor(IActorRef shards, long firstEntity, int count, MicrogridLocations locations) : UntypedActor
{
    private readonly bool[] answered = new bool[count];
    private IActorRef asker = ActorRefs.Nobody;
    private long turn = -1;
    private int missing;

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Request request:
                if (request.Turn > turn)
                {
                    turn = request.Turn;
                    asker = Sender;
                    missing = count;
                    Array.Clear(answered);
                }

                shards.Tell(HostedMicrogrid.Envelope(firstEntity + request.Party, request));
                break;
            case Reply reply when reply.Turn == turn && !answered[reply.Party]:
                answered[reply.Party] = true;
                Pass(reply);
                break;
            case Dismiss dismissal:
                for (var party = 0; party < count; party++)
                    shards.Tell(HostedMicrogrid.Envelope(firstEntity + party, dismissal));
                Context.Stop(Self);
                break;
        }
    }

    private void Pass(Reply reply)
    {
        if (reply.Body is TimedAnswer timed)
        {
            locations.Record(reply.Party, Endpoint.Of(Sender.Path.Address), timed.Seconds);
            if (--missing == 0)
                locations.ReportIfMoved();
            reply = reply with { Body = timed.Answer };
        }

        asker.Tell(reply);
    }
}
