using BenchmarkDotNet.Attributes;
using BenchmarkDotNet.Engines;
using BenchmarkDotNet.Jobs;

namespace Microgrids.Benchmarks;

/// <summary>Four days of microgrids that each weigh 150 outcomes, on workers that have one core each. Start-up is included.</summary>
[Cold(1)]
public class ClusterSpeedBenchmarks
{
    private const string Heavy =
        "time.days = 4, market { mechanism = stochastic-bidding, stochastic { outcomes = 150, samples = 3000 } }";

    [Params(16)]
    public int Microgrids { get; set; }

    [Benchmark(Baseline = true)]
    public void OneWorker() => Run(workers: 1);

    [Benchmark]
    public void TwoWorkers() => Run(workers: 2);

    private void Run(int workers)
    {
        using var cluster = new LoopbackCluster(workers, Microgrids, Heavy);
        var timings = cluster.Finish();
        var workersSeconds = string.Join(" and ", cluster.Workers.Select(worker => $"{worker.TotalProcessorTime.TotalSeconds:0.0}"));
        Console.WriteLine($"// CPU seconds: run {timings["cpu_seconds"]}, workers {workersSeconds}");
    }
}

/// <summary>A day of many small microgrids on two workers. Memory is linear if each doubling adds twice as much as the last.</summary>
[Cold(1)]
public class ClusterSizeBenchmarks
{
    [Params(250, 500, 1000)]
    public int Microgrids { get; set; }

    [Benchmark]
    public void Day()
    {
        using var cluster = new LoopbackCluster(workers: 2, Microgrids, "market.mechanism = lmp-auction");
        var timings = cluster.Finish();
        var workersMb = string.Join(" and ", cluster.Workers.Select(worker => $"{worker.PeakWorkingSet64 / 1e6:0}"));
        Console.WriteLine($"// Peak MB with {Microgrids} microgrids: run {timings["peak_memory_mb"]}, workers {workersMb}");
    }
}

/// <summary>From the death of a worker to the next day in the result files.</summary>
[Cold(3)]
public class ClusterFailoverBenchmarks : IDisposable
{
    private LoopbackCluster cluster = null!;

    /// <summary>The oldest worker also carries the coordinator of Akka's sharding, which then has to move too.</summary>
    [Params(true, false)]
    public bool Oldest { get; set; }

    [IterationSetup]
    public void Start()
    {
        cluster = new LoopbackCluster(workers: 2, microgrids: 4, "time.days = 1000, market.mechanism = lmp-auction");
        cluster.WaitForMoreSteps();
    }

    [Benchmark]
    public void Recover()
    {
        cluster.Workers.OrderBy(cluster.JoinedAt).ElementAt(Oldest ? 0 : 1).Kill();

        // Steps that were already made still reach the files.
        Thread.Sleep(TimeSpan.FromSeconds(2));
        cluster.WaitForMoreSteps();
    }

    [IterationCleanup]
    public void Dispose()
    {
        cluster?.Dispose();
        cluster = null!;
        GC.SuppressFinalize(this);
    }
}

/// <summary>New processes gain nothing from a warm-up.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class ColdAttribute(int times)
    : JobMutatorConfigBaseAttribute(Job.Default.WithStrategy(RunStrategy.ColdStart).WithWarmupCount(0).WithIterationCount(times));
