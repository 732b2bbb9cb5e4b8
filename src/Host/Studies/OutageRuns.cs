using Microgrids.Actors;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Decisions;
using Microgrids.Domain.Records;
using Microgrids.Host.Runs;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Studies;

/// <summary>One outage of a recorded run: how each microgrid came through, or why that is not known.</summary>
internal sealed record TriedOutage(SweptRun Run, string Start, RideThrough[] Microgrids, string? Failure = null);

/// <summary>Forks a sweep's finished runs at each outage's start, and stops each fork at its end. Only the outcome is kept.</summary>
internal sealed class OutageRuns(Outages outages, string folder, string akkaOverrides, string? database, Workers? workers)
{
    private const string EventKey = "events.outage-of-the-study";

    public async Task<TriedOutage[]> RunAsync(SweptRun[] runs, int jobs, CancellationToken interrupt)
    {
        var all = runs.Where(run => run.Results is not null).SelectMany(Starts).ToArray();
        var scratch = Path.Combine(folder, ".outages");
        if (Directory.Exists(scratch))
            Directory.Delete(scratch, recursive: true);
        var ended = 0;
        await Parallel.ForAsync(0, all.Length, new ParallelOptions { MaxDegreeOfParallelism = jobs }, async (i, _) =>
        {
            if (interrupt.IsCancellationRequested || all[i].Failure is not null)
                return;
            var own = Directory.CreateDirectory(Path.Combine(scratch, $"{i}"));
            try
            {
                all[i] = await TryAsync(all[i], new SqliteStore(Path.Combine(own.FullName, RunFolder.JournalName)), interrupt);
            }
            catch (Exception failure) when (Sweep.FailsOneRun(failure))
            {
                all[i] = all[i] with { Failure = failure.Message.ReplaceLineEndings("; ") };
            }

            own.Delete(recursive: true);
            lock (all)
                TextTable.Note($"outage {++ended} of {all.Length}: {all[i].Start}");
        });
        if (Directory.Exists(scratch))
            Directory.Delete(scratch);
        return all;
    }

    private JournalReader JournalOf(SweptRun run) => new(Journals.At(Path.Combine(folder, run.Folder), database));

    private TriedOutage[] Starts(SweptRun run)
    {
        using var journal = JournalOf(run);
        var timeline = journal.Timeline;
        return outages.RoomIn(timeline) is var room && room < outages.Count
            ? [new(run, timeline.Label(0), [], $"study.outages: the run has room for {room} starts, not {outages.Count}; raise time.days")]
            : [.. outages.FirstSteps(timeline).Select(step => new TriedOutage(run, timeline.Label(step), []))];
    }

    private async Task<TriedOutage> TryAsync(TriedOutage outage, JournalStore store, CancellationToken interrupt)
    {
        var (scenario, from, previous) = Forked(outage, store);
        var wanted = outages.StepsIn(scenario.Timeline());
        var steps = new List<StepRecord>();
        using var claim = store.Claim();
        if (workers is not null && await workers.GatherAsync(interrupt) is { } early)
            return outage with { Failure = early.Failure };

        // A shorter scenario would plan for the end of the run, so the fork keeps its length and is stopped.
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(interrupt);
        using var placement = workers?.Place(scenario);
        var simulation = new Simulation(scenario, from, store, record =>
        {
            steps.Add(record);
            if (steps.Count >= wanted)
                stop.Cancel();
        })
        { AkkaOverrides = akkaOverrides, Placement = placement, Previous = previous };
        var end = await simulation.RunAsync(stop.Token);
        return steps.Count >= wanted
            ? outage with { Microgrids = Outages.Outcome(scenario, [.. steps.Take(wanted)]) }
            : outage with { Failure = end.Failure };
    }

    private (Scenario Scenario, RunState From, StepRecord? Previous) Forked(TriedOutage outage, JournalStore store)
    {
        using var recorded = JournalOf(outage.Run);
        var first = GivenTime.StepAt(outage.Start, recorded, recorded.Steps);
        var end = recorded.Timeline.Label(first + outages.StepsIn(recorded.Timeline));
        var (scenario, events) = Fork.At(
            recorded,
            outage.Start,
            [$"{EventKey}.from=\"{outage.Start}\"", $"{EventKey}.to=\"{end}\"", $"{EventKey}.set.grid.islanded=true"]);
        store.Create(events);
        using var fork = new JournalReader(store);
        return (scenario, fork.StateAt(first), first == 0 ? null : fork.Records(first - 1, first).Single());
    }
}
