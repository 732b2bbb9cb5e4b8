using System.Diagnostics;
using System.Text.Json.Nodes;
using Microgrids.Actors;
using Microgrids.Actors.Agents;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Records;
using Microgrids.Host.Results;

namespace Microgrids.Host.Runs;

/// <summary>Takes a folder's run from its journal's last step to the end. A new run and a fork are resumed like any other.</summary>
internal sealed class Runner(RunFolder folder, JournalStore store)
{
    /// <summary>HOCON that overrides Akka's settings.</summary>
    public string AkkaOverrides { get; init; } = "";

    /// <summary>Where the microgrids live; null for this process. Several runners may share them, in turn or side by side.</summary>
    public Workers? Workers { get; init; }

    /// <summary>Where the scenario's agents and its own rule are asked. Without one, a run that needs them is refused.</summary>
    public AgentProgram? AgentProgram { get; init; }

    public bool WritesReport { get; init; } = true;

    /// <summary>Gets the steps done and the steps in all, first as they stand and then as the run goes.</summary>
    public Action<int, int>? Progressed { get; init; }

    /// <summary>Gets the time, the kind and the message of each new warning.</summary>
    public Action<string, string, string>? Warned { get; init; }

    public async Task<RunEnd> RunAsync(CancellationToken interrupt)
    {
        using var claim = store.Claim();
        if (Workers is not null && await Workers.GatherAsync(interrupt) is { } early)
            return early;
        try
        {
            return await ContinueAsync(interrupt);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException)
        {
            // The disk may also fill before the first step or after the last. The journal is whole, so the run can go on later.
            return RunEnd.Failed(fault.Message);
        }
    }

    private async Task<RunEnd> ContinueAsync(CancellationToken interrupt)
    {
        var clock = Stopwatch.StartNew();
        var (results, inputs, steps, previous) = CatchUp();
        using (results)
        using (var placement = Workers?.Place(inputs.Latest.Scenario))
        {
            var from = results.State;
            results.Warned += Warned;
            Progressed?.Invoke(from.Step, steps);
            var simulation = new Simulation(inputs.Latest.Scenario, from, store, results.Append)
            {
                OnStored = () =>
                {
                    results.Save();
                    Progressed?.Invoke(results.State.Step, steps);
                },
                AkkaOverrides = AkkaOverrides,
                Placement = placement,
                AgentProgram = AgentProgram,
                Previous = previous,
            };
            // A run that was killed after its last step has left a write-ahead log beside its journal.
            if (from.Step == steps)
                store.EndWriting();
            var end = from.Step == steps ? RunEnd.Finished : await simulation.RunAsync(interrupt);
            if (!end.IsFinished)
                return end;
            var simulating = clock.Elapsed;
            if (WritesReport)
                results.WriteReport(store);
            WriteTimings(from.Step, steps, simulating, placement?.Shares());
            results.Finish();
            return end;
        }
    }

    private (ResultFiles Results, Inputs Inputs, int Steps, StepRecord? Previous) CatchUp()
    {
        using var journal = new JournalReader(store);
        if (AgentProgram is null && !journal.IsComplete)
            NeededAgents.RefuseIfAny(journal.Inputs.Latest.Scenario);
        var previous = journal.Steps == 0 ? null : journal.Records(journal.Steps - 1, journal.Steps).Single();
        return (new ResultFiles(folder.Path, journal), journal.Inputs, journal.Timeline.Steps, previous);
    }

    private void WriteTimings(int firstStep, int steps, TimeSpan simulating, WorkerShare[]? workers)
    {
        using var process = Process.GetCurrentProcess();
        var timings = new JsonObject
        {
            ["first_step"] = firstStep,
            ["steps"] = steps - firstStep,
            ["simulation_seconds"] = Math.Round(simulating.TotalSeconds, 3),
            ["process_seconds"] = Math.Round((DateTime.Now - process.StartTime).TotalSeconds, 3),
            ["cpu_seconds"] = Math.Round(process.TotalProcessorTime.TotalSeconds, 3),
            ["peak_memory_mb"] = Math.Round(process.PeakWorkingSet64 / 1e6),
        };
        if (workers is not null)
            timings["workers"] = new JsonObject(workers.Select(Timing));
        AtomicFile.Write(folder.Path, "timings.json", timings.ToJsonFile());
    }

    private static KeyValuePair<string, JsonNode?> Timing(WorkerShare worker) => new(worker.Address.ToString(), new JsonObject
    {
        ["busy_seconds"] = Math.Round(worker.BusySeconds, 3),
        ["answers"] = worker.Answers,
        ["microgrids"] = new JsonArray([.. worker.Microgrids.Select(id => JsonValue.Create(id))]),
    });
}
