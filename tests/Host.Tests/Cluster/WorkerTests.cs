using System.Text.Json;
using Microgrids.Actors;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Host.Runs;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Scenarios.Mechanisms;
using static Microgrids.Host.Tests.Cluster.Site;

namespace Microgrids.Host.Tests.Cluster;

public sealed class WorkerTests : IDisposable
{
    private static readonly string[] PastMidnight =
    [
        "time.days=2", "horizon.pre-step-minutes=120", "horizon.real-time-step-minutes=120", "grid.tariff.peak-per-kw=0.1",
        """microgrids.east.vehicles.car={ charger-kw = 11, arrive = "18:00", leave = "7:00", energy-kwh = 30 }""",
        """events.storm={ from = "2024-06-04T22:00", to = "2024-06-05T02:00", set.grid.islanded = true }""",
    ];

    private readonly Site site = new();

    public void Dispose() => site.Dispose();

    [Fact]
    public async Task Workers_that_start_first_serve_a_run_and_then_every_mechanism_side_by_side_to_the_same_bytes()
    {
        string[] addresses = [.. new[] { site.Worker(), site.Worker() }.Select(AddressOf).Order(StringComparer.Ordinal)];
        var run = site.Run(2);
        AssertEnds(run, ExitCodes.Done, "waiting up to 60 s for 2 workers");
        var shares = JsonElement.Parse(File.ReadAllText(site["out/timings.json"])).GetProperty("workers").EnumerateObject().ToList();
        Assert.Equal(addresses, shares.Select(share => share.Name));
        Assert.All(shares, share =>
        {
            string[] held = [.. share.Value.GetProperty("microgrids").EnumerateArray().Select(id => id.GetString()!)];
            Assert.Equal(2, held.Length);
            Assert.Contains($"worker {share.Name} holds {held[0]}, {held[1]}", run.Errors, StringComparison.Ordinal);
            Assert.True(share.Value.GetProperty("busy_seconds").GetDouble() > 0);
        });

        await using (var workers = new Workers(new NodeSettings(Endpoint.Parse(site.Seed)!), 2, TimeSpan.FromMinutes(1), _ => { }))
            await Task.WhenAll(MechanismTable.Names.Select(mechanism => RunAsync(mechanism, $"{mechanism}-spread", workers)));
        foreach (var mechanism in MechanismTable.Names)
        {
            await RunAsync(mechanism, mechanism, null);
            Executable.AssertSameResults(site[mechanism], site[$"{mechanism}-spread"]);
        }
    }

    [Theory]
    [InlineData("periods", "study.periods = [{ start = 2024-06-04 }, { start = 2024-12-04, weight = 2 }]")]
    [InlineData("outages", "study.outages { count = 3, hours = 4 }")]
    public void A_study_gives_the_same_tables_on_a_worker(string table, string study)
    {
        using var scratch = new Scratch();
        var path = Studies.Barn.WriteTo(scratch, $$"""
            {{study}}
            study.cases.only.market.mechanism = central
            microgrids.farm.storage.cells { capacity-kwh = 250, power-kw = 100, initial-soc = 1 }
            """);
        InProcess.Succeed("sweep", path, "--out", site["here"]);

        site.Worker();
        AssertEnds(site.Start("sweep", path, "--out", site.Out, "--listen", site.Seed, "--workers", "1"), ExitCodes.Done, "holds farm");

        Assert.All([$"{table}.csv", "sweep.csv"], name =>
            Assert.Equal(File.ReadAllText(site[$"here/{name}"]), File.ReadAllText(site[$"out/{name}"])));
    }

    [Fact]
    public void A_run_refuses_another_version_a_foreign_certificate_and_none_and_then_gives_up()
    {
        InProcess.Succeed("certificates", site["ours"]);
        InProcess.Succeed("certificates", site["theirs"], "stranger");
        string[] ours = ["--tls", site["ours/node.pem"]];
        var newer = site.Worker([.. ours, .. site.Akka("microgrids.version = \"99.0.0\"")]);
        Executable[] outsiders = [site.Worker(), site.Worker("--tls", site["theirs/stranger.pem"])];
        Array.ForEach([newer, .. outsiders], worker => Hear(worker, "is waiting"));

        var run = site.Run(1, [.. ours, "--wait", "8"]);
        AssertEnds(run, ExitCodes.Fault, $"only 0 of 1 workers joined {site.Seed} within 8 s");
        AssertEnds(newer, ExitCodes.BadInput, $"has version {Cli.Version}");
        Assert.Contains($"refused worker {AddressOf(newer)}: it has version 99.0.0", run.Errors, StringComparison.Ordinal);
        Assert.Contains("CN=node is not signed by this cluster's authority", outsiders[1].Errors, StringComparison.Ordinal);
        Assert.All(outsiders, worker => Assert.DoesNotContain("joined", worker.Errors, StringComparison.Ordinal));
    }

    [Fact]
    public void A_message_over_the_frame_limit_stops_the_run_with_its_size()
    {
        // A briefing holds three series of 1,440 doubles, which is 34,560 bytes.
        var small = site.Akka("akka.remote.dot-netty.tcp.maximum-frame-size = 32000b");
        site.Worker(small);
        var run = site.Run(1, [.. small, .. Executable.Set("horizon.real-time-step-minutes=1")]);
        AssertEnds(run, ExitCodes.Fault, "bytes is over the limit of");
    }

    [Fact]
    public void A_local_run_loads_neither_the_cluster_nor_PostgreSQL()
    {
        var run = site.Start(["run", Hamlet, "--out", site.Out, .. Endless]);
        site.AssertGoesOn(run);
        var loaded = File.ReadAllText($"/proc/{run.Process.Id}/maps");
        Assert.Contains("Akka.dll", loaded, StringComparison.Ordinal);
        Assert.DoesNotMatch(@"Akka\.Cluster|Akka\.Remote|Npgsql|DotNetty", loaded);
    }

    private async Task RunAsync(string mechanism, string name, Workers? workers)
    {
        var loaded = ScenarioLoader.Load(Hamlet, [$"market.mechanism={mechanism}", .. PastMidnight]);
        using var folder = RunFolder.Fresh(site[name]);
        var store = Journals.Create(folder, database: "", [JournalEvents.Pack(loaded.ToInputs())]);
        Assert.Equal(
            RunEnd.Finished, await new Runner(folder, store) { Workers = workers }.RunAsync(TestContext.Current.CancellationToken));
    }
}
