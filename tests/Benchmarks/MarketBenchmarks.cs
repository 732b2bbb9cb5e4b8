using BenchmarkDotNet.Attributes;

namespace Microgrids.Benchmarks;

/// <summary>A rolling day under each market, as a user's command, so with its start-up, its journal and its report.</summary>
[Cold(1)]
public class MarketBenchmarks
{
    private const int TownDays = 28;
    private const int StreetDays = 3;

    // The reserve market needs bounds to cover.
    private static readonly string[] Bounds =
        Array.ConvertAll(["load", "sun", "wind"], name => $"series.{name}.bounds={{up=0.1,down=0.1}}");

    // Every home can shift some load, and the sun drives the voltage against its limit.
    private static readonly string[] BusyStreet =
    [
        "population.each.flexible-loads.chores={power-kw=0.3,discomfort-per-mwh=20,max-shed-kwh=3}",
        "grid.voltage-pu={min=0.95,max=1.02}",
        "grid.curtail-per-mwh=0",
    ];

    [Benchmark(OperationsPerInvoke = TownDays)]
    [Arguments("stackelberg")]
    [Arguments("central")]
    [Arguments("lmp-auction")]
    [Arguments("stochastic-bidding")]
    [Arguments("reserve-bidding")]
    public void ThreeMicrogrids(string mechanism) =>
        Executable.Run(Example.PathOf("ieee33"), [$"market.mechanism={mechanism}", $"time.days={TownDays}", .. Bounds]);

    [Benchmark(OperationsPerInvoke = StreetDays)]
    [Arguments("stackelberg")]
    [Arguments("central")]
    [Arguments("lmp-auction")]
    public void Homes120(string mechanism) =>
        Street.Run(120, [$"market.mechanism={mechanism}", $"time.days={StreetDays}", .. BusyStreet]);
}
