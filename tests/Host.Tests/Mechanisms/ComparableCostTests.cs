namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>The rules by which the costs of different markets compare.</summary>
public sealed class ComparableCostTests : IDisposable
{
    /// <summary>It leaves 400 kW to export for twelve hours, or 4.8 MWh.</summary>
    private const string Sun = """
        series.sun.daily = [0, 1, 1, 0]
        microgrids.home.solar.roof { rating-kw = 500, profile = sun }

        """;

    private const string Battery = """
        series { buy.daily = [50, 150], sell.daily = [20, 40] }
        grid { buy-per-mwh = buy, sell-per-mwh = sell }
        microgrids.home { max-exchange-kw = 60, storage.battery { capacity-kwh = 10000, power-kw = 200, efficiency = 0.8 } }

        """;

    private readonly Homestead home = new();

    public void Dispose() => home.Dispose();

    [Theory]
    [MemberData(nameof(Homestead.AllMarkets), MemberType = typeof(Homestead))]
    public async Task Only_a_passive_feeder_exports_sun_where_curtailing_is_cheaper(string mechanism)
    {
        await home.RunAsync(mechanism, Sun + "grid { sell-per-mwh = -600, curtail-per-mwh = 500 }");

        var exportKwh = mechanism == "passive" ? 4800 : 0;
        Assert.Equal(exportKwh, home.Figure("export_kwh"), 1.5);
        Assert.Equal(4800 - exportKwh, home.Figure("curtailed_kwh"), 1.5);
    }

    [Theory]
    [MemberData(nameof(Homestead.AllMarkets), MemberType = typeof(Homestead))]
    public async Task Every_market_exports_it_where_curtailing_is_dearer(string mechanism)
    {
        await home.RunAsync(mechanism, Sun + "grid { sell-per-mwh = -400, curtail-per-mwh = 500 }");

        Assert.Equal(4800, home.Figure("export_kwh"), 1.5);
    }

    [Theory]
    [InlineData("", 100, 40)]
    [InlineData("market.stochastic.day-ahead-per-mwh = 45", 45, 45)]
    public async Task A_bid_to_export_earns_the_sell_price_unless_there_is_a_day_ahead_price(string added, double buy, double sell)
    {
        await home.RunAsync("stochastic-bidding", Sun + added);

        Assert.Equal(1.2 * buy, home.Paid("home", "grid", "day-ahead"), 1e-3);
        Assert.Equal(4.8 * sell, home.Paid("grid", "home", "day-ahead"), 1e-3);
    }

    [Theory]
    [InlineData("passive", "true", 100, 100)]
    [InlineData("passive", "false", 100, 40)]
    [InlineData("fixed-tariff", "true", 120, 120)]
    [InlineData("fixed-tariff", "false", 120, 40)]
    public async Task Without_net_metering_exports_earn_the_sell_price(string mechanism, string netMetering, double buy, double sell)
    {
        await home.RunAsync(mechanism, Sun, $"market.{mechanism}.net-metering={netMetering}");

        Assert.Equal(1.2 * buy, home.Paid("home", "operator", "energy"), 1e-3);
        Assert.Equal(4.8 * sell, home.Paid("operator", "home", "energy"), 1e-3);
    }

    // The battery gives 40 kW all day. Putting 0.96 MWh back takes 0.96 ÷ 0.8² at the bus, at the highest buy price.
    [Fact]
    public async Task Energy_that_is_missing_at_the_end_is_charged()
    {
        await home.RunAsync("hindsight", Battery);

        AssertCosts(supply: 0.72 * (50 + 150), leftOver: 1.5 * 150);
    }

    // The battery takes 40 kW all day. Of 0.96 MWh, 0.96 × 0.8² would reach the bus, at the lowest sell price.
    [Fact]
    public async Task Energy_to_spare_at_the_end_is_credited()
    {
        await home.RunAsync("hindsight", Battery + "microgrids.home.solar.roof { rating-kw = 200, profile = 1 }");

        AssertCosts(supply: -0.72 * (20 + 40), leftOver: -0.6144 * 20);
    }

    [Fact]
    public async Task An_island_is_charged_the_price_of_shedding_for_it()
    {
        await home.RunAsync("passive", Battery, "grid.islanded=true");

        AssertCosts(supply: 0, leftOver: 2.4 / 0.64 * 3000);
    }

    // The engine runs just where the price turns out above its cost, so each 0.6 MWh costs 99 or 100.
    [Fact]
    public async Task Hindsight_is_not_misled_by_forecasts()
    {
        const string Engine = """
            series.price { daily = [99, 101, 99, 101], forecast-error = 0.5 }
            grid.buy-per-mwh = price
            microgrids.home.generators.engine { max-kw = 100, cost-per-mwh = 100 }
            """;

        await home.RunAsync("hindsight", Engine);
        Assert.Equal(0.6 * (99 + 100 + 99 + 100), home.Figure("net_cost"), 0.01);

        await home.RunAsync("central", Engine);
        Assert.True(home.Figure("net_cost") > 0.6 * (99 + 100 + 99 + 100) + 0.5);
    }

    private void AssertCosts(double supply, double leftOver)
    {
        Assert.Equal(supply, home.Figure("supply_cost"), 0.05);
        Assert.Equal(leftOver, home.Figure("left_over_cost"), 0.05);
        Assert.Equal(supply + leftOver, home.Figure("net_cost"), 0.05);
    }
}
