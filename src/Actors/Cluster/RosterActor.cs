using Akka.Actor;
using Akka.Cluster;
using Akka.Cluster.Sharding;
using static Akka.Cluster.ClusterEvent;

namespace Microgrids.Actors.Cluster;

/// <summary>The coordinator's view of its workers. It answers their version checks, and reports who joins and leaves.</summary>
/// <param name="joinTimeout">How long to wait for the wanted number, and later for a new worker when none is left.</param>
/// <param name="gathered">Set once the wanted number can take microgrids.</param>
/// <param name="lost">Set to the cause once no run can go on.</param>
internal sealed class RosterActor(
    IActorRef shards, int wanted, TimeSpan joinTimeout, Action<string> say,
    TaskCompletionSource gathered, TaskCompletionSource<string> lost)
    : UntypedActor, IWithTimers
{
    public const string Name = "roster";
    private static readonly TimeSpan CountEvery = TimeSpan.FromMilliseconds(100);
    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly string version = NodeSettings.VersionOf(Context.System);
    private readonly HashSet<UniqueAddress> workers = [];
    private readonly HashSet<(Address, string)> refused = [];

    private enum Timer
    {
        Count,
        GiveUp,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private bool IsGathered => gathered.Task.IsCompleted;

    private Endpoint Seed => Endpoint.Of(cluster.SelfAddress);

    protected override void PreStart()
    {
        var whom = wanted == 1 ? "1 worker" : $"{wanted} workers";
        say($"waiting up to {joinTimeout.TotalSeconds} s for {whom}: microgrids node --listen HOST:PORT --join {Seed}");
        cluster.Subscribe(Self, InitialStateAsEvents, typeof(IMemberEvent), typeof(IReachabilityEvent));
        cluster.Join(cluster.SelfAddress);
        Timers.StartPeriodicTimer(Timer.Count, Timer.Count, CountEvery);
        Timers.StartSingleTimer(Timer.GiveUp, Timer.GiveUp, joinTimeout);
    }

    protected override void PostStop() => lost.TrySetResult("the cluster put this process out: some nodes could not reach each other");

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Hello greeting:
                if (greeting.Version != version && refused.Add((Sender.Path.Address, greeting.Version)))
                    say($"refused worker {Endpoint.Of(Sender.Path.Address)}: it has version {greeting.Version}, and this run {version}");
                Sender.Tell(new Hello(version));
                break;

            // A member that is up may not yet have registered its region, and the first would then get every microgrid.
            case Timer.Count when workers.Count >= wanted:
                shards.Tell(GetCurrentRegions.Instance);
                break;
            case CurrentRegions ready when !IsGathered && ready.Regions.Count >= wanted && workers.Count > 0:
                Timers.CancelAll();
                gathered.TrySetResult();
                break;
            case Timer.GiveUp:
                lost.TrySetResult(IsGathered
                    ? $"no worker is left, and none joined within {joinTimeout.TotalSeconds} s"
                    : $"only {workers.Count} of {wanted} workers joined {Seed} within {joinTimeout.TotalSeconds} s");
                break;
            case Dismiss:
                foreach (var member in cluster.State.Members.Where(member => member.HasRole(NodeSettings.WorkerRole)))
                    Context.ActorSelection(new RootActorPath(member.Address) / "user" / WorkerActor.Name).Tell(message);
                Context.Stop(Self);
                break;
            case IClusterDomainEvent change:
                Follow(change);
                break;
        }
    }

    private void Follow(IClusterDomainEvent change)
    {
        switch (change)
        {
            case MemberUp { Member: var member } when member.Address != cluster.SelfAddress && workers.Add(member.UniqueAddress):
                Report(member, IsGathered ? "joined" : $"joined ({workers.Count} of {wanted})");
                if (IsGathered)
                    Timers.Cancel(Timer.GiveUp);
                break;
            case UnreachableMember { Member: { Status: MemberStatus.Up } member }:
                Report(member, "does not answer");
                break;
            case ReachableMember { Member: { Status: MemberStatus.Up } member }:
                Report(member, "answers again");
                break;
            case MemberRemoved removal when workers.Remove(removal.Member.UniqueAddress):
                Report(removal.Member, removal.PreviousStatus == MemberStatus.Exiting ? "left" : "is lost");
                if (workers.Count > 0 || !IsGathered)
                    break;
                say($"waiting up to {joinTimeout.TotalSeconds} s for another worker");
                Timers.StartSingleTimer(Timer.GiveUp, Timer.GiveUp, joinTimeout);
                break;
        }
    }

    private void Report(Member member, string news) => say($"worker {Endpoint.Of(member.Address)} {news}");
}
