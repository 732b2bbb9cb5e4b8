using Microgrids.Host.Studies;

namespace Microgrids.Host.Tests.Studies;

public sealed class SweepTests : IDisposable
{
    private readonly Scratch scratch = new();

    private string Out => scratch["out"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Every_combination_runs_and_a_failed_one_does_not_stop_the_rest()
    {
        var ended = InProcess.Run(Sweep("--vary", "grid.buy-per-mwh=50,nonsense,100", "--vary", $"{Barn.Load}=100,300", "--seeds", "2"));
        Assert.Equal(1, ended.Code);
        Assert.Contains("error: buy-per-mwh=nonsense, peak-kw=300, seed=2 failed: --set: grid.buy-per-mwh", ended.Errors);
        Assert.Matches(@"nonsense +100 +0 of 2\n", ended.Output);
        Assert.Matches(@"100 +300 +2 +720.00 ", ended.Output);
        var costs = Barn.Rows(Out, "sweep").Where(row => row["figure"] == "supply_cost").Select(row => row["mean"]);
        Assert.Equal(["120.000000", "360.000000", "240.000000", "720.000000"], costs);
        Assert.Equal(4, Barn.Rows(Out, "runs").Count(row => row["failure"] != "" && row["supply_cost"] == ""));
    }

    [Fact]
    public void An_interrupted_sweep_continues_to_the_same_bytes_and_repeats_no_run()
    {
        string[] words = ["sweep", Executable.Example("ieee33"), "--seeds", "4", "--out"];
        using (var first = Executable.Start([.. words, Out, "--jobs", "1"]))
        {
            first.WaitUntil(() => File.Exists(scratch["out/runs/seed=2/journal.db"]));
            first.Signal("TERM");
            Assert.Equal(130, first.Wait().Code);
        }

        Assert.Contains("--seeds 4", InProcess.Run("resume", Out).Errors);
        var written = File.GetLastWriteTimeUtc(scratch["out/runs/seed=1/summary.json"]);
        InProcess.Succeed([.. words, Out]);
        Assert.Equal(written, File.GetLastWriteTimeUtc(scratch["out/runs/seed=1/summary.json"]));
        InProcess.Succeed("run", Executable.Example("ieee33"), "--set", "seed=2", "--out", scratch["alone"]);
        Executable.AssertSameResults(scratch["alone"], scratch["out/runs/seed=2"]);
        Assert.Equal(4, Barn.Rows(Out, "runs").DistinctBy(row => row["supply_cost"]).Count());
    }

    [Fact]
    public void Results_of_a_scenario_that_has_changed_since_are_not_passed_off_as_its_own()
    {
        InProcess.Succeed(Sweep("--seeds", "1"));
        var ended = InProcess.Run(Sweep("--seeds", "1", "--set", "grid.buy-per-mwh=60"));
        Assert.Equal(1, ended.Code);
        Assert.Contains("was run with other settings or data", ended.Errors);
        Assert.Empty(Barn.Rows(Out, "sweep"));
    }

    [Fact]
    public void A_sweep_runs_on_a_clusters_workers()
    {
        using var probe = new System.Net.Sockets.TcpListener(System.Net.IPAddress.Loopback, 0);
        probe.Start();
        var address = probe.LocalEndpoint.ToString()!;
        probe.Stop();
        using var worker = Executable.Start("node", "--listen", "127.0.0.1:0", "--join", address);
        Executable.Succeed(Sweep("--vary", "grid.buy-per-mwh=50,100", "--listen", address, "--workers", "1"));
        Assert.Equal(["120.000000", "240.000000"], Barn.Rows(Out, "runs").Select(row => row["supply_cost"]));
        Assert.Contains("\"farm\"", File.ReadAllText(scratch["out/runs/buy-per-mwh=100/timings.json"]));
    }

    [Theory]
    [InlineData("nothing varies")]
    [InlineData("not of the form KEY=A,B", "--vary", "seed")]
    [InlineData("empty or repeated", "--vary", "time.days=1,1")]
    [InlineData("given twice", "--vary", "time.days=1", "--vary", "time.days=2")]
    [InlineData("did you mean days?", "--vary", "time.day=1,2")]
    [InlineData("not both", "--vary", "seed=1,2", "--seeds", "2")]
    [InlineData("the limit is 100,000", "--vary", "time.days=1,2", "--seeds", "60000")]
    [InlineData("--seeds 0", "--seeds", "0")]
    [InlineData("--jobs 0", "--seeds", "2", "--jobs", "0")]
    [InlineData("did you mean seeds?", "--set", "study.seed=2")]
    [InlineData("study.cases.a: must be the keys to change", "--set", "study.cases.a=2")]
    public void Bad_input_is_refused_before_a_folder_is_made(string message, params string[] words)
    {
        var ended = InProcess.Run(Sweep(words));
        Assert.Equal(2, ended.Code);
        Assert.Contains(message, ended.Errors);
        Assert.False(Directory.Exists(Out));
    }

    [Fact]
    public void A_case_reaches_templates_removes_keys_and_gives_way_to_the_command_line()
    {
        var path = Barn.WriteTo(scratch, """
            templates.kw = 10
            microgrids.farm.loads.shed.peak-kw = ${templates.kw}
            study.cases { large { templates.kw = 20, time.days = 2 }, lean { microgrids.farm.loads.barn = null } }
            """);
        var study = Study.Read(path, [], ["time.days=3", "series.x.daily=[1,2],[3,4]"], null);
        Assert.Equal(
            ["large, days=3, daily=[1,2]", "large, days=3, daily=[3,4]", "lean, days=3, daily=[1,2]", "lean, days=3, daily=[3,4]"],
            study.Cases.Select(one => one.Label));
        var (large, lean) = (study.Load(study.Cases[0], "7").Scenario, study.Load(study.Cases[2], null).Scenario);
        Assert.Equal((3, 7, 1), (large.Period.Days, large.Seed, lean.Seed));
        Assert.Equal([100, 20], large.Microgrids[0].Loads.Select(load => load.PeakKw));
        Assert.Equal([10], lean.Microgrids[0].Loads.Select(load => load.PeakKw));
    }

    private string[] Sweep(params string[] words) => ["sweep", Barn.WriteTo(scratch), "--out", Out, .. words];
}
