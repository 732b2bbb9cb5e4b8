using Microgrids.Domain.Assets;
using Microgrids.Domain.Contingencies;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.Feeders;
using Microgrids.Host.Runs;
using Microgrids.Host.Scenarios.Assets;

namespace Microgrids.Host.Scenarios;

/// <summary>The section "events". Under "set", an event has the scenario's own layout, with the few keys that may change.</summary>
internal sealed class EventSettings(Scenario scenario, FeederFile? feeder, Timeline? timeline, List<string> warnings)
{
    public Event[] Read(Section root) => [.. root.Entries("events").Select(ReadOne).OfType<Event>().OrderBy(one => one.FirstStep)];

    private static bool? OptionalFlag(Section? section, string key) => section?.Optional(key) is null ? null : section.Flag(key, false);

    private static LimitChange ReadLines(Section? section, Feeder feeder)
    {
        if (section is null)
            return LimitChange.None;
        var ratings = OptionalFlag(section, "enforce-ratings");
        var lines = GridSettings.ReadLineLimits(section, feeder, NetworkLimits.None);
        if (ratings is null)
            section.Json.Remove("enforce-ratings");
        return new LimitChange(null, null, lines.LineMaxKw, lines.LineMaxAmps, ratings);
    }

    private static IEnumerable<Section> Existing(Section? owner, string key, string[] ids) =>
        owner?.EntriesAmong(key, ids, "the scenario has no such entry") ?? [];

    private static string[] OutOfService(Section? owner, string key, IEnumerable<string> ids) =>
        [.. Existing(owner, key, [.. ids]).Where(device => !device.Flag("in-service", true)).Select(device => device.Id)];

    private Event? ReadOne(Section section)
    {
        var steps = ReadSteps(section);
        var isAnnounced = section.Flag("announced", false);
        section.Required("set");
        var set = section.Child("set");
        var spec = scenario.Grid;
        var grid = set.OptionalChild("grid");
        var voltage = grid?.OptionalChild("voltage-pu");
        var limits = ReadLines(grid, spec.Feeder) with
        {
            MinVoltagePu = voltage?.OptionalNumber("min", Allowed.VoltagePu),
            MaxVoltagePu = voltage?.OptionalNumber("max", Allowed.VoltagePu),
        };
        if (voltage is not null && limits.Applied(spec.Limits) is var changed && changed.MinVoltagePu >= changed.MaxVoltagePu)
            voltage.Refuse($"min would be {changed.MinVoltagePu}, which is not below max ({changed.MaxVoltagePu})");
        var islanded = OptionalFlag(grid, "islanded");
        var sops = OutOfService(grid, "sops", spec.Sops.Select(sop => sop.Id));
        MicrogridChange[] microgrids = [.. Existing(set, "microgrids", [.. scenario.Microgrids.Select(one => one.Id)]).Select(ReadChange)];
        var switching = ReadSwitching(grid, microgrids);
        return steps is var (first, end)
            ? new Event(section.Id, first, end, isAnnounced, islanded, limits, sops, microgrids, switching)
            : null;
    }

    private Switching? ReadSwitching(Section? grid, MicrogridChange[] changes)
    {
        IEnumerable<int> Named(Setting line)
        {
            if (line.Text() is not { } name || feeder is null)
                return [];
            var names = feeder.BranchesNamed.Select(one => one.Key);
            if (!feeder.BranchesNamed.Contains(name))
                line.Refuse($"the feeder has no line {Wording.Quote(name)}{Wording.Suggestion(name, names)}");
            return feeder.BranchesNamed[name];
        }

        int[] Branches(string key) => [.. (grid?.List(key) ?? []).SelectMany(Named).Distinct()];
        var (opens, closes) = (Branches(LineSettings.OpenKey), Branches(LineSettings.CloseKey));
        if (opens.Intersect(closes).ToList() is [var both, ..])
            grid!.Refuse(
                LineSettings.CloseKey, $"{scenario.Grid.Feeder.BranchName(scenario.Grid.Feeder.Branches[both])} is both opened and closed");
        var formers = scenario.Microgrids.SelectMany(
            spec => spec.Formers().Select(one => (spec.Id, Name: new AssetName(one.Asset.Kind, one.Asset.Id))));
        int[] lost = [.. formers.Index().Where(
            one => changes.Any(change => change.Id == one.Item.Id && change.OutOfService.Contains(one.Item.Name)))
            .Select(one => one.Index)];
        return opens.Length + closes.Length + lost.Length > 0 ? new Switching(opens, closes, lost) : null;
    }

    private MicrogridChange ReadChange(Section section)
    {
        var spec = Array.Find(scenario.Microgrids, one => one.Id == section.Id)!;
        var owned = spec.Named().ToLookup(one => one.Kind, one => one.Id);
        return new MicrogridChange(
            spec.Id,
            section.OptionalNumber("max-exchange-kw", Allowed.NotNegative),
            spec.Own is { Feeder.Buses.Length: > 1 } own ? ReadLines(section, own.Feeder) : LimitChange.None,
            OptionalFlag(section, "reachable") == false,
            [.. AssetReader.Kinds.SelectMany(
                kind => OutOfService(section, kind.Group(), owned[kind]), (kind, id) => new AssetName(kind, id))],
            section.OptionalNumber("max-import-kw", Allowed.NotNegative),
            section.OptionalNumber("max-export-kw", Allowed.NotNegative));
    }

    // The steps that an event overlaps. Null where there are none.
    private (int First, int End)? ReadSteps(Section section)
    {
        double? Steps(string key) => section.Text(key) is { } text && timeline is not null
            ? section.Optional(key)!.Attempt(() => new[] { timeline.StepsUntil(GivenTime.Parse(text, timeline)) })?[0]
            : null;
        if ((Steps("from"), Steps("to")) is not ({ } from, { } to))
            return null;
        var name = $"events.{section.Id}";
        var first = (int)Math.Max(0, from);
        var end = (int)Math.Ceiling(Math.Min(timeline!.Steps, to));
        if (to <= from)
            section.Refuse("to", $"must be after from ({timeline.Label(from)}), not {timeline.Label(to)}");
        else if (to <= 0 || from >= timeline.Steps)
            warnings.Add($"{name} lies outside the run, {timeline.Label(0)} to {timeline.Label(timeline.Steps)}, and has no effect");
        else
        {
            if (first < from || end > to)
                warnings.Add($"{name} is widened to whole steps: {timeline.Label(first)} to {timeline.Label(end)}");
            return (first, end);
        }
        return null;
    }
}
