using BenchmarkDotNet.Attributes;

namespace Microgrids.Benchmarks;

/// <summary>A week of the 33-bus example under four seeds: as a sweep, and as four runs on one core, one after another.</summary>
[Cold(3)]
public class SweepBenchmarks
{
    private const int Seeds = 4;
    private static readonly string[] Week = [Example.PathOf("ieee33"), "--set", "time.days=7"];

    [Benchmark(Baseline = true)]
    public void RunsOnOneCore()
    {
        foreach (var seed in Enumerable.Range(1, Seeds))
            Executable.Finish(folder =>
                ["taskset", "-c", "0", Executable.Program, "run", .. Week, "--set", $"seed={seed}", "--out", folder]);
    }

    [Benchmark]
    public void Sweep() => Executable.Finish(folder => [Executable.Program, "sweep", .. Week, "--seeds", $"{Seeds}", "--out", folder]);
}
