using Microgrids.Domain.Assets;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Records;

namespace Microgrids.Domain.Summaries;

/// <summary>The CO₂ of what is imported and of what generators make. Exports earn no credit.</summary>
public static class Emissions
{
    public const string Key = "co2_kg";

    /// <summary>None for a scenario that gives no factor.</summary>
    public static IEnumerable<Figure> Figures(RecordedStep step)
    {
        var scenario = step.Scenario;
        var mix = scenario.Grid.Co2KgPerMwh;
        if (mix is null && !scenario.Microgrids.Any(spec => spec.Each<Generator>().Any(unit => unit.Co2KgPerMwh is not null)))
            return [];
        var gridKgPerMwh = mix?.Series is { } name
            ? scenario.Series.First(series => series.Name == name).Actual[step.Record.Step]
            : mix?.Constant ?? 0;
        var generatedGramsPerHour = (
            from microgrid in scenario.Microgrids.Zip(step.Record.Deliveries)
            from unit in microgrid.First.Each<Generator>()
            from reading in microgrid.Second.Assets
            where reading.Kind == AssetKind.Generator && reading.Id == unit.Id
            select reading.InjectedKw * unit.Co2KgPerMwh ?? 0).Sum();
        var importedGramsPerHour = Math.Max(0, step.Record.Grid.Network.ImportKw) * gridKgPerMwh;
        return [new Figure([Key], (importedGramsPerHour + generatedGramsPerHour) * step.Hours / 1e3)];
    }
}
