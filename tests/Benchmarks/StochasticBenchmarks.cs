using BenchmarkDotNet.Attributes;

namespace Microgrids.Benchmarks;

/// <summary>A day of the stochastic example in a process of its own, so with start-up, journal and result files.</summary>
public class StochasticBenchmarks
{
    private double? peakMemoryMb;

    [Benchmark]
    public void Day() =>
        peakMemoryMb = Executable.Finish(folder => [Executable.Program, "run", Example.PathOf("stochastic"), "--out", folder]);

    [GlobalCleanup]
    public void Report() => Console.WriteLine($"// Peak memory: {peakMemoryMb} MB");
}
