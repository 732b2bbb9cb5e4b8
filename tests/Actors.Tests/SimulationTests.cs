using Akka.Actor;
using Microgrids.Actors.Agents;
using Microgrids.Actors.Journal;
using Microgrids.Actors.Microgrids;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Agents;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Stochastic;
using Microgrids.Domain.Markets.Stochastic.Primary;
using Microgrids.Domain.Markets.Stochastic.Secondary;
using Microgrids.Domain.Records;
using Microgrids.Domain.Sites;
using Microgrids.Domain.Tests;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Actors.Tests;

public sealed class SimulationTests : IDisposable
{
    private static readonly Scenario TwoDays =
        Village.Of(new Horizon(HorizonMode.TwoTimescale, 360, 180, 540), error: 0.2, period: new Period("2024-06-04", 2, "Europe/Berlin"));

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();
    private readonly List<StepRecord> stored = [];

    private SqliteStore Store => new(Path.Combine(folder.FullName, "journal.db"));

    public void Dispose() => folder.Delete(recursive: true);

    [Fact]
    public async Task The_journal_holds_the_steps_that_were_handed_to_the_results()
    {
        Assert.Equal(RunEnd.Finished, await RunAsync(TwoDays));

        AssertStoredAsInAnUndisturbedRun();
    }

    [Fact]
    public async Task The_journal_gives_the_state_that_any_step_began_with()
    {
        await RunAsync(TwoDays);

        using var journal = new JournalReader(Store);
        var state = RunState.AtStart(TwoDays);
        foreach (var record in stored)
        {
            var read = journal.StateAt(record.Step);
            Assert.Equal((state.Step, state.Tap), (read.Step, read.Tap));
            Assert.Equal(state.Outcomes.Select(Codec.Encode), read.Outcomes.Select(Codec.Encode));
            Assert.Equal(state.Microgrids.Select(Codec.Encode), read.Microgrids.Select(Codec.Encode));
            state = state.After(record, journal.Timeline);
        }
    }

    [Fact]
    public async Task A_microgrid_that_fails_now_and_then_is_restarted_from_its_last_state()
    {
        var asked = 0;

        var end = await RunAsync(TwoDays, _ =>
            Props.Create<Fragile>((Func<Request, bool>)(request => request.Party == 0 && ++asked % 23 == 0)));

        Assert.Equal(RunEnd.Finished, end);
        Assert.True(asked > 3 * 23);
        AssertStoredAsInAnUndisturbedRun();
    }

    [Fact]
    public async Task A_step_that_starts_again_does_not_ask_an_agent_twice()
    {
        var (asked, crashes) = (new List<int>(), 0);
        Task<Decision[]?> Decide(int step, Topic topic, Observation[] seen)
        {
            asked.Add(step);
            return Task.FromResult<Decision[]?>([new Decision([new SetPoint("battery", step)], [])]);
        }

        var end = await RunAsync(
            TwoDays with { Agents = [new Agent("east", "counter", Controls: true, Bids: false)], Redispatches = false },
            _ => Props.Create<Fragile>((Func<Request, bool>)(request =>
                request is { Party: 1, Body: Deliver { Step: 5 } } && crashes++ == 0)),
            agentProgram: new AgentProgram(Decide, (_, _) => throw new InvalidOperationException("There is no own rule.")));

        Assert.Equal((RunEnd.Finished, 2), (end, crashes));
        Assert.Equal(Enumerable.Range(0, 16), asked);
        Assert.Equal(5, stored[5].Deliveries[0].Assets.Single(asset => asset.Id == "battery").InjectedKw, 1e-9);
    }

    [Fact]
    public async Task A_microgrid_that_keeps_failing_ends_the_run_with_the_cause_and_loses_no_step()
    {
        var end = await RunAsync(TwoDays, _ =>
            Props.Create<Fragile>((Func<Request, bool>)(request => request is { Party: 1, Body: Deliver { Step: 5 } })));

        Assert.Equal("at 2024-06-04T15:00:00+02:00: microgrid west: the meter is on fire", end.Failure);
        Assert.Equal(5, stored.Count);
    }

    [Fact]
    public async Task Lost_repeated_and_late_messages_change_nothing()
    {
        Assert.Equal(RunEnd.Finished, await RunAsync(TwoDays, seed => Props.Create<BadLine>(seed)));

        AssertStoredAsInAnUndisturbedRun();
    }

    [Fact]
    public async Task A_microgrid_is_sent_no_later_actual_value_no_seed_and_no_rival_s_strategy()
    {
        const double OwnMarkup = 0.1234, RivalsMarkup = 0.4321;
        var usual = new Conduct(0, 0.1, 100);
        Strategy[] strategies = [new("east", usual with { Markup = OwnMarkup }, []), new("west", usual with { Markup = RivalsMarkup }, [])];
        var scenario = Village.Of(TwoDays.Horizon, hour => (0.5 + (Math.Sin(hour + 1) / 4), 0, 100), 0.2, TwoDays.Period) with
        {
            Seed = 0x1234_5678_9ABC,
            Mechanism = new StochasticMechanism(
                new PrimaryRules(null, 10, false, 20, 2, false, 0, 100, 4),
                new SecondaryRules(SecondaryMarket.Cournot, usual, strategies, 0, [])),
        };
        var (load, sent, now) = (scenario.Series[0].Actual, new List<(int Step, byte[] Bytes)>(), 0);
        bool Overhear(Request request)
        {
            if (request.Party == 0)
                sent.Add((request.Body is CloseStep ? ++now : now, Codec.Encode<Message>(request)));
            return false;
        }

        Assert.Equal(RunEnd.Finished, await RunAsync(scenario, _ => Props.Create<Fragile>((Func<Request, bool>)Overhear)));

        int FirstToldAt(ReadOnlyMemory<byte> secret) =>
            sent.Where(one => one.Bytes.AsSpan().IndexOf(secret.Span) >= 0).Select(one => one.Step).DefaultIfEmpty(-1).First();
        Assert.Equal(Enumerable.Range(0, load.Length), load.Select(actual => FirstToldAt(BitConverter.GetBytes(actual))));
        Assert.Equal((0, -1), (FirstToldAt(BitConverter.GetBytes(OwnMarkup)), FirstToldAt(BitConverter.GetBytes(RivalsMarkup))));
        Assert.Equal((0, -1), (FirstToldAt(Varint(scenario.Terms().Seed)), FirstToldAt(Varint(scenario.Seed))));
    }

