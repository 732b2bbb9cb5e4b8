using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Records;

namespace Microgrids.Domain.Tests.Markets.LeastCost;

/// <summary>A day drawn from a seed: areas and private feeders with every kind of asset, device and limit.</summary>
internal sealed class RandomValley(int seed)
{
    private const int BusesEach = 3;
    private static readonly Profile Homes = Profile.Named("homes");
    private readonly Random random = new(seed);

    public Scenario Draw(LeastCostMethod method)
    {
        var (count, islanded, dip) = (random.Next(2, 5), Sometimes(0.3), Sometimes(0.25) ? 160 : 30);
        var buses = 1 + (count * BusesEach);
        var grid = new GridSpec(
            Tree(buses),
            [],
            Profile.Named("buy"),
            Profile.Named("sell"),
            new NetworkLimits(0.95, 1.05, Sometimes(0.4) ? Between(400, 1200) : null, null, false),
            islanded,
            new LastResorts(Sometimes(0.5) ? 500 : 3000, Sometimes(0.5) ? 0 : 500),
            Sometimes(0.3) ? new TapChanger(4, 0.01, 0, 4, 1) : null,
            Sometimes(0.3) ? [new SoftOpenPoint("sop", 2, buses - 1, 400, 0.02, null, null)] : []);
        var buy = Valley.Hourly("buy", hour => Between(90, 130) - (dip * Daylight(hour)));
        Series[] series =
        [
            buy,
            Valley.Hourly("homes", hour => Between(0.6, 0.7) - (0.3 * Math.Cos(hour * Math.PI / 10))),
            Valley.Hourly("sell", hour => buy.Actual[hour] - 40),
            Valley.Hourly("sun", hour => Between(0.7, 1) * Daylight(hour)),
        ];
        MicrogridSpec[] microgrids = [.. Enumerable.Range(0, count).Select(m => Microgrid(m, grid.Limits))];
        return Valley.Of(method, microgrids) with { Grid = grid, Series = series };
    }

    private static double Daylight(int hour) => Math.Max(0, Math.Sin((hour - 6) * Math.PI / 13));

    private MicrogridSpec Microgrid(int index, NetworkLimits limits)
    {
        var isArea = Sometimes(0.4);
        int[] buses = [.. Enumerable.Range(isArea ? 1 + (index * BusesEach) : 1, BusesEach)];
        int Bus() => buses[random.Next(BusesEach)];
        Generator Engine()
        {
            var (maxKw, perMwh, perMw2h) = (Between(200, 900), Between(40, 150), Sometimes(0.2) ? 0 : Between(5, 50));
            var engine = Valley.Engine(maxKw, perMwh, perMw2h, Bus(), Sometimes(0.5) ? Between(100, 400) : null);
            return engine with { MaxKvar = Sometimes(0.3) ? 200 : 0 };
        }

        return new MicrogridSpec(
            $"mg{index}",
            isArea ? buses : [],
            isArea ? null : new OwnFeeder(Tree(1 + BusesEach), 1 + (index * BusesEach), 1.01, limits with { LineMaxKw = null }),
            Sometimes(0.2) ? Between(300, 800) : null,
            [.. buses.Select(bus => new FeederLoad(bus, Between(50, 400), Between(10, 100), Homes))],
            [],
            [])
            .With<Renewable>(Sometimes(0.8) ? [Valley.Sun(Between(200, 1500), Profile.Named("sun"), Bus())] : [])
            .With<Storage>(
                Sometimes(0.5) ? [Valley.Battery(Between(300, 1500), Between(100, 400), Bus(), wearPerMwh: Sometimes(0.5) ? 0 : 8)] : [])
            .With<FlexibleLoad>(Sometimes(0.3) ? [new FlexibleLoad("shift", 0.2, null, [], [], 10, 0, null)] : [])
            .With<Generator>([.. Enumerable.Range(0, random.Next(3)).Select(_ => Engine())]);
    }

    private Feeder Tree(int buses) => Valley.Lines(
        Between(0.003, 0.015),
        Between(0.003, 0.015),
        [.. Enumerable.Range(1, buses - 1).Select(bus => random.Next(Math.Max(0, bus - 4), bus))]);

    private bool Sometimes(double probability) => random.NextDouble() < probability;

    private double Between(double least, double most) => least + ((most - least) * random.NextDouble());
}
