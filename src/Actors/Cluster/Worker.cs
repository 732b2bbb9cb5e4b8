using Akka.Actor;
using Microgrids.Actors.Protocol;

namespace Microgrids.Actors.Cluster;

/// <summary>A process that hosts microgrids for one coordinator after another. It keeps nothing between them.</summary>
public sealed class Worker(NodeSettings settings, Endpoint seed, Action<string> say)
{
    private static readonly TimeSpan HandOverTimeout = TimeSpan.FromSeconds(15);

    /// <summary>Serves until it is interrupted, and then hands its microgrids to the others.</summary>
    /// <exception cref="ClusterException">It cannot listen, or the run has another version.</exception>
    public async Task ServeAsync(CancellationToken interrupt)
    {
        settings.Check(seed);

        // Akka never lets an actor system join a second time.
        while (!interrupt.IsCancellationRequested)
            await ServeOneAsync(settings.Start(NodeSettings.WorkerRole, say), interrupt);
    }

    private async Task ServeOneAsync(ActorSystem system, CancellationToken interrupt)
    {
        var ended = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        try
        {
            var region = HostedMicrogrid.StartRegion(system);
            system.ActorOf(Props.Create<WorkerActor>(seed, region, say, ended), WorkerActor.Name);
            await ended.Task.WaitAsync(interrupt);
        }
        catch (OperationCanceledException) when (Akka.Cluster.Cluster.Get(system).IsUp)
        {
            say("leaving");
            var left = CoordinatedShutdown.Get(system).Run(CoordinatedShutdown.ClrExitReason.Instance);
            await Task.WhenAny(left, Task.Delay(HandOverTimeout, CancellationToken.None));
        }
        catch (OperationCanceledException)
        {
            // It belongs to no cluster, so there is nothing to hand over.
        }
        finally
        {
            // The port is free again only once a solve that is under way has ended.
            await Task.WhenAny(system.Terminate(), Task.Delay(Timeout.Infinite, interrupt));
        }
    }
}
