using System.CommandLine;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Commands;

/// <summary>Validates a scenario, and describes it so that a wrong unit or bus stands out.</summary>
internal static class CheckCommand
{
    /// <summary>More microgrids than this are summed up.</summary>
    private const int MaxListed = 12;

    private static readonly string[] SizeHeaders = ["load kW", "solar kW", "wind kW", "storage kWh", "generators kW"];

    public static Command Create()
    {
        var path = new Argument<string>("SCENARIO") { Description = "The scenario's file" };
        var overrides = SharedOptions.Set();
        var json = new Option<bool>("--json") { Description = "Print the scenario with every default filled in" };
        var command = new Command("check", "Validate and describe a scenario without running it") { path, overrides, json };
        command.SetAction(given =>
        {
            var loaded = ScenarioLoader.Load(given.GetRequiredValue(path), given.GetValue(overrides) ?? []);
            if (given.GetValue(json))
                Console.Out.Write(loaded.Json);
            else
                Describe(loaded).Print();
            foreach (var warning in loaded.Warnings)
                Console.Error.WriteLine($"warning: {warning}");
        });
        return command;
    }

    public static IEnumerable<string> Describe(LoadedScenario loaded)
    {
        var scenario = loaded.Scenario;
        var period = scenario.Period;
        var grid = scenario.Grid;
        yield return scenario.Name;
        yield return $"time     {Count(period.Days, "day")} from {period.Start} in {period.Zone}, "
            + $"{Count(scenario.Timeline().Steps, "step")} of {scenario.Horizon.RealTimeStepMinutes} minutes";
        yield return $"market   {loaded.MechanismName}, {Setting.NameOf(scenario.Horizon.Mode)}";
        yield return $"grid     {Describe(grid.Feeder.WithoutTerminals())}" + (grid.Oltc is null ? "" : ", a tap changer")
            + (grid.Sops.Length > 0 ? $", {Count(grid.Sops.Length, "SOP")}" : "") + (grid.Islanded ? ", islanded" : "");
        var microgrids = scenario.Microgrids.Length > MaxListed ? PopulationTable(scenario) : MicrogridTable(scenario);
        foreach (var line in SeriesTable(scenario).Concat(microgrids))
            yield return line;
    }

    private static string Describe(Feeder feeder) =>
        $"{feeder.Buses.Length} bus{(feeder.Buses.Length == 1 ? "" : "es")}, {Count(feeder.Buses.Count(bus => bus.IsSource), "source")}, "
        + (feeder.Topology().Ties.Length is > 0 and var loops ? $"{Count(loops, "loop")}, " : "")
        + $"{feeder.Buses.Sum(bus => bus.LoadKw):0.#} kW of load" + (feeder.Buses.Any(bus => bus.LoadKw < 0) ? " net of its plants" : "");

    private static IEnumerable<string> SeriesTable(Scenario scenario) => Aligned(
        ["series", "min", "mean", "max", "forecast"],
        scenario.Series.Select(series => new[]
        {
            series.Name, $"{series.Actual.Min():0.###}", $"{series.Actual.Average():0.###}", $"{series.Actual.Max():0.###}",
            series.RecordedForecast.Length > 0
                ? "recorded"
                : series.ForecastError > 0 ? $"{100 * series.ForecastError:0.#}% error" : "perfect",
        }));

    private static IEnumerable<string> MicrogridTable(Scenario scenario) => Aligned(
        ["microgrid", "buses", .. SizeHeaders],
        scenario.Microgrids.InNaturalOrder(microgrid => microgrid.Id).Select(microgrid => (string[])
        [
            microgrid.Id,
            microgrid.Own is { } own
                ? $"{own.Feeder.Buses.Length} behind bus {scenario.Grid.Feeder.Buses[own.AtBus].Name}"
                : Wording.Ranges(microgrid.Area.Select(bus => scenario.Grid.Feeder.Buses[bus].Name)),
            .. Sizes(microgrid).Select(size => $"{size:0.#}"),
        ]));

    private static IEnumerable<string> PopulationTable(Scenario scenario)
    {
        var sizes = Array.ConvertAll(scenario.Microgrids, Sizes);
        var rows = SizeHeaders.Select((header, i) => (Header: header, Sizes: sizes.Select(own => own[i]).Where(size => size != 0).ToList()))
            .Where(row => row.Sizes.Count > 0).Select(row => new[]
            {
                row.Header, $"{row.Sizes.Count}", $"{row.Sizes.Min():0.#}", $"{row.Sizes.Average():0.#}", $"{row.Sizes.Max():0.#}",
                $"{row.Sizes.Sum():0.#}",
            });
        return Aligned([Count(sizes.Length, "microgrid"), "owners", "min", "mean", "max", "total"], rows);
    }

    private static double[] Sizes(MicrogridSpec microgrid) =>
    [
        microgrid.FeederLoads.Sum(load => load.Kw) + microgrid.Loads.Sum(load => load.PeakKw),
        microgrid.Each<Renewable>().Where(plant => plant.Kind == AssetKind.Solar).Sum(plant => plant.RatingKw),
        microgrid.Each<Renewable>().Where(plant => plant.Kind == AssetKind.Wind).Sum(plant => plant.RatingKw),
        microgrid.Each<Storage>().Sum(storage => storage.CapacityKwh),
        microgrid.Each<Generator>().Sum(generator => generator.MaxKw),
    ];

    /// <summary>A table after an empty line, or nothing where it has no rows.</summary>
    private static IEnumerable<string> Aligned(string[] headers, IEnumerable<string[]> body)
    {
        string[][] rows = [headers, .. body];
        return rows.Length > 1 ? TextTable.Lines(rows).Prepend("") : [];
    }

    private static string Count(int number, string noun) => $"{number} {noun}{(number == 1 ? "" : "s")}";
}
