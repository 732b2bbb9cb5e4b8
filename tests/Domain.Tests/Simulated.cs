using Microgrids.Actors;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Records;

namespace Microgrids.Domain.Tests;

/// <summary>Runs a scenario through the real actors, on a journal that is thrown away.</summary>
internal static class Simulated
{
    /// <param name="steps">How many to run, where not all.</param>
    public static List<RecordedStep> Run(Scenario scenario, int? steps = null)
    {
        var (timeline, state) = (scenario.Timeline(), RunState.AtStart(scenario));
        return Records(scenario, steps ?? timeline.Steps).ConvertAll(record =>
        {
            Assert.Empty(record.DeviceRefusals);
            var step = new RecordedStep(scenario, timeline, state.During(record), record);
            state = state.After(record, timeline);
            return step;
        });
    }

    private static List<StepRecord> Records(Scenario scenario, int steps)
    {
        var (folder, records) = (Directory.CreateTempSubdirectory(), new List<StepRecord>());
        using var enough = new CancellationTokenSource();
        void Keep(StepRecord record)
        {
            records.Add(record);
            if (records.Count >= steps)
                enough.Cancel();
        }

        try
        {
            var store = new SqliteStore(Path.Combine(folder.FullName, "journal.db"));
            store.Create([JournalEvents.Pack(new Inputs(Inputs.CurrentFormat, "test", [new Era(0, scenario, "{}")], []))]);
            var simulation = new Simulation(scenario, RunState.AtStart(scenario), store, Keep)
            {
                AkkaOverrides = $"microgrids {{ max-steps-ahead = {steps}, commit-every = 25ms }}",
            };
            Assert.Null(Task.Run(() => simulation.RunAsync(enough.Token)).Result.Failure);
            return records[..steps];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }
}
