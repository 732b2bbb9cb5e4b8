using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using Microgrids.Domain.Time;
using static Microgrids.Domain.Tests.Markets.LeastCost.Valley;

namespace Microgrids.Domain.Tests.Markets.LeastCost;

public sealed class OperationTests
{
    public static TheoryData<LeastCostMethod> Converging =>
        [LeastCostMethod.Central, LeastCostMethod.LmpAuction, LeastCostMethod.Admm, LeastCostMethod.NoTrade];

    public static MatrixTheoryData<LeastCostMethod, HorizonMode> InEveryMode =>
        new(Enum.GetValues<LeastCostMethod>(), Enum.GetValues<HorizonMode>());

    [Theory]
    [MemberData(nameof(Converging))]
    public void An_island_that_cannot_be_supplied_sheds_load_and_says_so(LeastCostMethod method)
    {
        var day = Simulated.Run(Of(method, Town("a", 1000, 0, Engine(600, 50, 0))).With(grid => grid with { Islanded = true }));
        Assert.Equal(24 * 400, day.Total("shed_kwh"), 1.0);
        Assert.StartsWith("a: plans to shed 9", Assert.Single(day.Windows()[0].Causes(_ => "a")));
    }

    [Theory]
    [MemberData(nameof(Converging))]
    public void An_island_balances_on_the_actual_values(LeastCostMethod method)
    {
        var town = Town("a", 800, 1, Engine(1500, 50, 10)).With(Sun(500, Profile.Named("sun")));
        var scenario = Of(method, town).With(grid => grid with { Islanded = true, Feeder = Lines(0.02, 0.02, 0) });
        var day = Simulated.Run(scenario with { Series = [Hourly("sun", _ => 0.6, forecastError: 0.4)] });
        Assert.All(day, step => Assert.Equal(0, step.Record.Grid.Network.ImportKw, 0.011));
        Assert.All(day, step => Assert.Equal(500, step.Kw(0, AssetKind.Generator), 0.1));
    }

    // On the first day the engine is cheap, and on the second the grid is. To ramp down early would lose more than it saves.
    [Theory]
    [MemberData(nameof(InEveryMode))]
    public void A_ramp_carries_over_midnight(LeastCostMethod method, HorizonMode mode)
    {
        var scenario = Of(method, Town("a", 1000, 0, Engine(500, 80, 0, rampKwPerHour: 100))) with
        {
            Period = new Period("2024-06-04", 2, "UTC"),
            Horizon = new Horizon(mode, 60, 60, 180),
            Series = [Hourly("buy", hour => hour < 24 ? 300 : 50, days: 2)],
            Mechanism = Rules(method) with { Convergence = new Convergence(10, 0.2, 0.1) },
        };
        var steps = Simulated.Run(scenario.With(grid => grid with { BuyPerMwh = Profile.Named("buy") }), 30);
        Assert.Equal([500, 400, 300, 200, 100, 0, 0], steps[23..].Select(step => Math.Round(step.Kw(0, AssetKind.Generator))));
        var plan = steps[24].During.Microgrids[0].Plans[^1];
        Assert.Equal(400, plan[scenario.Microgrids[0].IndexOf(AssetKind.Generator)].Kw[plan.Window.IntervalOf(24)], 0.5);
    }

    // The operator's own load sinks the voltage, and nobody can shed it.
    [Theory]
    [MemberData(nameof(Converging))]
    public void A_limit_that_nothing_can_keep_is_relaxed_and_named(LeastCostMethod method)
    {
        var day = Simulated.Run(Of(method, Town("a", 100, 1, Engine(200, 300, 0))).With(grid => grid with
        {
            Feeder = Lines(0.05, 0, 0),
            Loads = [new FeederLoad(1, 1500, 0, Profile.Of(1))],
            Limits = NetworkLimits.None with { MinVoltagePu = 0.95 },
        }));
        var window = Assert.Single(day.Windows(), window => window.Window.IsScheduled());
        Assert.Equal(WindowStatus.LimitsRelaxed, window.Status);
        Assert.Equal("no schedule keeps the lower voltage limit of 0.95 pu at bus 2", window.Outcome.Cause);
        Assert.Equal(-200, day[0].Record.Deliveries[0].Meter.ImportKw, 0.5);
        Assert.InRange(day[0].Record.Accounts.PricePerMwh[0], 0, 1200);
    }

    // Alone, one sells 0.5 MW at 40 and the other buys it at 100.
    [Fact]
    public void Without_trade_each_microgrid_pays_the_grids_own_prices()
    {
        List<RecordedStep> Under(LeastCostMethod method) =>
            Simulated.Run(Of(method, Town("a", 0).With(Sun(500, Profile.Of(1))), Town("b", 500)));
        var alone = Under(LeastCostMethod.NoTrade);
        Assert.Equal([40, 100], alone[0].Record.Accounts.PricePerMwh);
        Assert.Equal(24 * 30, alone.Total("supply_cost"), 0.01);
        Assert.Equal(24 * 30, alone.Windows()[0].Outcome.Objective!.Value, 0.01);
        Assert.Equal(0, Under(LeastCostMethod.LmpAuction).Total("supply_cost"), 0.5);
    }

    [Fact]
    public void An_owner_of_two_microgrids_is_one_party()
    {
        MicrogridSpec[] towns = [Town("a", 100) with { Owner = "co-op" }, Town("b", 200) with { Owner = "co-op" }, Town("c", 400)];
        var day = Simulated.Run(Of(LeastCostMethod.LmpAuction, towns));
        Assert.Equal(24 * 30, day.Total("parties", "co-op", "cost"), 0.01);
        var parties = day[0].Figures().Where(figure => figure.Path[0] == "parties").Select(figure => figure.Path[1]).Distinct();
        Assert.Equal(["grid", "operator", "co-op", "c"], parties);
    }

    // Each bus hangs on a line of its own, so its price is 100 ÷ √(1 − 4rP). The area's net import is nothing.
    [Fact]
    public void An_area_pays_each_bus_its_own_price()
    {
        var area = new MicrogridSpec(
            "a", [1, 2], null, null, [new(1, 1000, 0, Profile.Of(1))], [], [Sun(1000, Profile.Of(1), 2)]);
        var day = Simulated.Run(Of(LeastCostMethod.LmpAuction, area).With(grid => grid with { Feeder = Lines(0.02, 0, 0, 0) }));
        Assert.Equal(24 * ((100 / Math.Sqrt(0.92)) - (100 / Math.Sqrt(1.08))), day.Total("parties", "a", "cost"), 0.1);
    }
}
