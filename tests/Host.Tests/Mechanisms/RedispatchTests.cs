using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

public sealed class RedispatchTests : IDisposable
{
    /// <summary>The engine is dearer than the grid, so a market that knows no network imports 800 kW over a line of 500.</summary>
    private const string FullLine = """
        grid { feeder = line.csv, line-max-kw = 500 }
        microgrids.home { at-bus = 2, loads.house.peak-kw = 800, generators.engine { max-kw = 400, cost-per-mwh = 150 } }
        """;

    private readonly Homestead home = new();

    public void Dispose() => home.Dispose();

    // A step's 1.8 MWh cost 270 in fuel. They save the microgrid 100 each, or in real time 40 less the penalty of 10.
    [Theory]
    [InlineData("reserve-central", 100)]
    [InlineData("reserve-isolated", 100)]
    [InlineData("stochastic-bidding", 30)]
    public async Task The_operator_keeps_a_line_s_limit_lists_the_change_and_makes_the_owner_whole(string mechanism, double savedPerMwh)
    {
        await home.RunAsync(mechanism, FullLine);

        Assert.Equal(0, home.Figure("overload_steps"));
        Assert.Equal(4, home.Rows("redispatch").Count);
        Assert.All(home.Rows("redispatch"), row =>
        {
            Assert.Equal(("home", "engine", "generator"), (row["microgrid"], row["asset"], row["kind"]));
            Assert.Equal(300, row.Number("moved_kw"), 0.1);
            Assert.Equal(270, row.Number("own_cost"), 0.1);
        });
        Assert.Equal(7200, home.Figure("redispatch_kwh"), 2.4);
        Assert.Equal(7.2 * (150 - savedPerMwh), home.Paid("operator", "home", "redispatch"), 0.5);
        Assert.Equal(7.2 * (150 - savedPerMwh), home.Figure("redispatch_cost"), 0.5);
        Assert.Equal(24 * 0.8 * 100, home.Figure("parties", "home", "cost"), 0.5);
    }

    [Theory]
    [InlineData("reserve-central", "market.redispatch=false")]
    [InlineData("stochastic-bidding", "market.redispatch=false")]
    [InlineData("stackelberg", "market.stackelberg.ignore-network=true")]
    [InlineData("passive", "market.redispatch=true")]
    public async Task Without_it_the_line_stays_overloaded(string mechanism, string setting)
    {
        await home.RunAsync(mechanism, FullLine, setting);

        Assert.Equal([0, 0, 0, 0], home.Kw("engine"));
        Assert.Equal((4, 0, 0), (home.Figure("overload_steps"), home.Figure("redispatch_kwh"), home.Figure("redispatch_cost")));
        Assert.Empty(home.Rows("redispatch"));
    }

    // The line leaves 600 kWh of the second step's sun. The full battery takes 400 of them only if it has been emptied before.
    [Fact]
    public async Task A_corrected_plan_makes_room_in_a_battery_and_does_not_charge_and_discharge_at_once()
    {
        await home.RunAsync("reserve-central", """
            series.sun.daily = [0, 1, 0, 0]
            grid { feeder = line.csv, line-max-kw = 500, curtail-per-mwh = 500 }
            microgrids.home {
              at-bus = 2
              solar.roof { rating-kw = 700, profile = sun }
              storage.battery { capacity-kwh = 200, power-kw = 1000, efficiency = 0.5, min-soc = 0, max-soc = 1, initial-soc = 1 }
            }
            """);

        Assert.Equal(200, home.Figure("curtailed_kwh"), 2.0);
    }

    // While the grid is there, the mill sells 300 kW and the home buys 100. The two would balance each other at less cost.
    [Fact]
    public async Task Microgrids_that_do_not_trade_stop_exchanging_when_a_fork_islands_them_within_a_plan()
    {
        await home.RunAsync("no-trade", """
            microgrids.home.generators.engine { max-kw = 200, cost-per-mwh = 150 }
            microgrids.mill { loads.works.peak-kw = 100, generators.turbine { max-kw = 400, cost-per-mwh = 20 } }
            """);

        home.Fork("2024-06-04T12:00", "grid.islanded=true");

        Assert.Equal([100, -300, 100, -300, 0, 0, 0, 0], home.Rows("microgrids").Select(row => Math.Round(row.Number("import_kw"), 1)));
        Assert.Equal(0, home.Figure("shed_kwh"), 0.01);
    }
}
