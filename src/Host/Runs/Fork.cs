using Microgrids.Actors.Journal;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Records;

namespace Microgrids.Host.Runs;

/// <summary>A new run that shares a recorded one's steps up to a moment, and may change settings from there on.</summary>
internal static class Fork
{
    /// <summary>The scenario under which a fork goes on, and the events that its journal begins with.</summary>
    public static (Scenario Scenario, IEnumerable<byte[]> Events) At(JournalReader journal, string at, string[] changes)
    {
        var step = GivenTime.StepAt(at, journal, journal.Steps);
        var inputs = changes.Length > 0
            ? Changed(journal, step, changes)
            : journal.Inputs with
            {
                Format = Inputs.CurrentFormat,
                Eras = Array.FindAll(journal.Inputs.Eras, era => era.FirstStep <= step),
            };
        return (inputs.Latest.Scenario, journal.Packed(0, step).Prepend(JournalEvents.Pack(inputs)));
    }

    private static Inputs Changed(JournalReader journal, int step, string[] changes)
    {
        var era = journal.Inputs.At(step);
        var loaded = journal.Inputs.Reload(era, changes);

        if (InvalidatesPlans(era.Scenario, loaded.Scenario))
            loaded = loaded with { Scenario = loaded.Scenario with { ReplansAt = step } };
        return step > 0 && Continuation.Obstacles(era.Scenario, loaded.Scenario, journal.StateAt(step)).ToList() is { Count: > 0 } obstacles
            ? throw new InputException(obstacles)
            : loaded.ToInputs(step, journal.Inputs.Eras);
    }

    // The recorded plans must be made again when the grid connection, the microgrids that agents control, the events or the cars
    // change. A plan made with perfect foresight must be made again after any change.
    private static bool InvalidatesPlans(Scenario before, Scenario after) =>
        after.Grid.Islanded != before.Grid.Islanded || after.Terms().Horizon.KnowsFuture
        || !Controlled(after).SequenceEqual(Controlled(before))
        || Differ(before.Events, after.Events)
        || Differ(Chargers(before), Chargers(after));

    private static Charger[] Chargers(Scenario scenario) => [.. scenario.Microgrids.SelectMany(spec => spec.Each<Charger>())];

    private static bool Differ<T>(T[] before, T[] after) => before.Length != after.Length || before.Zip(after, Codec.Same).Contains(false);

    private static IEnumerable<string> Controlled(Scenario scenario) =>
        scenario.Agents.Where(agent => agent.Controls).Select(agent => agent.Microgrid);
}
