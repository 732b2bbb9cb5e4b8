using System.Diagnostics;
using System.Globalization;
using Akka.Actor;
using Akka.Cluster.Sharding;
using Microgrids.Actors.Microgrids;
using Microgrids.Actors.Protocol;

namespace Microgrids.Actors.Cluster;

/// <summary>A microgrid's actor as an entity of Akka's sharding. Entities are numbered through all runs of one coordinator.</summary>
internal sealed class HostedMicrogrid : MicrogridActor
{
    private const string TypeName = "microgrid";

    public static IActorRef StartRegion(ActorSystem system) => ClusterSharding.Get(system).Start(
        TypeName, Props.Create<HostedMicrogrid>().OnSolverDispatcher(system), ClusterShardingSettings.Create(system), new ByNumber());

    public static IActorRef StartProxy(ActorSystem system) =>
        ClusterSharding.Get(system).StartProxy(TypeName, NodeSettings.WorkerRole, new ByNumber());

    public static object Envelope(long entity, Message message) =>
        new ShardingEnvelope(entity.ToString(CultureInfo.InvariantCulture), message);

    protected override void OnReceive(object message)
    {
        if (message is Dismiss)
            Context.Stop(Self);
        else if (message is Request { Body: Fault tooLarge } request)
            Sender.Tell(new Reply(request.Party, request.Turn, tooLarge));
        else
            base.OnReceive(message);
    }

    protected override Message Answer(Message request)
    {
        var start = Stopwatch.GetTimestamp();
        var answer = base.Answer(request);
        return new TimedAnswer(Stopwatch.GetElapsedTime(start).TotalSeconds, answer);
    }

    /// <summary>Akka balances shards, not entities, so consecutive entities get consecutive shards. A hash could collide.</summary>
    private sealed class ByNumber : IMessageExtractor
    {
        private const int Shards = 128;

        // Every message comes in an envelope, which Akka opens itself.
        public string? EntityId(object message) => null;

        public object EntityMessage(object message) => message;

        public string? ShardId(object message) => null;

        public string ShardId(string entityId, object? messageHint = null) =>
            (long.Parse(entityId, CultureInfo.InvariantCulture) % Shards).ToString(CultureInfo.InvariantCulture);
    }
}
