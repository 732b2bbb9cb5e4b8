using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Stackelberg;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Markets.Stackelberg;

public sealed class MarketTests
{
    private static readonly int Battery = Village.Of(Village.DayAhead()).Microgrids[0].IndexOf(AssetKind.Storage);

    [Fact]
    public void A_constant_day_costs_the_same_at_any_step()
    {
        var (hourly, quarterly) = (Run(60), Run(15));

        Assert.Equal(hourly.Total("supply_cost"), quarterly.Total("supply_cost"), 0.02);
        Assert.All(hourly.Concat(quarterly), step => Assert.Equal(120, step.Record.Accounts.PricePerMwh[0], 1e-3));

        static List<RecordedStep> Run(int minutes) => Simulated.Run(Village.Of(Village.DayAhead(minutes), _ => (0.8, 0.1, 100)));
    }

    [Theory]
    [InlineData(-100)]
    [InlineData(-500)]
    public void Negative_prices_burn_no_energy_in_a_battery_or_in_the_network(double price)
    {
        var full = Village.Battery with { InitialSoc = 0.9, WearPerMwh = 0 };
        var scenario = Village.Of(Village.DayAhead(1440), _ => (0.5, 0.2, price));
        scenario = scenario with { Microgrids = [scenario.Microgrids[0].With(full), scenario.Microgrids[1]] };

        var step = Simulated.Run(scenario)[0];

        var (proposal, passive) =
            ((Proposal)step.Record.Windows[0].Outcome.Awards[0], Simulated.Run(scenario with { Mechanism = new PassiveMechanism(0) })[0]);
        Assert.Equal(0, proposal.InjectedMw[0][0], 1e-4);
        Assert.InRange(step.LineLossKw() + step.SopLossKw(), 0, passive.LineLossKw() + 15);
    }

    [Fact]
    public void Load_that_the_network_cannot_carry_is_shed_and_the_limit_is_named()
    {
        var steps = Simulated.Run(Village.Of(Village.DayAhead(360), _ => (2.6, 0, 100)));

        Assert.Equal(WindowStatus.LimitsRelaxed, steps[0].Record.Windows[0].Status);
        Assert.Matches("lower voltage limit of 0.95 pu at bus [47]", steps[0].Warnings().First().Message);
        Assert.True(steps.Total("shed_kwh") > 100);
        Assert.Equal(0, steps.Total("voltage_violation_steps"));
    }

    [Fact]
    public void A_limit_that_nothing_can_keep_is_relaxed_and_the_run_goes_on()
    {
        var scenario = Village.Of(Village.DayAhead(360));

        var steps = Simulated.Run(
            scenario with { Grid = scenario.Grid with { Limits = new NetworkLimits(1.03, 1.05, null, null, false) } });

        Assert.Equal(WindowStatus.LimitsRelaxed, steps[0].Record.Windows[0].Status);
        Assert.Contains(
            "no schedule keeps the lower voltage limit of 1.03 pu", steps[0].Record.Windows[0].Outcome.Cause, StringComparison.Ordinal);
        Assert.Equal(4, steps.Total("voltage_violation_steps"));
    }

    [Theory]
    [InlineData(700.0, null)]
    [InlineData(null, 35.0)]
    public void Sun_that_a_line_cannot_carry_is_curtailed(double? maxKw, double? maxAmps)
    {
        var scenario = Village.Of(Village.DayAhead(720), hour => (0.3, hour < 12 ? 0 : 1.4, 100));
        scenario = scenario with { Grid = scenario.Grid with { Limits = new NetworkLimits(null, null, maxKw, maxAmps, false) } };

        var steps = Simulated.Run(scenario);

        Assert.Equal(WindowStatus.Cleared, steps[0].Record.Windows[0].Status);
        Assert.Equal(0, steps.Total("overload_steps"));
        Assert.InRange(steps.Total("curtailed_kwh") / 12, 100, 1400);
        Assert.Equal(1, Simulated.Run(scenario with { Mechanism = Village.Market with { IgnoresNetwork = true } }).Total("overload_steps"));
    }

    [Fact]
    public void The_optional_limits_of_sops_inverters_and_shifting_hours_hold()
    {
        var scenario = Village.Of(Village.DayAhead());
        var (east, west) = (scenario.Microgrids[0], scenario.Microgrids[1]);
        scenario = scenario with
        {
            Grid = scenario.Grid with { Sops = [scenario.Grid.Sops[0] with { MinKvar = -20, MaxKvar = 20 }] },
            Microgrids =
            [
                east.With<FlexibleLoad>([east.All<FlexibleLoad>()[0] with { Hours = [new ClockSpan(18, 3)] }]),
                west.With<Renewable>([west.All<Renewable>()[0] with { KvarPerKw = 0.75, InverterKva = 1000 }]),
            ],
        };

        var steps = Simulated.Run(scenario);

        Assert.Equal(20, steps.Max(step => step.Record.Grid.Sops[0].FirstKvar), 0.02);
        Assert.Equal(800, steps[12].Kw(1, AssetKind.Solar), 1e-6);
        Assert.All(Enumerable.Range(3, 15), hour => Assert.Equal(0, steps[hour].Kw(0, AssetKind.FlexibleLoad)));
        Assert.True(steps[19].Kw(0, AssetKind.FlexibleLoad) > 100);
    }

