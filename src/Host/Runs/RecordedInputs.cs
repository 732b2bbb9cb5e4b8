using Microgrids.Actors.Journal;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Runs;

/// <summary>Converts between a loaded scenario and a journal's inputs.</summary>
internal static class RecordedInputs
{
    /// <param name="earlier">The eras of the run that this one is forked from.</param>
    public static Inputs ToInputs(this LoadedScenario loaded, int firstStep = 0, params Era[] earlier) => new(
        Inputs.CurrentFormat,
        Cli.Version,
        [.. earlier.Where(era => era.FirstStep < firstStep), new Era(firstStep, loaded.Scenario, loaded.Json)],
        [.. loaded.Files.Select(file => new DataFile(file.Path, file.Bytes))]);

    /// <summary>An era's scenario with some keys changed, from the files in the journal. Recorded states fit its assets.</summary>
    public static LoadedScenario Reload(this Inputs inputs, Era era, IReadOnlyList<string> overrides)
    {
        var loaded = ScenarioLoader.Reload(era.Json, [.. inputs.Files.Select(file => new SourceFile(file.Path, file.Bytes))], overrides);
        var recorded = era.Scenario.Microgrids.ToDictionary(spec => spec.Id);
        var microgrids = Array.ConvertAll(loaded.Scenario.Microgrids, spec => spec.Succeeding(recorded.GetValueOrDefault(spec.Id, spec)));
        return loaded with { Scenario = loaded.Scenario with { Microgrids = microgrids } };
    }
}
