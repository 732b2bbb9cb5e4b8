using System.Diagnostics;
using BenchmarkDotNet.Attributes;
using Microgrids.Host.Scenarios;

namespace Microgrids.Benchmarks;

/// <summary>Whether a long run slows down or grows. The scenario is the file in MICROGRIDS_SCENARIO, or else the 33-bus example.</summary>
[Cold(1)]
public class YearBenchmarks
{
    private const int Days = 366;
    private readonly string path = Environment.GetEnvironmentVariable("MICROGRIDS_SCENARIO") ?? Example.PathOf("ieee33");

    [Benchmark]
    public void PeakMemoryOfAWeek() => Executable.Run(path, "time.days=7");

    [Benchmark]
    [Arguments("stackelberg")]
    [Arguments("lmp-auction")]
    [Arguments("reserve-bidding")]
    [Arguments("stochastic-bidding")]
    public void Year(string mechanism) => Executable.Run(path, $"market.mechanism={mechanism}", $"time.days={Days}");

    [Benchmark]
    public async Task Months()
    {
        var (clock, seconds) = (Stopwatch.StartNew(), new double[13]);
        await Example.RunAsync(ScenarioLoader.Load(path, [$"time.days={Days}"]).Scenario, (done, steps) =>
            seconds[((12 * done) + steps - 1) / steps] = clock.Elapsed.TotalSeconds);
        Console.WriteLine($"// Each month's seconds: {string.Join(' ', seconds.Zip(seconds[1..], (start, end) => $"{end - start:0.0}"))}");
    }
}
