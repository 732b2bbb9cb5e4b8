using Akka.Actor;
using Akka.Cluster;
using static Akka.Cluster.ClusterEvent;

namespace Microgrids.Actors.Cluster;

/// <summary>A worker's membership of one cluster: it greets the coordinator, joins if their versions agree, and notices the end.</summary>
/// <param name="region">The parent of this worker's microgrids.</param>
internal sealed class WorkerActor(Endpoint seed, IActorRef region, Action<string> say, TaskCompletionSource ended)
    : UntypedActor, IWithTimers
{
    public const string Name = "worker";
    private const int TicksBeforeHint = 60;
    private static readonly TimeSpan TickEvery = TimeSpan.FromMilliseconds(500);
    private readonly Akka.Cluster.Cluster cluster = Akka.Cluster.Cluster.Get(Context.System);
    private readonly string version = NodeSettings.VersionOf(Context.System);
    private int ticks;

    private enum Timer
    {
        Tick,
        CutOff,
        RegionStopped,
    }

    public ITimerScheduler Timers { get; set; } = null!;

    private Address Seed => cluster.SelfAddress.WithHost(seed.Host).WithPort(seed.Port);

    protected override void PreStart()
    {
        say($"worker {Endpoint.Of(cluster.SelfAddress)} is waiting for a run at {seed}");
        Context.Watch(region);
        cluster.Subscribe(Self, InitialStateAsEvents, typeof(IMemberEvent), typeof(IReachabilityEvent));
        Timers.StartPeriodicTimer(Timer.Tick, Timer.Tick, TimeSpan.Zero, TickEvery);
    }

    protected override void PostStop() => ended.TrySetResult();

    protected override void OnReceive(object message)
    {
        switch (message)
        {
            case Timer.Tick:
                Context.ActorSelection(new RootActorPath(Seed) / "user" / RosterActor.Name).Tell(new Hello(version));
                if (++ticks == TicksBeforeHint)
                    say($"no answer from {seed} yet; a run there must spell its address alike, and both or neither use --tls");
                break;
            case Hello answer when answer.Version == version:
                cluster.Join(Seed);
                break;
            case Hello answer:
                ended.TrySetException(
                    new ClusterException($"refused: the run at {seed} has version {answer.Version}, and this worker {version}"));
                break;
            case Dismiss:
                End("the run has ended");
                break;
            case Timer.CutOff:
                End($"lost the run at {seed}");
                break;

            // Akka can stop the region of a healthy member, and never starts it again. It also stops that of a member that is
            // being removed, so the notice of the removal is given one tick to arrive first.
            case Terminated:
                Timers.StartSingleTimer(Timer.RegionStopped, Timer.RegionStopped, TickEvery);
                break;
            case Timer.RegionStopped:
                End("this worker's shard region has stopped, so it joins anew");
                break;
            case IMemberEvent change:
                Follow(change.Member);
                break;

            // Akka's split-brain resolver does not act for a node that is not yet up.
            case UnreachableMember lost when lost.Member.Address == Seed && !cluster.IsUp:
                Timers.StartSingleTimer(Timer.CutOff, Timer.CutOff, cluster.DowningProvider.DownRemovalMargin);
                break;
        }
    }

    private void Follow(Member member)
    {
        Timers.Cancel(Timer.Tick);
        var isSelf = member.UniqueAddress == cluster.SelfUniqueAddress;
        if (isSelf && member.Status == MemberStatus.Up)
            say($"joined the run at {seed}");
        if (member.Status is MemberStatus.Down or MemberStatus.Removed && (isSelf || member.Address == Seed))
            End($"lost the run at {seed}");
    }

    private void End(string cause)
    {
        if (CoordinatedShutdown.Get(Context.System).ShutdownReason is not CoordinatedShutdown.ClrExitReason)
            say(cause);
        Context.Stop(Self);
    }
}
