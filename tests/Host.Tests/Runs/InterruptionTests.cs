using System.Diagnostics;
using Microgrids.Host.Tests.Cluster;

namespace Microgrids.Host.Tests.Runs;

/// <summary>Stops real processes at seeded points, and compares what resuming gives with a run that nobody stopped.</summary>
public sealed class InterruptionTests(InterruptionTests.WholeRun whole) : IClassFixture<InterruptionTests.WholeRun>, IDisposable
{
    // A month across the autumn clock change: far more steps than the clock may run ahead.
    private static readonly string[] Days = Executable.Set(
        "time.start=2024-10-22", "time.days=30", "horizon.pre-step-minutes=60", "horizon.real-time-step-minutes=15",
        "horizon.real-time-window-minutes=60");

    private readonly Scratch scratch = new();

    private string[] Run => ["run", whole.Scenario, "--out", Folder, .. Days];

    private string Folder => scratch["out"];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData(1, "KILL")]
    [InlineData(2, "TERM")]
    public void A_run_stopped_again_and_again_ends_with_the_same_bytes(int seed, string signal)
    {
        const int Stops = 6;
        var random = new Random(seed);
        var kills = 0;
        for (var stop = 0; stop < Stops; stop++)
        {
            // The first kill falls just after the journal appears; the others as the results pass a seeded size.
            var bytes = stop == 0 ? 0 : whole.GridBytes * (stop - random.NextDouble()) / (Stops + 1);
            using var running = Executable.Start(stop == 0 ? Run : ["resume", Folder]);
            running.WaitUntil(() => File.Exists(Path.Combine(Folder, "journal.db")) && GridBytes(Folder) >= bytes);
            Thread.Sleep(random.Next(stop == 0 ? 50 : 200));
            running.Signal(signal);
            kills += running.Wait().Code == 0 ? 0 : 1;
        }

        InProcess.Succeed("resume", Folder);

        Assert.True(kills >= Stops / 2, $"only {kills} kills met a running process");
        Executable.AssertSameResults(whole.Folder, Folder);
    }

    [Fact]
    public void A_live_run_can_be_read_but_not_resumed_and_stops_cleanly_when_asked()
    {
        using var running = Executable.Start([.. Run, .. Site.Endless]);
        running.WaitUntil(() => GridBytes(Folder) > 1000);

        InProcess.Succeed("replay", Folder, "--at", "2024-10-22T00:30");
        using var second = Executable.Start("resume", Folder);
        Site.AssertEnds(second, ExitCodes.BadInput, "in use by another");
        running.Signal("TERM");

        Site.AssertEnds(running, ExitCodes.Interrupted, "microgrids resume");
    }

    [Fact]
    public void A_full_disk_ends_the_run_with_the_cause_and_loses_nothing()
    {
        // A limit on a file's size makes writes fail as on a full disk, without the right to mount one.
        var limited = new ProcessStartInfo("sh", ["-c", "trap '' XFSZ; ulimit -f 3000; exec \"$@\"", "sh", Executable.Program, .. Run])
        {
            Environment = { ["DOTNET_EnableWriteXorExecute"] = "0" },
        };
        using var running = new Executable(limited);

        var ended = running.Wait();

        Assert.Equal(1, ended.Code);
        Assert.Contains("journal.db: cannot be written: the disk fails or is full", ended.Errors, StringComparison.Ordinal);
        InProcess.Succeed("resume", Folder);
        Executable.AssertSameResults(whole.Folder, Folder);
    }

    [Fact]
    public void A_journal_alone_gives_the_results_back_and_a_finished_run_is_left_as_it_is()
    {
        Directory.CreateDirectory(Folder);
        File.Copy(Path.Combine(whole.Folder, "journal.db"), Path.Combine(Folder, "journal.db"));

        InProcess.Succeed("resume", Folder);
        var written = Directory.GetFiles(Folder).Order().Select(File.GetLastWriteTimeUtc).ToList();
        InProcess.Succeed("resume", Folder);

        Executable.AssertSameResults(whole.Folder, Folder);
        Assert.Equal(written, Directory.GetFiles(Folder).Order().Select(File.GetLastWriteTimeUtc));
    }

    private static long GridBytes(string folder) =>
        new FileInfo(Path.Combine(folder, "grid.csv")) is { Exists: true } file ? file.Length : 0;

    public sealed class WholeRun : IDisposable
    {
        private readonly Scratch scratch = new();

        public WholeRun() => InProcess.Succeed(["run", Scenario = Hamlet.WriteTo(scratch), "--out", Folder, .. Days]);

        public string Scenario { get; }

        public string Folder => scratch["whole"];

        public long GridBytes => InterruptionTests.GridBytes(Folder);

        public void Dispose() => scratch.Dispose();
    }
}
