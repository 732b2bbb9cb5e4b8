using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Reserve;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using Microgrids.Domain.Time;
using static Microgrids.Domain.Tests.Markets.Reserve.Valley;

namespace Microgrids.Domain.Tests.Markets.Reserve;

public sealed class ReserveUseTests
{
    private static readonly MicrogridSpec Plant = Town("plant", 0).With(Engine with { MaxKw = 2000 });

    [Theory]
    [InlineData(1.03, 1030, 0)]
    [InlineData(1.09, 1040, 50)]
    [InlineData(0.93, 960, -30)]
    public void A_generator_moves_within_its_margins_and_the_rest_is_reported(double load, double generatorKw, double uncoveredKw)
    {
        var run = RunAt(load, OneEngine);
        Assert.Equal(generatorKw, run[0].Kw(0, AssetKind.Generator), 1e-3);
        Assert.Equal(uncoveredKw, run[0].Record.Grid.Network.ImportKw, 1e-3);
        Assert.Equal(uncoveredKw, run.Column("balancing", "uncovered_kw")[0], 1e-3);
        Assert.Equal(12 * uncoveredKw, run.Figure("unplanned_import_kwh") - run.Figure("unplanned_export_kwh"), 0.01);
    }

    // The plant sells at its cost of 50, so with the fee the pool's price is 55 in every outcome.
    [Fact]
    public void A_neighbour_s_reserve_is_paid_by_who_deviates_and_the_pool_keeps_the_fees()
    {
        var run = RunAt(1.05, Flat(Plant, Town("town", 1000)).With(rules => rules with { FeePerMwh = 5 }));
        Assert.Equal(
            [
                ("operator", "plant", "energy", 1.00 * 12 * 55),
                ("operator", "plant", "reserve", 33),
                ("plant", "operator", "fee", 63),
                ("town", "operator", "energy", 1.00 * 12 * 55),
                ("town", "operator", "deviation", 33),
                ("town", "operator", "fee", 63),
            ],
            Ledger(run));
        Assert.Equal(2 * 63, run.Figure("fee_income"), 0.01);
    }

    [Fact]
    public void In_isolation_a_neighbour_s_reserve_is_out_of_reach_and_there_is_no_fee()
    {
        var run = RunAt(1.05, Flat(Plant, Town("town", 1000)).With(rules => rules with { FeePerMwh = 5 }).By(Sharing.Isolated));
        Assert.Equal([("town", "operator", "energy", 1260), ("operator", "grid", "energy", 1260)], Ledger(run));
        Assert.Equal(12 * 50, run.Figure("unplanned_import_kwh"), 0.01);
    }

    // 1 MW through 0.06 pu leaves (1 + √(1 − 4 × 0.06)) ÷ 2 = 0.9359 pu. The plant covers the load, and the grid only the losses.
    [Theory]
    [InlineData(Sharing.Central)]
    [InlineData(Sharing.Bidding)]
    public void On_a_feeder_the_pool_serves_the_operator_s_load_and_a_broken_limit_is_reported(Sharing sharing)
    {
        var (flat, source) = (Flat(Plant).By(sharing), Feeder.OneBus.Buses[0]);
        var grid = flat.Grid with
        {
            Feeder = new Feeder([source, new Bus("2", 0)], [new Branch(0, 1, 0.06, 0)]),
            Loads = [new FeederLoad(1, 1000 / 1.05, 0, Profile.Named("load"))],
            Limits = NetworkLimits.None with { MinVoltagePu = 0.95 },
        };
        var run = RunAt(1.05, flat with { Grid = grid, Redispatches = false });
        var network = run[0].Record.Grid.Network;
        Assert.Equal(24 * 50 / 1.05, run[0].During.Outcomes.Of(Stage.Pre)!.Objective!.Value, 1.0);
        Assert.Equal(1000 - (1000 / 1.05), run.Column("balancing", "used_kw")[0], 1e-3);
        Assert.Equal(network.LineLossKw, network.ImportKw, 5.0);
        Assert.Equal("bus 2 is at 0.9359 pu, below the limit of 0.95 pu", network.VoltageBreach);
    }

    [Fact]
    public void Load_that_the_limit_on_exchange_leaves_unserved_is_shed_and_reported()
    {
        var step = RunAt(1.3, Flat(Plant, Town("town", 1000) with { MaxExchangeKw = 1200 }))[0];
        Assert.Equal(1200, step.Record.Deliveries[1].Meter.ImportKw, 1e-3);
        Assert.Contains(("shed", "town: 100.00 kW of load was shed"), step.Warnings());
    }

