namespace Microgrids.Actors.Cluster;

/// <summary>What one worker did for a run.</summary>
/// <param name="BusySeconds">The time its microgrids took to answer, summed over its cores.</param>
/// <param name="Microgrids">Those that it held last.</param>
public sealed record WorkerShare(Endpoint Address, double BusySeconds, long Answers, string[] Microgrids);

/// <summary>Where a run's microgrids answered from, and how long they took there.</summary>
internal sealed class Homes(string[] ids, Action<string> say)
{
    private const int NamesShown = 12;
    private readonly Lock turn = new();
    private readonly Endpoint?[] homes = new Endpoint?[ids.Length];
    private readonly Dictionary<Endpoint, (double Seconds, long Answers)> work = [];
    private bool moved;

    public void Note(int microgrid, Endpoint worker, double seconds)
    {
        lock (turn)
        {
            var before = work.GetValueOrDefault(worker);
            work[worker] = (before.Seconds + seconds, before.Answers + 1);
            (moved, homes[microgrid]) = (moved || homes[microgrid] != worker, worker);
        }
    }

    public void TellIfMoved()
    {
        if (!Interlocked.Exchange(ref moved, false))
            return;
        foreach (var (worker, _, _, held) in Shares().Where(share => share.Microgrids.Length > 0))
        {
            var more = held.Length > NamesShown ? $" and {held.Length - NamesShown} more" : "";
            say($"worker {worker} holds {string.Join(", ", held.Take(NamesShown))}{more}");
        }
    }

    public WorkerShare[] Shares()
    {
        lock (turn)
        {
            return
            [
                .. work.OrderBy(worker => worker.Key.ToString(), StringComparer.Ordinal).Select(worker => new WorkerShare(
                    worker.Key, worker.Value.Seconds, worker.Value.Answers, [.. ids.Where((_, i) => homes[i] == worker.Key)])),
            ];
        }
    }
}
