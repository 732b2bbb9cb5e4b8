using Akka.Actor;
using Microgrids.Actors.Cluster;
using static Microgrids.Host.Tests.Cluster.Site;

namespace Microgrids.Host.Tests.Cluster;

public sealed class FaultTests : IDisposable
{
    private readonly Site site = new();

    public void Dispose() => site.Dispose();

    [Fact]
    public void A_run_goes_on_when_workers_join_die_hang_and_leave()
    {
        var (first, run) = (site.Worker(), site.Run(1, Endless));
        site.AssertGoesOn(run);

        var second = site.Worker();
        Hear(run, $"{AddressOf(second)} holds");
        site.AssertGoesOn(run);

        // The oldest worker also carries the coordinator of Akka's sharding.
        var third = site.Worker();
        Hear(run, $"{AddressOf(third)} holds");
        first.Process.Kill();
        Hear(run, $"{AddressOf(first)} is lost");
        site.AssertGoesOn(run);

        third.Signal("STOP");
        Hear(run, $"{AddressOf(third)} is lost");
        site.AssertGoesOn(run);

        // It wakes with microgrids that have long lived elsewhere, and with requests that are long answered.
        third.Signal("CONT");
        Hear(third, "joined the run", times: 2);
        second.Signal("TERM");
        Hear(run, $"{AddressOf(second)} left");
        AssertEnds(second, ExitCodes.Interrupted);
        Hear(run, $"{AddressOf(third)} holds east, north, south, west");
        site.AssertGoesOn(run);

        run.Signal("TERM");
        AssertEnds(run, ExitCodes.Interrupted, "resume");
        site.AssertBeginsAsAlone();
    }

    [Fact]
    public async Task A_worker_whose_shard_region_stops_joins_anew_and_the_run_goes_on()
    {
        var (worker, run) = (site.Worker(), site.Run(1, Endless));
        site.AssertGoesOn(run);

        var bystander = new NodeSettings(Endpoint.Parse($"127.0.0.1:{FreePort()}")!).Start(NodeSettings.WorkerRole, _ => { });
        bystander.ActorSelection($"akka.tcp://microgrids@{AddressOf(worker)}/system/sharding/microgrid").Tell(PoisonPill.Instance);
        Hear(worker, "shard region has stopped");
        await bystander.Terminate();

        Hear(worker, "joined the run", times: 2);
        site.AssertGoesOn(run);
        run.Signal("TERM");
        AssertEnds(run, ExitCodes.Interrupted);
        site.AssertBeginsAsAlone();
    }

    [Fact]
    public void A_run_resumes_on_its_worker_after_a_kill_and_alone_once_no_worker_is_left()
    {
        var days = Executable.Set("time.days=60");
        var (worker, run) = (site.Worker(), site.Run(1, days));
        site.AssertGoesOn(run);
        run.Process.Kill();
        Hear(worker, "lost the run");

        var resumed = site.Resume(1, "--wait", "10");
        Hear(resumed, "holds");
        site.AssertGoesOn(resumed);
        worker.Process.Kill();
        AssertEnds(resumed, ExitCodes.Fault, "no worker is left");

        InProcess.Succeed("resume", site.Out);
        InProcess.Succeed(["run", Hamlet, "--out", site["alone"], .. days]);
        Executable.AssertSameResults(site["alone"], site.Out);
    }

    [Fact]
    public void Lost_and_repeated_messages_and_a_partition_change_nothing_behind_NAT_with_TLS()
    {
        InProcess.Succeed("certificates", site["tls"], "desk", "rack");
        using var gateway = new Gateway(site.Seed);
        var worker = site.WorkerOf(gateway.Address, "--tls", site["tls/rack.pem"]);
        var impatient = site.Akka("microgrids.resend-after = 25ms");
        var run = site.Run(1, [.. Endless, .. impatient, "--advertise", gateway.Address, "--tls", site["tls/desk.pem"]]);
        for (var outage = 0; outage < 3; outage++)
        {
            site.AssertGoesOn(run);
            gateway.Fail();
            Thread.Sleep(200);
            gateway.Recover();
        }

        site.AssertGoesOn(run);
        gateway.Fail();
        Hear(run, "for another worker");
        Hear(worker, "lost the run");
        AssertEnds(site.Start("resume", site.Out), ExitCodes.BadInput, "in use by another");
        gateway.Recover();
        site.AssertGoesOn(run);

        run.Signal("TERM");
        AssertEnds(run, ExitCodes.Interrupted);
        site.AssertBeginsAsAlone();
    }
}
