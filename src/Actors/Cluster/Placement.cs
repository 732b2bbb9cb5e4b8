using Akka.Actor;

namespace Microgrids.Actors.Cluster;

/// <summary>One run's microgrids on the workers. Disposing of it frees their memory there.</summary>
public sealed class Placement : IDisposable
{
    private readonly IActorRef relay;
    private readonly MicrogridLocations locations;

    internal Placement(IActorRef relay, int count, MicrogridLocations locations, Task<string> lost)
    {
        this.relay = relay;
        this.locations = locations;
        Microgrids = [.. Enumerable.Repeat(relay, count)];
        Lost = lost;
    }

    internal IActorRef[] Microgrids { get; }

    /// <summary>Completes with the cause when the run cannot go on.</summary>
    internal Task<string> Lost { get; }

    /// <summary>Every worker that has answered so far.</summary>
    public WorkerShare[] Shares() => locations.Shares();

    public void Dispose() => relay.Tell(new Dismiss());
}
