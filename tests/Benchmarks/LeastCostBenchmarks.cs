using BenchmarkDotNet.Attributes;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Benchmarks;

/// <summary>
/// Clears a day of 96 steps on one thread, for microgrids with feeders of 123 buses that all differ. Every five share a branch of
/// the grid's feeder, which is congested at times. The baseline is the mean of the ten branches, each alone.
/// </summary>
[MemoryDiagnoser]
public class LeastCostBenchmarks
{
    private const int Buses = 123;
    private static readonly NetworkLimits Voltages = new(0.9, 1.1, null, null, false);

    [Params(LeastCostMethod.LmpAuction, LeastCostMethod.Central)]
    public LeastCostMethod Method { get; set; }

    [Benchmark(Baseline = true, OperationsPerInvoke = 10)]
    public int FiveMicrogrids() => Enumerable.Range(0, 10).Sum(branch => Rounds(Region(5 * branch, 5)));

    [Benchmark]
    public int FiftyMicrogrids() => Rounds(Region(0, 50));

    private static int Rounds(Scenario scenario)
    {
        var (state, day) = (RunState.AtStart(scenario), scenario.Timeline().DayOf(0));
        var (briefs, window) = (new Briefs(scenario, state, day), scenario.Horizon.WindowsAt(day, 0).Single());
        Microgrid[] microgrids = [.. scenario.Microgrids.Select((_, m) => new Microgrid(briefs.ForMicrogrid(m)))];
        var auction = new Operator(briefs.ForOperator()).Open(window, new Devices(state.Tap, []));
        while (auction.Move.Outcome is null)
            auction.Take([.. microgrids.Select((microgrid, m) => microgrid.Answer(window, auction.Move.Announcements.For(m)))]);
        var outcome = auction.Move.Outcome;
        if (outcome.Status != WindowStatus.Cleared)
            throw new InvalidOperationException(outcome.Cause);
        return auction.Close([.. microgrids.Select((microgrid, m) => microgrid.Accept(window, outcome.Awards.For(m)))]).Rounds.Length;
    }

    private static Feeder Tree(int buses, double rPu, Func<int, int> upstreamOf) => new(
        [Feeder.OneBus.Buses[0], .. Enumerable.Range(1, buses - 1).Select(bus => new Bus($"{bus + 1}", 0))],
        [.. Enumerable.Range(1, buses - 1).Select(bus => new Branch(upstreamOf(bus), bus, rPu, 1.5 * rPu))]);

    private static MicrogridSpec Drawn(int index, int atBus)
    {
        var (random, kind) = (new Random(index), index % 5);
        double About(double value) => value * (0.85 + (0.3 * random.NextDouble()));
        var feeder = Tree(Buses, 0.001, bus => random.Next(Math.Max(0, bus - 12), bus));
        Generator Engine(int unit) =>
            new($"engine{unit}", random.Next(Buses), About(1700), About(65 + (12 * kind) + (20 * unit)), 8, 1700, null, 0, 0, 0, 0, 0, 0);
        Renewable Plant(AssetKind plant, string series) =>
            new(series, plant, random.Next(Buses), About(1400), Profile.Named(series), 0, null);
        return new MicrogridSpec(
            $"mg{index:00}",
            [],
            new OwnFeeder(feeder, atBus, 1.05, Voltages),
            null,
            [.. Enumerable.Range(1, Buses - 1).Select(bus => new FeederLoad(bus, About(29), About(14), Profile.Named("load")))],
            [],
            [Plant(AssetKind.Solar, "sun"), Plant(AssetKind.Wind, "wind"), .. Enumerable.Range(0, Math.Min(2, 4 - kind)).Select(Engine)]);
    }

    private Scenario Region(int first, int microgrids)
    {
        static Series Daily(string name, Func<double, double> atAngle) =>
            new(name, [.. Enumerable.Range(0, 96).Select(step => atAngle(step * Math.PI / 48))], 0, [], 0, 0);
        var feeder = Tree(microgrids + 1, 0.001, bus => (bus - 1) % 5 < 3 ? 0 : bus - 1);
        var limits = Voltages with { LineMaxKw = 2500 };
        return new Scenario(
            "region",
            1,
            new Period("2024-06-04", 1, "UTC"),
            new Horizon(HorizonMode.DayAhead, 15, 15, 15),
            [
                Daily("buy", angle => 115 - (50 * Math.Cos(2 * angle))),
                Daily("load", angle => 0.7 - (0.2 * Math.Cos(angle))),
                Daily("sun", angle => Math.Max(0, -0.8 * Math.Cos(angle))),
                Daily("wind", angle => 0.3 + (0.2 * Math.Sin(3 * angle))),
            ],
            new GridSpec(feeder, [], Profile.Named("buy"), Profile.Of(40), limits, false, new LastResorts(500, 0), null, []),
            [.. Enumerable.Range(0, microgrids).Select(m => Drawn(first + m, m + 1))],
            new LeastCostMechanism(Method, [], new Convergence(200, 0.2, 0.1), 1));
    }
}
