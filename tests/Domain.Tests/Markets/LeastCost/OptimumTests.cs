using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using static Microgrids.Domain.Tests.Markets.LeastCost.Valley;

namespace Microgrids.Domain.Tests.Markets.LeastCost;

/// <summary>Optima that can be worked out by hand, which every method that claims the least cost must find.</summary>
public sealed class OptimumTests
{
    public static TheoryData<LeastCostMethod> Methods => [LeastCostMethod.Central, LeastCostMethod.LmpAuction, LeastCostMethod.Admm];

    // 50 + 40 a = 60 + 20 (3 − a), so a = 7/6 MW at a price of 96.67.
    [Theory]
    [MemberData(nameof(Methods))]
    public void An_island_equates_marginal_costs(LeastCostMethod method)
    {
        var step = Cleared(Of(method, Town("a", 1000, 0, Engine(3000, 50, 20)), Town("b", 2000, 0, Engine(3000, 60, 10)))
            .With(grid => grid with { Islanded = true }))[0];
        Assert.Equal(7000.0 / 6, step.Kw(0, AssetKind.Generator), 5.0);
        Assert.All(step.Record.Accounts.PricePerMwh, price => Assert.Equal(96.67, price, 0.2));
        Assert.Equal(0, step.Record.Grid.Network.ImportKw, 0.02);
    }

    // Over a resistance r, V = (1 + √(1 − 4rP)) ÷ 2 and the import is P ÷ V, whose derivative is 1 ÷ √(1 − 4rP).
    [Theory]
    [MemberData(nameof(Methods))]
    public void The_price_holds_the_marginal_losses_and_leaves_a_loss_rent(LeastCostMethod method)
    {
        var day = Cleared(Of(method, Town("a", 1000, 1)).With(grid => grid with { Feeder = Lines(0.02, 0, 0) }));
        var (price, importMw) = (100 / Math.Sqrt(0.92), 2 / (1 + Math.Sqrt(0.92)));
        Assert.Equal(price, day[0].Record.Accounts.PricePerMwh[0], 0.01);
        Assert.Equal(24 * (price - (100 * importMw)), day.Total("loss_rent"), 0.1);
        Assert.Equal(0, day.Total("congestion_rent"));
    }

    // The line brings 0.5 MW, and the engine gives 1.5 MW at 120 + 20 × 1.5.
    [Theory]
    [MemberData(nameof(Methods))]
    public void A_full_line_separates_the_prices_and_leaves_a_congestion_rent(LeastCostMethod method)
    {
        var day = Cleared(Of(method, Town("near", 100), Town("far", 2000, 1, Engine(3000, 120, 10)))
            .With(grid => grid with { Feeder = Lines(1e-6, 0, 0), Limits = NetworkLimits.None with { LineMaxKw = 500 } }));
        Assert.Equal([100, 150], day[0].Record.Accounts.PricePerMwh, (a, b) => Math.Abs(a - b) < 0.2);
        Assert.Equal(500, day[0].Record.Deliveries[1].Meter.ImportKw, 0.3);
        Assert.Equal(24 * 0.5 * 50, day.Total("congestion_rent"), 3.0);
        Assert.Equal(day.Total("parties", "operator", "profit"), day.Total("congestion_rent") + day.Total("loss_rent"), 1e-3);
    }

    // At 0.95 pu a resistance of 0.05 delivers V (1 − V) ÷ r = 0.95 MW.
    [Theory]
    [MemberData(nameof(Methods))]
    public void A_dear_generator_runs_just_enough_to_hold_the_voltage_of_a_private_feeder(LeastCostMethod method)
    {
        var step = Cleared(Of(method, Remote(Lines(0.05, 0, 0), 0, Engine(1000, 300, 0, bus: 1))))[0];
        Assert.Equal(250, step.Kw(0, AssetKind.Generator), 0.1);
        Assert.Equal([100, 300], step.Record.Deliveries[0].BusPricesPerMwh, (a, b) => Math.Abs(a - b) < 0.2);
    }

    // The load draws 600 kvar, so every kvar up to the limit saves losses.
    [Theory]
    [MemberData(nameof(Methods))]
    public void A_generator_gives_reactive_power_up_to_its_limit(LeastCostMethod method)
    {
        var step = Cleared(Of(method, Remote(Lines(0.01, 0.01, 0), 600, Engine(1000, 300, 0, bus: 1) with { MaxKvar = 400 })))[0];
        var engine = step.Record.Deliveries[0].Assets.Single(asset => asset.Kind == AssetKind.Generator);
        Assert.Equal((0, 400), (Math.Round(engine.InjectedKw, 1), Math.Round(engine.InjectedKvar, 1)));
    }

    // The battery takes 500 ÷ 0.9 kWh at 50 and gives 500 × 0.9 at 150. The load moves 100 kW for twelve hours, at 10 each way.
    [Theory]
    [MemberData(nameof(Methods))]
    public void Storage_and_flexible_loads_move_energy_to_the_dear_hours(LeastCostMethod method)
    {
        var town = Town("a", 1000).With(Battery(1000, 200)).With<FlexibleLoad>([new("shift", 0.1, null, [], [], 10, 0, null)]);
        var scenario = Of(method, town).With(grid => grid with { BuyPerMwh = Profile.Named("buy") });
        var day = Cleared(scenario with { Series = [Hourly("buy", hour => hour < 12 ? 50 : 150)] });
        Assert.Equal(2400 + (50 * 0.5 / 0.9) - (150 * 0.45) - (1.2 * 80), day.Total("supply_cost"), 0.1);
    }

