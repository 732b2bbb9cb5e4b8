using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>An asset means the same in every market.</summary>
public sealed class AssetTests : IDisposable
{
    private const string Pumps = """
        series.price.daily = [300, 200, 50, 50]
        grid.buy-per-mwh = price
        microgrids.home.flexible-loads.pumps { power-kw = 40, max-shed-kwh = 150, discomfort-per-mwh = 1 }

        """;

    private readonly Homestead home = new();

    public void Dispose() => home.Dispose();

    // Half an hour is dear and half an hour is cheap, so 20 kWh move. The hourly plan knows that only as 20 kW over each hour.
    [Theory]
    [MemberData(nameof(Homestead.SchedulingMarkets), MemberType = typeof(Homestead))]
    public async Task A_load_that_is_flexible_for_parts_of_two_planned_hours_moves_all_its_energy_within_them(string mechanism)
    {
        await home.RunAsync(mechanism, """
            horizon { pre-step-minutes = 60, real-time-step-minutes = 30, real-time-window-minutes = 60 }
            series.price.daily = [200, 50]
            grid { buy-per-mwh = price, sell-per-mwh = price }
            microgrids.home.flexible-loads.pumps { power-kw = 40, hours = ["11:30-12:30"] }
            """);

        Assert.Equal([.. new double[23], 40, -40, .. new double[23]], home.Kw("pumps"), Within(0.05));
        Assert.Equal(0, home.Figure("owed_kwh"), 0.01);
        if (mechanism.StartsWith("reserve", StringComparison.Ordinal))
            Assert.All(home.Rows("reserve"), row => Assert.Equal(0, row.Number("used_kw"), 0.05));
    }

    [Theory]
    [MemberData(nameof(Homestead.SchedulingMarkets), MemberType = typeof(Homestead))]
    public async Task A_load_puts_off_no_more_than_max_shed_kwh(string mechanism)
    {
        await home.RunAsync(mechanism, Pumps);

        Assert.Equal(150, MostPutOffKwh(home.Kw("pumps")), 0.1);
    }

    [Theory]
    [InlineData("reserve-bidding")]
    [InlineData("reserve-central")]
    [InlineData("reserve-isolated")]
    public async Task Nor_does_it_when_all_its_reserve_is_called(string mechanism)
    {
        await home.RunAsync(mechanism, Pumps + """
            series.load { daily = [1], bounds { up = 0.2, down = 0.2 } }
            microgrids.home.loads.house.profile = load
            """);

        var held = home.Rows("reserve");
        Assert.Equal(150, MostPutOffKwh([.. held.Select(row => row.Number("base_kw") + row.Number("up_kw"))]), 0.1);
        Assert.Contains(held, row => row.Number("up_kw") > 1);
    }

    [Theory]
    [MemberData(nameof(Homestead.AllMarkets), MemberType = typeof(Homestead))]
    public async Task A_battery_of_no_size_does_nothing(string mechanism)
    {
        await home.RunAsync(mechanism, """
            series.price.daily = [50, 150]
            grid.buy-per-mwh = price
            microgrids.home.storage {
              empty { capacity-kwh = 0, power-kw = 50 }, weak { capacity-kwh = 100, power-kw = 0 }, none { capacity-kwh = 0, power-kw = 0 }
            }
            """);

        Assert.All(["empty", "weak", "none"], battery => Assert.Equal([0, 0, 0, 0], home.Kw(battery)));
        Assert.Equal(1.2 * (50 + 150), home.Figure("net_cost"), 1e-3);
    }

    [Theory]
    [MemberData(nameof(Homestead.AllMarkets), MemberType = typeof(Homestead))]
    public async Task A_battery_carries_an_island_through_the_night(string mechanism)
    {
        await home.RunAsync(mechanism, """
            series.sun.daily = [0, 1, 1, 0]
            grid.islanded = true
            microgrids.home.solar.roof { rating-kw = 200, profile = sun }
            microgrids.home.storage.battery { capacity-kwh = 2000, power-kw = 150, efficiency = 1, wear-per-mwh = 1 }
            """);

        Assert.Equal([100, -100, -100, 100], home.Kw("battery"), Within(0.1));
        Assert.Equal([0, 0], [home.Figure("shed_kwh"), home.Figure("curtailed_kwh")], Within(1));
    }

    // The plan may move by 40 kW from one interval of two hours to the next, but a step of one hour allows 20.
    [Theory]
    [MemberData(nameof(Homestead.SchedulingMarkets), MemberType = typeof(Homestead))]
    public async Task A_running_generator_moves_by_one_step_s_ramp_at_most(string mechanism)
    {
        await home.RunAsync(mechanism, """
            horizon { pre-step-minutes = 120, real-time-step-minutes = 60, real-time-window-minutes = 120 }
            series.price.daily = [50, 300, 50]
            grid.buy-per-mwh = price
            microgrids.home.generators.engine { max-kw = 90, min-kw = 10, cost-per-mwh = 100, ramp-kw-per-hour = 20 }
            """);

        var kw = home.Kw("engine");
        Assert.Equal(20, Enumerable.Range(1, 23).Where(t => kw[t - 1] > 0 && kw[t] > 0).Max(t => Math.Abs(kw[t] - kw[t - 1])), 1e-3);
        Assert.Equal(90, kw[12], 0.1);
    }

    private static double MostPutOffKwh(double[] kw) => Enumerable.Range(1, kw.Length).Max(steps => 6 * kw[..steps].Sum());

    private static Func<double, double, bool> Within(double tolerance) => (expected, actual) => Math.Abs(expected - actual) <= tolerance;
}
