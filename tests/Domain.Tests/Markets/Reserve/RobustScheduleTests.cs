using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Markets.Reserve;
using static Microgrids.Domain.Tests.Markets.Reserve.Valley;

namespace Microgrids.Domain.Tests.Markets.Reserve;

public sealed class RobustScheduleTests
{
    // The optima are those of the whole problem as one quadratic programme, written apart from this code and solved by ECOS.
    [Theory]
    [InlineData(0.5, 4491.00)]
    [InlineData(0.1, 4459.25)]
    public void The_central_schedule_is_the_independent_optimum(double baseProbability, double optimum)
    {
        var window = Paper().With(rules => rules with { BaseProbability = baseProbability }).FirstWindow();
        Assert.Equal(WindowStatus.Cleared, window.Status);
        Assert.Equal(optimum, window.Objective(), 0.01);
        Assert.Equal(optimum, window.Outcome.Bound!.Value, 0.01);
    }

    // An hour costs 50 in the base outcome, 1.04 × 50 + 0.06 × 100 = 58 with more load, and 0.96 × 50 − 0.06 × 20 = 46.8 with less.
    [Theory]
    [InlineData(Sharing.Central)]
    [InlineData(Sharing.Isolated)]
    [InlineData(Sharing.Bidding)]
    public void A_generator_covers_its_reserve_limit_and_the_grid_the_rest(Sharing sharing)
    {
        var run = Simulated.Run(OneEngine.By(sharing));
        Assert.Equal(24 * 51.2, run[0].Record.Windows[0].Objective(), 0.3);
        Assert.Equal(24 * 50, run.Figure("town", "energy_cost"), 0.5);
        Assert.Equal(24 * 2.4, run.Figure("town", "reserve_cost"), 0.5);
        Assert.Equal(24 * 51.2, run.Figure("town", "expected_cost"), 0.3);
        Assert.All([run.Column("reserve", "up_kw")[0], run.Column("reserve", "down_kw")[0]], kw => Assert.Equal(40, kw, 0.3));
        Assert.All([run.Figure("peak_import_kw"), run.Figure("peak_export_kw")], kw => Assert.Equal(60, kw, 0.3));
    }

    [Fact]
    public void Without_bounds_there_is_one_outcome_and_no_reserve()
    {
        // Deferring load for good would be the cheapest thing to do in any other outcome.
        var scenario = OneEngine with { Microgrids = [OneEngine.Microgrids[0].With(Pumps)] };
        var run = Simulated.Run(scenario.WithoutBounds());
        Assert.Equal(24 * 50, run[0].Record.Windows[0].Objective(), 1e-3);
        Assert.Equal([1], run.Column("pool", "probability"));
        Assert.Equal([0, 0], run.Column("reserve", "up_kw"));
        Assert.Equal(0, run.Figure("town", "reserve_cost"));
    }

    [Fact]
    public void Dispatchable_load_sheds_up_to_its_limit_and_never_in_the_base_outcome()
    {
        var scenario = Flat(Town("town", 1000).With(Pumps with { MaxShedKwh = 240 }));
        var pumps = scenario.FirstWindow().ScheduleOf(0).Reservoirs[0];
        Assert.Equal(0, pumps.BaseKw[0], 1e-3);
        Assert.Equal(240 / 24, pumps.UpKw[0], 1e-3);
    }

    [Fact]
    public void A_battery_offers_a_fifth_of_its_charge_at_midnight()
    {
        var battery = Flat(Town("town", 1000).With(Battery)).FirstWindow().ScheduleOf(0).Reservoirs[0];
        Assert.Equal(0.2 * 800 * 0.97 / 24, battery.UpKw[0], 1e-3);
    }

    [Fact]
    public void A_generator_can_ramp_between_any_two_outcomes()
    {
        var paper = Paper();
        MicrogridSpec Slow(MicrogridSpec spec) => spec.With<Generator>([spec.All<Generator>()[0] with { RampKwPerHour = 80 }]);
        var unit = (paper with { Microgrids = Array.ConvertAll(paper.Microgrids, Slow) }).FirstWindow().ScheduleOf(0).Units[0];
        var steepestKw = Enumerable.Range(1, 23)
            .Max(t => Math.Max(unit.KwAt(t, 1) - unit.KwAt(t - 1, -1), unit.KwAt(t - 1, 1) - unit.KwAt(t, -1)));
        Assert.Equal(80, steepestKw, 1e-3);
    }

    [Theory]
    [InlineData(Sharing.Central)]
    [InlineData(Sharing.Isolated)]
    [InlineData(Sharing.Bidding)]
    public void A_microgrid_that_cannot_cover_an_outcome_is_named_with_the_step_and_the_shortfall(Sharing sharing)
    {
        var scenario = Paper(stepMinutes: 360) with { Microgrids = [Town("ample", 1), Town("tight", 1000) with { MaxExchangeKw = 1050 }] };
        var window = scenario.By(sharing).FirstWindow();
        Assert.Equal(WindowStatus.LimitsRelaxed, window.Status);
        var cause = Assert.Single(window.Causes(i => scenario.Microgrids[i].Id));
        Assert.StartsWith("tight: cannot cover outcome 1 at 18:00: 50.0 kW short", cause);
    }

    [Fact]
    public void Wind_beyond_the_limit_on_exchange_is_curtailed()
    {
        var mill = new Renewable("mill", AssetKind.Wind, 0, 500, Profile.Of(1), 0, null);
        var run = Simulated.Run(Flat(Town("town", 100).With(mill) with { MaxExchangeKw = 300 }));
        Assert.Equal([100, 90, 110, 90, 110], run.Column("exchanges", "curtailed_kw").Select(kw => Math.Round(kw, 3)));
        Assert.Equal(-300, run[0].Record.Grid.Network.ImportKw, 1e-3);
    }

    [Fact]
    public void A_full_battery_burns_nothing_at_a_negative_price()
    {
        var flat = Flat(Town("town", 1000).With(Battery with { InitialSoc = 0.9, CostPerMw2h = 0 })).WithoutBounds();
        var window = (flat with { Grid = flat.Grid with { BuyPerMwh = Profile.Of(-100) } }).FirstWindow();
        Assert.Equal(1000, window.ScheduleOf(0).ImportKw[0][0], 0.01);
    }
}