    // With x imported, the engine gives 1.75 − x or 1.25 − x. Its mean marginal cost, 100 (1.5 − x), meets the price of 60 at x = 0.9.
    [Theory]
    [MemberData(nameof(Methods))]
    public void One_exchange_serves_every_renewable_outcome(LeastCostMethod method)
    {
        var town = Town("a", 2000, 0, Engine(3000, 0, 50)).With(Sun(500, Profile.Of(1)));
        var scenario = Of(method, town).With(grid => grid with { BuyPerMwh = Profile.Of(60) });
        var day = Cleared(scenario with { Mechanism = Rules(method) with { Outcomes = [new(0.5, 0.5), new(0.5, 1.5)] } });
        Assert.Equal(24 * (54 + (25 * ((0.85 * 0.85) + (0.35 * 0.35)))), day.Windows()[0].Outcome.Objective!.Value, 0.3);
    }

    // The bus needs 0.95 + r P ÷ 0.95 = 1.013 pu at the source, which is two taps up. A third saves less than its move costs.
    [Theory]
    [MemberData(nameof(Methods))]
    public void The_tap_rises_so_that_nothing_is_shed(LeastCostMethod method)
    {
        var day = Cleared(Of(method, Town("a", 1200, 1)).With(grid => grid with
        {
            Feeder = Lines(0.05, 0, 0),
            Limits = Above95,
            Oltc = new TapChanger(5, 0.01, 0, 4, 20),
        }));
        Assert.All(day, step => Assert.Equal(2, step.Record.Grid.Tap.Tap));
        Assert.Equal(0, day.Total("shed_kwh"), 0.01);
    }

    // The full line leaves 200 kW to come through the SOP from the other branch.
    [Theory]
    [MemberData(nameof(Methods))]
    public void An_sop_carries_what_a_full_line_cannot(LeastCostMethod method)
    {
        var day = Cleared(Of(method, Town("a", 700, 1)).With(grid => grid with
        {
            Feeder = Lines(1e-4, 1e-4, 0, 0),
            Limits = NetworkLimits.None with { LineMaxKw = 500 },
            Sops = [new SoftOpenPoint("tie", 1, 2, 300, 0.02, null, null)],
        }));
        Assert.Equal(200, day[0].Record.Grid.Sops[0].FirstKw, 0.3);
        Assert.Equal(100 * 1.02 / 0.98, day[0].Record.Accounts.PricePerMwh[0], 0.2);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void A_microgrid_keeps_its_exchange_limit(LeastCostMethod method)
    {
        var step = Cleared(Of(method, Town("a", 1000, 0, Engine(3000, 10, 0)) with { MaxExchangeKw = 300 }))[0];
        Assert.Equal(-300, step.Record.Deliveries[0].Meter.ImportKw, 0.01);
    }

    [Theory]
    [MemberData(nameof(Methods))]
    public void Negative_prices_neither_heat_the_lines_nor_burn_energy_in_a_battery(LeastCostMethod method)
    {
        var town = Town("a", 1000, 1).With(Battery(1000, 200) with { MaxSoc = 0.5, MinSoc = 0.5 });
        var day = Cleared(Of(method, town).With(grid => grid with
        {
            Feeder = Lines(0.02, 0, 0, 0),
            BuyPerMwh = Profile.Of(-100),
            Sops = [new SoftOpenPoint("tie", 1, 2, 500, 0.05, null, null)],
        }));
        var importMw = 2 / (1 + Math.Sqrt(0.92));
        Assert.Equal(0, day.Total("sop_loss_kwh"), 0.5);
        Assert.Equal(24e3 * (importMw - 1), day.Total("line_loss_kwh"), 0.5);
        Assert.Equal(24 * (-100 + (importMw - 1)), day.Windows()[0].Outcome.Objective!.Value, 0.5);
    }

    // Behind the full line sun is curtailed at 500, so there every lost MWh would earn that much.
    [Theory]
    [MemberData(nameof(Methods))]
    public void Nor_does_a_price_that_is_negative_only_behind_a_limit(LeastCostMethod method)
    {
        var day = Cleared(Of(method, Town("a", 0, 2).With(Sun(1000, Profile.Of(1)))).With(grid => grid with
        {
            Feeder = Lines(0.01, 0.01, 0, 1, 1),
            Limits = NetworkLimits.None with { LineMaxAmps = 30 },
            LastResorts = new LastResorts(1000, 500),
            Sops = [new SoftOpenPoint("tie", 2, 3, 300, 0.05, null, null)],
        }));
        Assert.InRange(day[0].Record.Accounts.PricePerMwh[0], -510, -490);
        Assert.InRange(day[0].SopLossKw(), 0, 1);
    }

    private static NetworkLimits Above95 => NetworkLimits.None with { MinVoltagePu = 0.95 };

    private static MicrogridSpec Remote(Feeder feeder, double loadKvar, Generator engine) => Town("a", 0, 0, engine) with
    {
        Own = new OwnFeeder(feeder, 0, 1, Above95),
        FeederLoads = [new FeederLoad(1, 1200, loadKvar, Profile.Of(1))],
    };

    private static List<RecordedStep> Cleared(Scenario scenario)
    {
        var day = Simulated.Run(scenario);
        Assert.All(day.Windows(), window =>
            Assert.True(window.Status == WindowStatus.Cleared, string.Join("; ", window.Causes(i => $"{i}"))));
        return day;
    }
}