    [Fact]
    public void On_draws_within_the_bounds_the_robust_schedule_needs_less_unplanned_import()
    {
        var forecast = Paper(stepMinutes: 120);
        foreach (var random in Enumerable.Range(1, 6).Select(seed => new Random(seed)))
        {
            var actual = forecast.TurningOut((one, value) =>
                value * (1 - one.BoundDown + (random.NextDouble() * (one.BoundUp + one.BoundDown))));
            var (robust, deterministic) = (Simulated.Run(actual), Simulated.Run(actual.WithoutBounds()));
            Assert.True(UnplannedImportKwh(robust) < UnplannedImportKwh(deterministic) / 2);
            Assert.Equal(UnplannedImportKwh(robust), robust.Figure("unplanned_import_kwh"), 0.01);
        }
    }

    [Fact]
    public void What_was_foreseen_within_a_pre_step_calls_no_reserve()
    {
        var run = Simulated.Run(Paper(stepMinutes: 60) with { Horizon = new Horizon(HorizonMode.DayAhead, 240, 60, 120) });
        Assert.All(run.Column("reserve", "used_kw"), kw => Assert.Equal(0, kw, 1e-3));
        Assert.Equal(800, run[^1].States(1, AssetKind.Storage)[0].LevelKwh, 0.01);
    }

    [Theory]
    [InlineData(HorizonMode.DayAhead, Sharing.Bidding, "2024-10-26", 49)]
    [InlineData(HorizonMode.PreSchedule, Sharing.Isolated, "2024-03-30", 47)]
    [InlineData(HorizonMode.TwoTimescale, Sharing.Central, "2024-10-27", 49)]
    public void Assets_keep_their_margins_and_limits_across_a_clock_change(HorizonMode mode, Sharing sharing, string start, int hours)
    {
        var paper = Paper(days: 2, error: 0.15).By(sharing);
        var run = Simulated.Run(paper with { Period = paper.Period with { Start = start }, Horizon = new Horizon(mode, 240, 60, 180) });
        Assert.Equal(hours, run.Count);
        Assert.All(run.SelectMany(step => step.Record.Windows), window => Assert.Equal(WindowStatus.Cleared, window.Status));
        var (upKw, downKw, usedKw) = (run.Column("reserve", "up_kw"), run.Column("reserve", "down_kw"), run.Column("reserve", "used_kw"));
        Assert.All(usedKw, (kw, row) => Assert.InRange(kw, -downKw[row] - 0.01, upKw[row] + 0.01));

        // A real-time window already knows its first step.
        Assert.Equal(mode != HorizonMode.TwoTimescale, usedKw.Any(kw => Math.Abs(kw) > 1));
        foreach (var midnight in run.Where(step => step.Timeline.DayOf(step.Record.Step).EndStep == step.Record.Step + 1))
        {
            Assert.All(midnight.States(AssetKind.Storage), one => Assert.InRange(one.LevelKwh, (0.8 * 800) - 0.01, (1.2 * 800) + 0.01));
            Assert.All(midnight.States(AssetKind.FlexibleLoad), one => Assert.True(one.LevelKwh > -1000.01));
        }
    }

    /// <summary>The afternoon of a flat day, in which the load is not what was planned for at midnight.</summary>
    private static List<RecordedStep> RunAt(double load, Scenario flat) => Simulated.Run((flat with
    {
        Horizon = new Horizon(HorizonMode.DayAhead, 720, 720, 720),
        Series = [flat.Series[0] with { Actual = [1, 1] }],
    }).TurningOut((_, _) => load))[1..];

    private static IEnumerable<(string, string, string, double)> Ledger(List<RecordedStep> run) => run[0].Record.Accounts.Ledger
        .Where(line => line.Amount > 0.005).Select(line => (line.Payer, line.Payee, line.Item, Math.Round(line.Amount, 2)));

    /// <summary>From the meter at the grid, and the base outcome of the day's one schedule.</summary>
    private static double UnplannedImportKwh(List<RecordedStep> run)
    {
        var plannedKw = ((PoolPlan)run[0].Record.Windows[0].Outcome.Detail!).GridImportKw[0];
        return run.Select((step, t) => Math.Max(0, step.Record.Grid.Network.ImportKw - plannedKw[t]) * step.Hours).Sum();
    }
}