    [Fact]
    public void A_load_shifts_only_what_it_is_sure_to_make_up_by_midnight()
    {
        var scenario = Village.Of(Village.DayAhead(720), hour => (0.5, 0, hour < 12 ? 60 : 200), error: 0.2);
        var flexible = scenario.Microgrids[0].With<Storage>();

        var window = Simulated.Run(scenario with { Microgrids = [flexible, scenario.Microgrids[1]] }, steps: 1)[0].Record.Windows[0];

        // Two deviations at a lead of 12 hours leave 1 − 2 × 0.2 × √½ of the room.
        var roomMw = ((Offer)window.Rounds[0].Bids[0]).Reservoirs[0].RoomMw[1];
        Assert.Equal(0.71716 * roomMw, ((Proposal)window.Outcome.Awards[0]).InjectedMw[0][1], 1e-5);
    }

    [Fact]
    public void The_cap_holds_for_the_mean_of_the_prices_that_were_carried_out()
    {
        var capped = Village.Market with { MaxMeanPricePerMwh = Profile.Named("price") };
        var scenario = Village.Of(Village.Rolling, error: 0.2) with { Mechanism = capped };

        var steps = Simulated.Run(scenario);

        Assert.InRange(steps.Average(step => step.Record.Accounts.PricePerMwh[0] - step.Record.Grid.BuyPerMwh), -2, 0.01);
    }

    [Fact]
    public void A_real_time_window_ends_where_the_pre_schedule_has_the_charge()
    {
        var plans = Simulated.Run(Village.Of(Village.Rolling, error: 0.2), steps: 14)[13].During.Microgrids[0].Plans;

        // Step 13 opens a window that ends a quarter into the pre-schedule's third hour.
        var (pre, realTime) = (plans.Of(Stage.Pre)![Battery].LevelKwh, plans.Of(Stage.RealTime)![Battery].LevelKwh);
        Assert.Equal((0.75 * pre[2]) + (0.25 * pre[3]), realTime[8], 0.01);
    }

    [Fact]
    public void A_microgrid_refuses_a_schedule_that_is_not_its_best()
    {
        var scenario = Village.Of(Village.DayAhead(720));
        var (day, prices) = (scenario.Timeline().DayOf(0), new double[] { 50, 150 });
        var (microgrid, window) = (new Microgrid(new Briefs(scenario, RunState.AtStart(scenario), day).ForMicrogrid(0)),
            scenario.Horizon.WindowsAt(day, 0).Single());
        microgrid.Answer(window, new CallForOffers(prices, prices));

        var acceptance = microgrid.Accept(window, new Proposal(prices, [new([0, 0]), new([0, 0])], [], []));

        Assert.Equal(WindowStatus.NotConverged, acceptance.Status);
        Assert.Equal(900, acceptance.Plan![Battery].LevelKwh[1], 1e-3);
    }

    [Fact]
    public void A_window_that_fails_is_not_cleared_and_the_last_plan_is_held()
    {
        // The second hour's forecast is a load that collapses the voltage whatever is shed, which the actual values do not bear out.
        var scenario = Village.Of(new Horizon(HorizonMode.PreSchedule, 60, 60, 60));
        var load = scenario.Series[0] with { Actual = [.. scenario.Series[0].Actual[..^1], 5000] };
        var collapsing = scenario with { Series = [load, .. scenario.Series[1..]] };
        var planned = Simulated.Run(scenario, 1)[0];
        var state = RunState.AtStart(scenario).After(planned.Record, planned.Timeline);
        var (day, devices) = (planned.Timeline.DayOf(1), new Devices(state.Tap, scenario.Grid.Sops));
        var briefs = new Briefs(collapsing, state, day);
        var coordinator = new Operator(briefs.ForOperator());
        var window = coordinator.WindowsAt(1).First();

        var auction = coordinator.Open(window, devices);
        auction.Take(
            [.. scenario.Microgrids.Select((_, i) => new Microgrid(briefs.ForMicrogrid(i)).Answer(window, auction.Move.Announcements[0]))]);
        coordinator.Remember(auction.Close([]));

        Assert.Equal((WindowStatus.Failed, null), (auction.Move.Outcome!.Status, auction.Move.Outcome.Objective));
        var (held, setPoints) = (planned.Record.Windows[0].Outcome.Network[1], coordinator.Actual(1, devices).SetPoints());
        Assert.Equal(held.Tap, setPoints.Tap);
        Assert.Same(held.Sops[0], setPoints.Sops[0]);
    }

    [Fact]
    public void A_fixed_tariff_is_the_buy_price_with_its_markup() => Assert.All(
        Simulated.Run(Village.Of(Village.DayAhead()) with { Mechanism = new FixedTariffMechanism(Village.Market.Weights, 0.2) }),
        step => Assert.Equal(1.2 * step.Record.Grid.BuyPerMwh, step.Record.Accounts.PricePerMwh[1], 1e-9));

    [Fact]
    public void A_battery_that_nobody_uses_keeps_its_charge() => Assert.All(
        Simulated.Run(Village.Of(Village.Rolling) with { Mechanism = new PassiveMechanism(0) }),
        step => Assert.Equal(500, step.Record.Deliveries[0].Levels[Battery].LevelKwh));
}
