using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Markets.Reserve;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Records;
using static Microgrids.Domain.Tests.Markets.Reserve.Valley;

namespace Microgrids.Domain.Tests.Markets.Reserve;

public sealed class PoolBiddingTests
{
    private static readonly Scenario Coarse = Paper(stepMinutes: 240);

    [Theory]
    [InlineData(null)]
    [InlineData(-1000.0)]
    [InlineData(1000.0)]
    public void Bidding_reaches_the_independent_optimum_from_any_price_within_70_rounds(double? startPerMwh)
    {
        var window = Paper().By(Sharing.Bidding, Untuned with { StartPerMwh = startPerMwh }).FirstWindow();
        Assert.Equal(WindowStatus.Cleared, window.Status);
        Assert.InRange(window.Objective(), 4490.99, 4491.00 * 1.0002);
        Assert.InRange(window.Outcome.Bound!.Value, 4491.00 * 0.9998, 4491.01);
        Assert.InRange(window.Rounds.Length, 2, 70);
    }

    [Fact]
    public void Sixteen_microgrids_reach_the_central_optimum() => AssertAgreesWithCentral(Paper(16, 360));

    [Theory]
    [InlineData(0)]
    [InlineData(1)]
    public void Outcomes_without_probability_still_balance(double baseProbability)
    {
        var scenario = Coarse.With(rules => rules with { BaseProbability = baseProbability });
        Assert.Null(AssertAgreesWithCentral(scenario).Outcome.Bound);
    }

    [Fact]
    public void Linear_costs_need_no_tuning() => AssertAgreesWithCentral(Coarse with
    {
        Microgrids = Array.ConvertAll(Coarse.Microgrids, spec => spec
            .With<Generator>([spec.All<Generator>()[0] with { CostPerMw2h = 0 }])
            .With<Storage>(Array.ConvertAll(spec.All<Storage>(), unit => unit with { CostPerMw2h = 0, WearPerMwh = 3 }))),
    });

    [Fact]
    public void The_paper_s_fixed_step_moves_the_price_by_the_imbalance_and_reaches_the_optimum()
    {
        var window = AssertAgreesWithCentral(Coarse, Untuned with { FixedStepPerMw2h = 3, StartPerMwh = 80 });
        var netMw = window.Rounds[0].Bids.Sum(bid => ((Quantities)bid).ImportKw[0][0]) / 1e3;
        var second = (PoolPrices)window.Rounds[1].Announcements[0];
        Assert.Equal(80 + (3 * netMw), second.PricePerMwh[0][0], 1e-9);
        Assert.Empty(second.DampingPerMw2h);
    }

    [Fact]
    public void A_step_that_swings_ends_as_not_converged_and_never_leaves_the_grid_s_prices()
    {
        var window = Coarse.By(Sharing.Bidding, Untuned with { FixedStepPerMw2h = 60, MaxRounds = 40 }).FirstWindow();
        Assert.Equal(WindowStatus.NotConverged, window.Status);
        Assert.Contains("the fixed step of 60 swings", window.Outcome.Cause);
        var plan = (PoolPlan)window.Outcome.Detail!;
        foreach (var posted in window.Rounds.Select(round => round.Announcements[0]).OfType<PoolPrices>())
        {
            foreach (var (h, prices) in posted.PricePerMwh.Index())
                Assert.All(prices.Values, (price, t) => Assert.InRange(price, plan.SellPerMwh[h][t], plan.BuyPerMwh[h][t]));
        }
    }

    [Fact]
    public void A_round_that_is_sent_twice_gets_the_same_bid()
    {
        var scenario = Coarse.By(Sharing.Bidding);
        var window = scenario.FirstWindow();
        var microgrid = new Microgrid(new Briefs(scenario, RunState.AtStart(scenario), scenario.Timeline().DayOf(0)).ForMicrogrid(0));
        foreach (var round in window.Rounds[..3].SelectMany(round => new[] { round, round }))
            Assert.Equivalent(round.Bids[0], microgrid.Answer(window.Window, round.Announcements[0]), strict: true);
    }

    [Theory]
    [InlineData(Sharing.Bidding)]
    [InlineData(Sharing.Central)]
    public void Without_a_fee_no_microgrid_pays_more_than_in_isolation(Sharing sharing)
    {
        var free = Coarse.With(rules => rules with { FeePerMwh = 0 });
        var (shared, alone) = (Simulated.Run(free.By(sharing)), Simulated.Run(free.By(Sharing.Isolated)));
        Assert.All(free.Microgrids, spec => Assert.True(shared.Figure(spec.Id, "expected_cost") < alone.Figure(spec.Id, "expected_cost")));
        Assert.True(shared.Figure("peak_import_kw") < alone.Figure("peak_import_kw"));
    }

    [Fact]
    public void The_microgrids_expected_costs_add_up_to_the_objective()
    {
        var run = Simulated.Run(Coarse);
        Assert.Equal(run[0].Record.Windows[0].Objective(), run.Figure("expected_cost"), 0.01);
    }

    private static WindowRecord AssertAgreesWithCentral(Scenario scenario, BiddingRules? rules = null)
    {
        var window = scenario.By(Sharing.Bidding, rules).FirstWindow();
        Assert.Equal(WindowStatus.Cleared, window.Status);
        Assert.Equal(1, window.Objective() / scenario.FirstWindow().Objective(), 1e-3);
        return window;
    }
}
