using BenchmarkDotNet.Attributes;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios;

namespace Microgrids.Benchmarks;

/// <summary>
/// A rolling day with 200 microgrids on a large feeder, against 20 on its first tenth, without start-up. The feeder is the file in
/// MICROGRIDS_FEEDER, or else a tree of 1,200 buses.
/// </summary>
[Cold(1)]
public class ScalingBenchmarks
{
    private Scenario small, large;

    public ScalingBenchmarks()
    {
        var whole = Environment.GetEnvironmentVariable("MICROGRIDS_FEEDER") is { } path
            ? FeederReader.Read(SourceFile.Load(path), []).Feeder
            : new Feeder(
                [Feeder.OneBus.Buses[0], .. Enumerable.Range(2, 1199).Select(number => new Bus($"{number}", 11, 3, 1))],
                [.. Enumerable.Range(1, 1199).Select(bus => new Branch((bus - 1) / 2, bus, 0.001, 0.001))]);
        var tenth = whole.Buses.Length / 10;
        small = On(new Feeder(whole.Buses[..tenth], Array.FindAll(whole.Branches, line => Math.Max(line.From, line.To) < tenth)), 20);
        large = On(whole, 200);
    }

    [Params("stackelberg", "central", "lmp-auction")]
    public string Mechanism { get; set; } = "";

    [GlobalSetup]
    public async Task WarmUpAsync()
    {
        var mechanism = ScenarioLoader.Load(Example.PathOf("ieee33"), [$"market.mechanism={Mechanism}"]).Scenario.Mechanism;
        (small, large) = (small with { Mechanism = mechanism }, large with { Mechanism = mechanism });
        for (var day = 0; day < 3; day++)
            await Example.RunAsync(small);
    }

    [Benchmark(Baseline = true)]
    public Task TwentyMicrogrids() => Example.RunAsync(small);

    [Benchmark]
    public Task TwoHundredMicrogrids() => Example.RunAsync(large);

    // Each microgrid gets the example's first battery, plant and flexible load, sized to its own load.
    private static Scenario On(Feeder feeder, int microgrids)
    {
        var example = Example.Load();
        var (model, last) = (example.Microgrids[0], feeder.Buses.Length - 1);
        var areas = Enumerable.Range(1, last).GroupBy(bus => (bus - 1) * microgrids / last).Select(area => area.ToArray());
        var specs = areas.Select((area, m) =>
        {
            var loadKw = Math.Max(1, area.Sum(bus => feeder.Buses[bus].LoadKw));
            var plant = model.All<Renewable>()[0] with { Bus = area[^1], RatingKw = loadKw };
            var battery = model.All<Storage>()[0] with { Bus = area[0], CapacityKwh = loadKw, PowerKw = loadKw / 5 };
            return model.With(plant).With(battery) with
            {
                Id = $"mg{m:000}",
                Area = area,
                FeederLoads = Array.ConvertAll(area, bus =>
                    new FeederLoad(bus, feeder.Buses[bus].LoadKw, feeder.Buses[bus].LoadKvar, Profile.Named("load"))),
            };
        });
        var grid = example.Grid with
        {
            Feeder = feeder,
            Loads = [],
            Limits = example.Grid.Limits with { MinVoltagePu = 0.75, MaxVoltagePu = 1.1 },
            Sops = [example.Grid.Sops[0] with { FirstBus = last / 2, SecondBus = last, RatingKva = 20 }],
        };
        return example with { Grid = grid, Microgrids = [.. specs] };
    }
}
