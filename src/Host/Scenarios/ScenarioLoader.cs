using System.Text;
using Microgrids.Domain.Records;
using Microgrids.Host.Importers;
using Microgrids.Host.Results;
using Microgrids.Host.Scenarios.Assets;
using Microgrids.Host.Scenarios.Hocon;
using Microgrids.Host.Scenarios.Mechanisms;
using Microgrids.Host.Scenarios.Populations;

namespace Microgrids.Host.Scenarios;

/// <summary>Reads a scenario and its data files, or throws an <see cref="InputException"/> with all of its mistakes.</summary>
internal static class ScenarioLoader
{
    /// <param name="overrides">Each is KEY=VALUE. The value null removes the key.</param>
    /// <param name="changes">A study's case, which applies before the overrides.</param>
    public static LoadedScenario Load(string path, IReadOnlyList<string> overrides, ObjectNode? changes = null) =>
        Bind(SourceFile.Load(path, InputLimits.ScenarioBytes), [], overrides, changes);

    public static LoadedScenario Reload(string json, IReadOnlyList<SourceFile> files, IReadOnlyList<string> overrides) =>
        Bind(new SourceFile("scenario.json", Encoding.UTF8.GetBytes(json)), files, overrides);

    private static LoadedScenario Bind(
        SourceFile source, IReadOnlyList<SourceFile> stored, IReadOnlyList<string> overrides, ObjectNode? changes = null)
    {
        var warnings = new List<string>();
        var mistakes = new Mistakes();
        var keys = new HoconReader(warnings).Read(source, overrides, changes);
        var root = new Section(keys, "", "", mistakes);
        var files = new DataFiles(stored, warnings);
        // Values that exist only to be substituted elsewhere.
        root.Optional("templates");
        // Only a sweep reads it.
        root.Optional(Studies.Study.Key);

        var name = root.Text("name", Path.GetFileNameWithoutExtension(source.Path)) ?? "";
        var wholeNumber = new Allowed(double.IsInteger, "a whole number");
        var seed = (long)root.Number("seed", wholeNumber, 1);
        var seeds = root.OptionalChild("seeds");
        NumbersByYear.Resolve(root, keys, mistakes);
        var period = TimeSettings.ReadPeriod(root.Child("time"));
        var horizon = TimeSettings.ReadHorizon(root.Child("horizon"));
        var timeline = mistakes.Count == 0 ? TimeSettings.ReadTimeline(period, horizon, root) : null;
        var urdb = new UrdbFiles(files);
        var series = new SeriesSettings(timeline, files, urdb, warnings);
        var profiles = new Profiles(series.Read(root), series.ReadInPlace, timeline, warnings);
        var gridSettings = new GridSettings(root.Child("grid"), keys, files, profiles, warnings);
        var grid = gridSettings.ReadSpec();
        new Population(gridSettings.Devices, files, warnings).WriteOut(root, keys, PartSeed("population") ?? seed);
        var vehicles = new VehicleSettings(timeline, horizon, files, warnings);
        var owners = new MicrogridSettings(gridSettings, files, profiles, vehicles, PartSeed("population") ?? seed, warnings);
        var microgrids = owners.Read(root);
        grid = grid with
        {
            Loads = [.. gridSettings.Devices.LoadsAt(bus => !owners.Owns(bus))],
            Formers = [.. microgrids.SelectMany(spec => spec.Formers()).Select(former => former.GridBus)],
            Feeder = gridSettings.Devices.Terminals.Build(),
        };
        microgrids = new TariffSettings(profiles, urdb, horizon.RealTimeStepMinutes).AddTo(microgrids, root);
        microgrids = MembershipSettings.AddTo(microgrids, root, warnings);
        microgrids = LinkSettings.AddTo(microgrids, root);
        horizon = TimeSettings.ReadLookAhead(root.Child("horizon"), horizon, microgrids);
        var market = root.Child("market");
        var mechanism = MechanismTable.Read(market, profiles)!;
        var scenario = new Scenario(
            name, seed, period, horizon, profiles.AllSeries(), grid, microgrids, mechanism, market.Flag("redispatch", true),
            ForecastSeed: PartSeed("forecasts"), Congestion: CongestionSettings.Read(root));
        var events = new EventSettings(scenario, gridSettings.Devices.File, timeline, warnings).Read(root);
        scenario = scenario with { Agents = AgentSettings.Read(root, scenario, warnings), Events = events };
        scenario = scenario with { Horizon = horizon with { PlansByStep = mistakes.Count == 0 && PlanResolution.NeedsSteps(scenario) } };

        InvestmentSettings.Check(root, microgrids);
        root.Child(Details.Section).Choice(Details.Key, Detail.Full);

        // A mechanism may rely on a valid scenario, so it is asked only where there is no mistake.
        foreach (var refusal in mistakes.Count == 0 ? scenario.Mechanism.Refusals(scenario) : [])
            root.Refuse(refusal.Key, refusal.Reason);
        root.RefuseUnknownKeys();
        mistakes.ThrowIfAny();
        warnings.AddRange([.. mistakes.Warnings(), .. vehicles.Warnings(), .. HeatPumpReader.Warnings(scenario)]);
        warnings.AddRange([.. WeatherYear.Warnings(scenario, profiles), .. urdb.Warnings(), .. TariffSettings.Warnings(scenario)]);
        return new LoadedScenario(
            scenario, root.Json.ToJsonFile(), files.Used, [.. warnings.Distinct(), .. UnitWarnings.Of(scenario, profiles)]);

        long? PartSeed(string key) => (long?)seeds?.OptionalNumber(key, wholeNumber);
    }
}
