using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Stochastic.Secondary;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Records;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Markets.Stochastic;

public sealed class StochasticRunTests
{
    public static TheoryData<HorizonMode> Modes => [.. Enum.GetValues<HorizonMode>()];

    // Both bid 100 kW. One takes 130 and the other 80, so 20 kWh change hands at the buyer's limit, 140, and 10 come from the grid.
    [Fact]
    public void A_step_is_settled_as_worked_by_hand()
    {
        var scenario = Street.Of(
            [Street.Home("a", Profile.Named("a")), Street.Home("b", Profile.Named("b"))],
            Street.Hourly("a", _ => 100),
            Street.Hourly("b", _ => 100))
                .With(secondary: Street.Secondary with { TransmissionPerMwh = 2, Distances = [new("a", "b", 5)] });
        var step = Simulated.Run(scenario.TurningOut((series, _) => series.Name == "a" ? 130 : 80), 2)[1];
        Payment[] expected =
        [
            new("a", "grid", "day-ahead", 10), new("a", "grid", "real-time", 1.3), new("a", "grid", "deviation-penalty", 0.1),
            new("b", "grid", "day-ahead", 10), new("a", "b", "secondary-trade", 2.6), new("a", "operator", "transmission", 0.2),
        ];
        Assert.Equal(expected, step.Record.Accounts.Ledger.Select(paid => paid with { Amount = Math.Round(paid.Amount, 6) })
            .Where(paid => paid.Amount > 0));
        Assert.Equal(1.6, Book.Among(step.During.Outcomes).Welfare, 1e-9);
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void A_secondary_market_saves_its_welfare_and_changes_no_delivery(HorizonMode mode)
    {
        var runs = Enum.GetValues<SecondaryMarket>().Select(market => Simulated.Run(Uncertain(mode, market))).ToArray();
        var (none, cournot, auction) = (runs[0], runs[1], runs[2]);
        Assert.Equal(0, none.Figure("traded_kwh"));
        Assert.InRange(cournot.Figure("welfare"), 0.5, auction.Figure("welfare") + 1e-9);
        Assert.True(none.Figure("value_of_stochastic_solution") > 0);
        foreach (var run in runs)
        {
            Assert.All(run.SelectMany(step => step.Record.Windows), window => Assert.Equal(WindowStatus.Cleared, window.Status));
            Assert.Equal(none.Select(step => step.Record.Grid.Network.ImportKw), run.Select(step => step.Record.Grid.Network.ImportKw));
            Assert.Equal(none.Figure("total_cost") - run.Figure("welfare"), run.Figure("total_cost"), 1e-6);
            Assert.All(["a", "b", "c"], id => Assert.True(Paid(run, id) <= Paid(none, id) + 1e-6));
            Assert.All(run[^1].States(AssetKind.Storage), battery => Assert.Equal(100, battery.LevelKwh, 1e-3));
        }
    }

    [Theory]
    [MemberData(nameof(Modes))]
    public void With_perfect_foresight_the_day_costs_what_was_expected(HorizonMode mode)
    {
        var scenario = Uncertain(mode, SecondaryMarket.DoubleAuction);
        var run = Simulated.Run(scenario with { Series = [.. scenario.Series.Select(one => one with { ForecastError = 0 })] });
        Assert.Equal(0, run.Figure("deviation_kwh"), 0.01);
        Assert.Equal(run.Figure("expected_cost"), run.Figure("total_cost"), 0.01);
    }

    [Theory]
    [InlineData(SecondaryMarket.None, SecondaryMarket.DoubleAuction)]
    [InlineData(SecondaryMarket.DoubleAuction, SecondaryMarket.Cournot)]
    [InlineData(SecondaryMarket.Cournot, SecondaryMarket.DoubleAuction)]
    public void Recorded_deviations_clear_under_other_rules_as_a_run_under_them_does(SecondaryMarket recorded, SecondaryMarket other)
    {
        var scenario = Uncertain(HorizonMode.DayAhead, other);
        scenario = scenario.With(secondary: Street.Secondary with { Market = other, Usual = new Conduct(0.2, 0.3, 50) });
        var (mechanism, expected) = (scenario.Mechanism, Simulated.Run(scenario));
        Assert.True(expected.Figure("traded_kwh") > 10);
        foreach (var (step, rerun) in Simulated.Run(Uncertain(HorizonMode.DayAhead, recorded)).Zip(expected))
        {
            var window = step.Record.Windows[^1];
            var brief = new Briefs(scenario, step.During, step.Timeline.DayOf(0)).ForOperator();
            var view = new Operator(brief).Actual(step.Record.Step, new Devices(step.During.Tap, []));
            var auction = new Auction(mechanism, view);
            for (var round = 0; auction.Move.Announcements is [var asked]; round++)
                auction.Take([.. view.Microgrids.Select((_, i) => mechanism.AnswerFromRecord(view, window, round, i, asked)!)]);
            Assert.Equal(Book.Among(rerun.During.Outcomes).Trades, Book.Among([auction.Move.Outcome!]).Trades);
            Assert.True(mechanism.CanClearBidsOf(step.Scenario.Mechanism, window));
        }

        var dearer = scenario.With(Street.Primary with { PenaltyPerMwh = 11 }).Mechanism;
        Assert.False(dearer.CanClearBidsOf(scenario.With(Street.Primary).Mechanism, expected[0].Record.Windows[^1]));
    }

    [Fact]
    public void Expected_cost_rises_with_the_penalty_and_the_wear_and_by_bidding_the_mean()
    {
        var usual = Uncertain(HorizonMode.DayAhead, SecondaryMarket.None);
        var rules = Street.Primary with { DayAheadPerMwh = Profile.Named("price") };
        var worn = usual.Microgrids.Select(spec => spec.With([.. spec.Each<Storage>().Select(unit => unit with { WearPerMwh = 15 })]));
        static double Expected(Scenario scenario) => Simulated.Run(scenario, 1).Figure("expected_cost");
        var first = Simulated.Run(usual, 1);
        var cost = first.Figure("expected_cost");
        Assert.True(Expected(usual.With(rules with { PenaltyPerMwh = 30 })) > cost + 0.1);
        Assert.True(Expected(usual with { Microgrids = [.. worn] }) > cost + 0.1);
        Assert.Equal(cost + first.Figure("value_of_stochastic_solution"),
            Expected(usual.With(rules with { BidsMeanForecast = true })), 1e-6);
    }

    // Running pays from 20:00 to 06:00. The engine starts once, holds its ramp over midnight, and comes down in time to stop.
    [Theory]
    [MemberData(nameof(Modes))]
    public void Commitment_and_ramps_carry_over_midnight(HorizonMode mode)
    {
        var home = Street.Home("a", Profile.Of(50)).With(Street.Engine with { RampKwPerHour = 40 });
        var scenario = Street.Of([home], Street.Hourly("price", hour => hour is >= 20 and < 30 ? 125 : 30, stepsPerHour: 4));
        scenario = scenario with
        {
            Period = scenario.Period with { Days = 2 },
            Horizon = new Horizon(mode, 60, 15, 120),
            Grid = scenario.Grid with { BuyPerMwh = Profile.Named("price") },
        };
        var run = Simulated.Run(scenario.With(Street.Primary with { DayAheadPerMwh = Profile.Named("price") }));
        var levels = run.ConvertAll(step => step.States(AssetKind.Generator)[0]);
        Assert.All(run.SelectMany(step => step.Record.Windows), window => Assert.Equal(WindowStatus.Cleared, window.Status));
        Assert.All(levels[88..104], level => Assert.Equal(100, level.Kw!.Value, 1e-6));
        var moves = levels.Zip(levels[1..], (before, after) => (Switches: before.IsOn != after.IsOn, Kw: after.Kw - before.Kw ?? 0));
        Assert.Equal(2, moves.Count(move => move.Switches));
        Assert.All(moves, move => Assert.InRange(Math.Abs(move.Kw), 0, 1e-6 + (move.Switches ? 40 : 10)));
        Assert.Equal(7.0 / 4 + 0.25, run[96].Record.Deliveries[0].Costs.Fuel, 1e-6);
    }

    [Fact]
    public void The_exchange_limit_is_kept_by_shedding_and_curtailing_behind_a_lossy_feeder()
    {
        var feeder = new Feeder([Feeder.OneBus.Buses[0], new Bus("2", 0)], [new Branch(0, 1, 0.2, 0.1)]);
        var home = new MicrogridSpec(
            "a", [], new OwnFeeder(feeder, 0, 1, NetworkLimits.None), 100, [], [new Load("load", 1, 200, 0, Profile.Of(1))],
            [new Renewable("sun", AssetKind.Solar, 1, 500, Profile.Named("sun"), 0, null)]);
        var run = Simulated.Run(Street.Of([home], Street.Hourly("sun", hour => hour % 2)), 2);
        Assert.Equal(100, run[0].Record.Deliveries[0].Meter.ImportKw, 0.01);
        Assert.Equal(-100, run[1].Record.Deliveries[0].Meter.ImportKw, 0.01);
    }

    [Fact]
    public void A_limit_that_cannot_be_kept_is_reported()
    {
        var home = Street.Home("a", Profile.Of(-80)) with { MaxExchangeKw = 50 };
        var window = Simulated.Run(Street.Of([home]), 1)[0].Record.Windows[0];
        Assert.Equal(WindowStatus.LimitsRelaxed, window.Status);
        Assert.Equal(["a: max-exchange-kw is exceeded by 30.0 kW"], window.Causes(_ => "a"));
    }

    [Fact]
    public void A_setting_that_does_not_fit_the_microgrids_is_refused_by_its_key()
    {
        var scenario = Street.Of([Street.Home("a", Profile.Of(1)), Street.Home("b", Profile.Of(1)), Street.Home("c", Profile.Of(1))]);
        scenario = scenario.With(secondary: Street.Secondary with
        {
            Strategies = [new Strategy("x", Street.Secondary.Usual, [])],
            Distances = [new("a", "b", 1), new("b", "a", 2), new("a", "c", 1)],
        });
        string[] keys = ["market.stochastic.microgrids.x", "market.stochastic.distances.b.a", "market.stochastic.distances"];
        Assert.Equal(keys, scenario.Mechanism.Refusals(scenario).Select(refusal => string.Join('.', refusal.Key)));
    }

    private static double Paid(List<RecordedStep> run, string id) =>
        run.SelectMany(step => step.Record.Accounts.Ledger)
            .Sum(paid => paid.Payer == id ? paid.Amount : paid.Payee == id ? -paid.Amount : 0);

    private static Scenario Uncertain(HorizonMode mode, SecondaryMarket market)
    {
        MicrogridSpec[] homes =
        [
            Street.Home("a", Profile.Named("a")).With(Street.Battery),
            Street.Home("b", Profile.Named("b")).With(Street.Engine),
            Street.Home("c", Profile.Named("c")).With<FlexibleLoad>([new FlexibleLoad("washing", 0.1, null, [], [], 4, 0, null)]),
        ];
        Series Load(string name) => Street.Hourly(name, hour => 200 + (5 * hour), 0.3, 2);
        var scenario = Street.Of(homes, Load("a"), Load("b"), Load("c"), Street.Hourly("price", hour => 65 + (2.5 * hour), 0, 2));
        var secondary = Street.Secondary with { Market = market, Strategies = [new Strategy("c", new Conduct(0, 0.6, 100), [])] };
        var primary = Street.Primary with { DayAheadPerMwh = Profile.Named("price") };
        return scenario.With(primary, secondary) with { Horizon = new Horizon(mode, 60, 30, 120) };
    }
}