    [Fact]
    public async Task Devices_stay_within_their_limits_whatever_a_plan_says()
    {
        await RunAsync(TwoDays with { Mechanism = new Reckless() });

        // The plan asks for tap 3, with two moves left.
        Assert.Equal((2, SopSetPoint.Idle), (stored[0].Grid.Tap.Tap, stored[0].Grid.Sops[0]));
        Assert.Matches("^tie refused", Assert.Single(stored[0].DeviceRefusals));
    }

    [Fact]
    public async Task The_results_are_told_to_save_only_when_the_journal_holds_all_that_they_got()
    {
        var missing = new List<int>();
        void Count()
        {
            using var journal = new JournalReader(Store);
            missing.Add(Math.Max(0, stored.Count - journal.Steps));
        }

        Assert.Equal(RunEnd.Finished, await RunAsync(TwoDays, onStored: Count));

        Assert.Equal([0], missing.Distinct());
    }

    [Fact]
    public async Task Results_that_cannot_be_written_end_the_run_with_the_cause()
    {
        var end = await RunAsync(TwoDays, onStep: _ => throw new IOException("No space left on device"));

        Assert.Equal("No space left on device", end.Failure);
    }

    private static byte[] Varint(long value)
    {
        using var bytes = new MemoryStream();
        using var writer = new BinaryWriter(bytes);
        writer.Write7BitEncodedInt64(value);
        return bytes.ToArray();
    }

    private void AssertStoredAsInAnUndisturbedRun()
    {
        using var journal = new JournalReader(Store);
        var expected = Simulated.Run(TwoDays).ConvertAll(step => step.Record);
        Assert.Equal(expected.Select(Codec.Encode), stored.Select(Codec.Encode));
        Assert.Equal(expected.Select(Codec.Encode), journal.Records(0, journal.Steps).Select(Codec.Encode));
    }

    private Task<RunEnd> RunAsync(
        Scenario scenario, Func<int, Props>? microgrid = null, Action<StepRecord>? onStep = null, AgentProgram? agentProgram = null,
        Action? onStored = null)
    {
        Store.Create([JournalEvents.Pack(new Inputs(Inputs.CurrentFormat, "test", [new Era(0, TwoDays, "{}")], []))]);
        return new Simulation(scenario, RunState.AtStart(scenario), Store, onStep ?? stored.Add)
        {
            AkkaOverrides = "microgrids.resend-after = 25ms",
            AgentProgram = agentProgram,
            OnStored = onStored ?? (() => { }),
            Microgrid = microgrid ?? (_ => Props.Create<MicrogridActor>()),
        }.RunAsync(TestContext.Current.CancellationToken);
    }

    /// <summary>A microgrid that crashes on some requests, and loses all that it knew.</summary>
    private sealed class Fragile(Func<Request, bool> crashes) : PartyActor
    {
        private readonly IActorRef real = Context.ActorOf(Props.Create<MicrogridActor>());
        private long seen;

        protected override Message Answer(Message request) => new Done();

        protected override void OnReceive(object message)
        {
            var request = (Request)message;
            if (request.Turn != seen && crashes(request))
                throw new InvalidOperationException("the meter is on fire");
            seen = request.Turn;
            real.Forward(request);
        }
    }

    /// <summary>A microgrid behind a line that drops messages both ways, repeats them, and delivers old ones again.</summary>
    private sealed class BadLine(int seed) : UntypedActor
    {
        private readonly IActorRef real = Context.ActorOf(Props.Create<MicrogridActor>());
        private readonly List<(Message Message, IActorRef To)> sent = [];
        private readonly Dictionary<long, IActorRef> askers = [];
        private readonly Random random = new(seed);

        protected override void OnReceive(object message)
        {
            if (message is Request request)
                askers[request.Turn] = Sender;
            sent.Add(((Message)message, message is Reply reply ? askers[reply.Turn] : real));
            if (random.Next(10) > 0)
                sent[^1].To.Tell(message);
            if (random.Next(4) == 0 && sent[random.Next(Math.Max(0, sent.Count - 20), sent.Count)] is var (old, to))
                to.Tell(old);
        }
    }

    private sealed record Reckless : Mechanism
    {
        public override bool AllowsRedispatch => false;

        public override IClearing Open(OperatorView view) => new Overreach(view.Window);

        public override IBidder Join(MicrogridView view) => throw new InvalidOperationException("Nobody is asked.");

        private sealed class Overreach(Window window) : IClearing
        {
            public Move Start() => Move.End(new Outcome(
                window, WindowStatus.Cleared, null, null, null, [], [],
                window.Each(_ => new NetworkStep(3, [new SopSetPoint(600, 0, 0)], null)), [], null));

            public Move Next(Bid[] bids) => Start();
        }
    }
}
