namespace Microgrids.Actors.Cluster;

/// <summary>What one worker did for a run.</summary>
/// <param name="BusySeconds">The time its microgrids took to answer, summed over its cores.</param>
/// <param name="Microgrids">Those that it held last.</param>
public sealed record WorkerShare(Endpoint Address, double BusySeconds, long Answers, string[] Microgrids);

/// <summary>Which worker each of a run's microgrids last answered from, and how long each worker was busy.</summary>
internal sealed class MicrogridLocations(string[] ids, Action<string> say)
{
    private const int MaxNamesShown = 12;
    private readonly Lock gate = new();
    private readonly Endpoint?[] workerOf = new Endpoint?[ids.Length];
    private readonly Dictionary<Endpoint, (double Seconds, long Answers)> work = [];
    private bool hasMoved;

    public void Record(int microgrid, Endpoint worker, double seconds)
    {
        lock (gate)
        {
            var before = work.GetValueOrDefault(worker);
            work[worker] = (before.Seconds + seconds, before.Answers + 1);
            hasMoved = hasMoved || workerOf[microgrid] != worker;
            workerOf[microgrid] = worker;
        }
    }

    public void ReportIfMoved()
    {
        if (!Interlocked.Exchange(ref hasMoved, false))
            return;
        foreach (var (worker, _, _, held) in Shares().Where(share => share.Microgrids.Length > 0))
        {
            var more = held.Length > MaxNamesShown ? $" and {held.Length - MaxNamesShown} more" : "";
            say($"worker {worker} holds {string.Join(", ", held.Take(MaxNamesShown))}{more}");
        }
    }

    public WorkerShare[] Shares()
    {
        lock (gate)
        {
            return
            [
                .. work.OrderBy(worker => worker.Key.ToString(), StringComparer.Ordinal).Select(worker => new WorkerShare(
                    worker.Key, worker.Value.Seconds, worker.Value.Answers, [.. ids.Where((_, i) => workerOf[i] == worker.Key)])),
            ];
        }
    }
}
