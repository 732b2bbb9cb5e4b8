using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>Costs and payments where a limit binds, each worked out by hand. A step has six hours, and shedding costs 3 a kWh.</summary>
public sealed class BindingLimitTests : IDisposable
{
    /// <summary>The home draws 100 kW over a line of 90, so 240 kWh cannot come through it.</summary>
    private const string ThinLine = """
        grid { feeder = line.csv, line-max-kw = 90 }
        microgrids.home.buses = [2]

        """;

    /// <summary>The van needs two steps of the line's spare 25 kW, and would take all in the cheapest one.</summary>
    private const string Van = """
        grid { feeder = line.csv, line-max-kw = 125, buy-per-mwh = price }
        microgrids.home { buses = [2], vehicles.van { charger-kw = 50, arrive = "0:00", leave = "18:00", energy-kwh = 300 } }

        """;

    private static readonly string[] Markets =
        ["central", "lmp-auction", "stackelberg", "reserve-bidding", "stochastic-bidding", "community"];
    private readonly Homestead home = new();

    public static MatrixTheoryData<string, string> MarketsAndModes => new(Markets, ["day-ahead", "two-timescale"]);

    public static TheoryData<string> MarketsAndHindsight => [.. Markets, "hindsight"];

    public void Dispose() => home.Dispose();

    // The line carries 60 of the home's 100 kW, so the mill's engine is ordered to run beside it.
    [Theory]
    [InlineData("day-ahead")]
    [InlineData("two-timescale")]
    public async Task A_member_that_is_moved_beside_a_buyer_neither_gains_nor_loses(string mode)
    {
        await home.RunAsync("community", """
            grid { feeder = line.csv, line-max-kw = 60 }
            microgrids { home.at-bus = 2, mill { at-bus = 2, generators.engine { max-kw = 50, cost-per-mwh = 120 } } }
            """, $"horizon.mode={mode}");

        Assert.Equal(40, home.Kw("engine")[0], 0.1);
        Assert.Equal(0, home.Figure("parties", "mill", "cost"), 0.01);
        Assert.Equal(240, home.Figure("parties", "home", "cost"), 0.01);
    }

    // The line has 30 kW to spare. Prices that are settled before its limit is known send the van and the battery into the same steps.
    [Theory]
    [InlineData("120, 90, 130, 100, 80, 140, 140, 90", 90, 200)]
    [InlineData("150, 90, 140, 100, 80, 100, 90, 110", 120, 100)]
    public async Task The_leader_finds_prices_that_keep_a_line_without_shedding(string prices, int vanKwh, int batteryKwh)
    {
        await home.RunAsync("stackelberg", $$"""
            horizon { pre-step-minutes = 180, real-time-step-minutes = 180 }
            series.price.daily = [{{prices}}]
            grid { feeder = line.csv, line-max-kw = 130, buy-per-mwh = price }
            microgrids.home { buses = [2], storage.battery { capacity-kwh = {{batteryKwh}}, power-kw = 50, wear-per-mwh = 2 } }
            microgrids.home.vehicles.van { charger-kw = 50, arrive = "0:00", leave = "21:00", energy-kwh = {{vanKwh}} }
            """);

        Assert.Equal("cleared", home.Rows("windows")[0]["status"]);
        Assert.Equal(0, home.Figure("shed_kwh") + home.Figure("overload_steps"), 0.01);
    }

    // Losses would pay twice here, for the price and for the curtailment that they save. The cable carries 17 of up to 45 kW.
    [Theory]
    [InlineData("central")]
    [InlineData("community")]
    [InlineData("no-trade")]
    public async Task An_sop_behind_a_full_cable_settles_at_negative_prices(string mechanism)
    {
        home.Write("cable.csv", """
            from,to,kv,r_ohm,x_ohm,load_kw,load_kvar
            0,1,0.4,0.03,0.0075,0,0
            1,2,0.4,0.02,0.005,0,0
            2,3,0.4,0.02,0.005,0,0
            """);
        await home.RunAsync(mechanism, """
            series { price.daily = [-40, -30, -150, -80], sun.daily = [0.7, 0.8, 0.9, 1] }
            grid { feeder = cable.csv, line-max-amps = 25, buy-per-mwh = price, sell-per-mwh = price }
            grid.sops.link { buses = [1, 2], rating-kva = 10 }
            microgrids.home { buses = [2], loads = null, solar.roof { rating-kw = 25, profile = sun } }
            microgrids.farm { buses = [3], solar.roof { rating-kw = 20, profile = sun } }
            """);

        Assert.Equal(0, home.Figure("windows", "not-converged") + home.Figure("overload_steps"));
        Assert.All(home.Rows("grid"), row => Assert.Equal(-Math.Sqrt(3) * 0.4 * 25, row.Number("import_kw"), 0.05));
    }

    // A cycle earns 140 × 0.9 − 100 for each MWh drawn. Counting its loss at the price of curtailment would cost twice that.
    [Theory]
    [InlineData("stackelberg")]
    [InlineData("community")]
    [InlineData("central")]
    public async Task A_small_fee_is_no_limit_and_keeps_no_battery_from_cycling(string mechanism)
    {
        await home.RunAsync(mechanism, """
            series.price.daily = [100, 100, 140, 140]
            grid { buy-per-mwh = price, tariff.import-fee-per-mwh = 1 }
            market.stackelberg.price-band = 0.01
            microgrids.home.storage.battery { capacity-kwh = 100, power-kw = 50, efficiency = 0.95, wear-per-mwh = 0 }
            """);

        Assert.InRange(6 * home.Kw("battery")[2..].Sum(), 30, 50);
    }

    [Theory]
    [MemberData(nameof(MarketsAndModes))]
    public async Task Later_windows_keep_what_redispatch_ordered(string mechanism, string mode)
    {
        await home.RunAsync(mechanism, Van + "series.price.daily = [150, 50, 300, 100]", $"horizon.mode={mode}");

        Assert.Equal((0.6 * 600) + (0.15 * (150 + 50)), home.Figure("system_cost"), 0.2);
        Assert.Equal(0, home.Figure("charging_lacked_kwh"), 0.1);
    }

    [Theory]
    [InlineData("day-ahead")]
    [InlineData("pre-schedule")]
    [InlineData("two-timescale")]
    public async Task Whoever_is_moved_pays_what_its_own_plan_would_have_cost(string mode)
    {
        await home.RunAsync("community", Van + "series.price.daily = [50, 150, 300, 100]", $"horizon.mode={mode}");

        Assert.Equal((0.6 * 600) + (0.3 * 50), home.Figure("parties", "home", "cost"), 0.1);
        Assert.Equal(0.15 * (150 - 50), home.Figure("redispatch_cost"), 0.1);
    }

    [Theory]
    [MemberData(nameof(MarketsAndHindsight))]
    public async Task Load_that_can_never_be_made_up_is_shed(string mechanism)
    {
        // At the auction's own tolerance of 0.1 kW, each step may shed 1.8 too much.
        await home.RunAsync(
            mechanism, ThinLine + "microgrids.home.flexible-loads.chores.share = 0.2", "market.least-cost.tolerance-kw=0.02");

        Assert.Equal(216 + (240 * 3), home.Figure("system_cost"), 2.0);
    }

    // Its 100 kWh save as much shedding, and are charged at the end at the buy price.
    [Theory]
    [MemberData(nameof(MarketsAndModes))]
    public async Task A_battery_is_emptied_before_load_is_shed(string mechanism, string mode)
    {
        await home.RunAsync(
            mechanism,
            ThinLine + "microgrids.home.storage.battery { capacity-kwh = 100, power-kw = 50, efficiency = 1, initial-soc = 1 }",
            $"horizon.mode={mode}");

        Assert.Equal(216 + (140 * 3) + 10, home.Figure("system_cost"), 2.0);
    }

    // The home is cut off and lives on its engine. On the grid, the barn's sun just covers its load, at any price from 40 to 100.
    [Theory]
    [InlineData(60)]
    [InlineData(200)]
    public async Task What_is_marginal_in_a_part_that_is_cut_off_sets_no_price_on_the_grid(int engineKw)
    {
        home.Write("two.csv", "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n1,2,10,0.001,0.001,0,0\n1,3,10,0,0.001,0,0\n");

        await home.RunAsync("central", $$"""
            grid.feeder = two.csv
            microgrids.home { buses = [2], generators.engine { max-kw = {{engineKw}}, cost-per-mwh = 250, grid-forming = true } }
            microgrids.barn { buses = [3], loads.fans.peak-kw = 10, solar.roof { rating-kw = 10, profile = 1 } }
            events.fault { from = "2024-06-04T00:00", to = "2024-06-05T00:00", announced = true, set.grid.open-lines = ["1-2"] }
            """);

        Assert.Contains(home.Rows("warnings"), row => row["message"].Contains("range of prices clears", StringComparison.Ordinal));
    }

    [Theory]
    [MemberData(nameof(MarketsAndHindsight))]
    public async Task Only_the_buses_behind_a_limit_are_shed(string mechanism)
    {
        home.Write("fork.csv",
            "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar,rating_kva\n1,2,10,0.001,0.001,0,0,90\n1,3,10,0.001,0.001,0,0,5000\n");

        await home.RunAsync(mechanism, """
            grid { feeder = fork.csv, enforce-ratings = true }
            microgrids.home { buses = [2, 3], loads.house.bus = 2, loads.hall { bus = 3, peak-kw = 900 } }
            """);

        Assert.Equal(240, home.Figure("shed_kwh"), 1.0);
    }

    // The engine's 20 spare kW of the first three steps fill the battery for the last, in which 60 kW are missing.
    [Theory]
    [MemberData(nameof(MarketsAndHindsight))]
    public async Task An_island_s_cost_does_not_follow_the_grid_s_prices(string mechanism)
    {
        await home.RunAsync(mechanism, """
            series { use.daily = [1, 1, 1, 1.8], price.daily = [400, 10, 400, 10] }
            grid { islanded = true, buy-per-mwh = price, sell-per-mwh = 5 }
            microgrids.home.loads.house.profile = use
            microgrids.plant {
              generators.engine { max-kw = 120, cost-per-mwh = 150 }
              storage.battery { capacity-kwh = 1000, power-kw = 100, efficiency = 1, initial-soc = 0 }
            }
            """);

        Assert.Equal(2.88 * 150, home.Figure("system_cost"), 2.0);
    }

    [Theory]
    [InlineData("stochastic-bidding")]
    [InlineData("no-trade")]
    public async Task Neighbours_that_cancel_cost_the_system_nothing(string mechanism)
    {
        await home.RunAsync(mechanism, "microgrids.farm.wind.turbine { rating-kw = 100, profile = 1 }");

        Assert.Equal(0, home.Figure("system_cost"), 0.01);
        Assert.Equal(2.4 * (100 - 40), home.Figure("net_cost"), 0.01);
    }

    [Theory]
    [InlineData("central")]
    [InlineData("community")]
    public async Task The_tap_moves_before_load_is_shed_for_a_surge_that_nobody_foresaw(string mechanism)
    {
        home.Write("weak.csv", "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n1,2,10,50,0.001,0,0\n");
        WriteSurprise("use.csv", usual: 0.5, atNoon: 1);

        await home.RunAsync(mechanism, """
            series.use { file = use.csv, column = actual, forecast-column = forecast }
            grid { feeder = weak.csv, voltage-pu.min = 0.96, oltc { taps-each-way = 5, step-pu = 0.01, cost-per-move = 5 } }
            microgrids.home { buses = [2], loads.house.profile = use }
            """);

        Assert.Equal((0, 0), (home.Figure("shed_kwh"), home.Figure("voltage_violation_steps")));
    }

    // A line of 300 ohm at 10 kV collapses beyond 83 kW. At 0.9 pu it carries 0.9 × 0.1 × 10² ÷ 300 MW.
    [Fact]
    public async Task Redispatch_sheds_the_load_under_which_the_voltage_would_collapse()
    {
        home.Write("weak.csv", "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n1,2,10,300,0.001,0,0\n");
        WriteSurprise("use.csv", usual: 0.2, atNoon: 1);

        await home.RunAsync("community", """
            series.use { file = use.csv, column = actual, forecast-column = forecast }
            grid { feeder = weak.csv, voltage-pu.min = 0.9 }
            microgrids.home { buses = [2], loads.house.profile = use }
            """);

        Assert.Equal(6 * (100 - 30), home.Figure("shed_kwh"), 1.0);
    }

    [Fact]
    public async Task A_rating_that_is_not_enforced_is_reported_and_opens_no_redispatch()
    {
        home.Write("rated.csv", "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar,rating_kva\n1,2,10,0.001,0.001,0,0,50\n");

        await home.RunAsync("community", "grid { feeder = rated.csv, line-max-kw = 500 }\nmicrogrids.home.buses = [2]");

        Assert.Equal(4, home.Figure("overload_steps"));
        Assert.Equal(["pre"], home.Rows("windows").Select(row => row["stage"]));
    }

    // With 300 kWh the van fills the line in both cheap steps, so any price from 150 to 300 clears. With 200 the step at 150 has room.
    [Theory]
    [InlineData("central", 300, true)]
    [InlineData("lmp-auction", 300, true)]
    [InlineData("central", 200, false)]
    [InlineData("lmp-auction", 200, false)]
    public async Task A_price_that_is_one_of_a_range_comes_with_a_warning(string mechanism, int kwh, bool warns)
    {
        await home.RunAsync(mechanism, Van + "series.price.daily = [150, 50, 300, 100]", $"microgrids.home.vehicles.van.energy-kwh={kwh}");

        Assert.Equal(warns, File.ReadAllText(Path.Combine(home.Folder, "warnings.csv")).Contains("a whole range of prices clears behind"));
    }

    // The price of 1,000 is not in the forecast, so the empty battery is not filled for it.
    [Fact]
    public async Task A_recorded_forecast_hides_what_it_did_not_foresee()
    {
        WriteSurprise("price.csv", usual: 100, atNoon: 1000);

        await home.RunAsync("central", """
            series.price { file = price.csv, column = actual, forecast-column = forecast }
            grid.buy-per-mwh = price
            microgrids.home.storage.battery { capacity-kwh = 600, power-kw = 100, initial-soc = 0 }
            """, "horizon.mode=two-timescale");

        Assert.Equal(0.6 * 1300, home.Figure("net_cost"), 0.1);
    }

    // The outage keeps the car from its first 60 kWh. It then draws them at once, for which the line has room only if the battery helps.
    [Fact]
    public async Task A_plan_foresees_what_an_unsteered_car_draws_after_an_outage()
    {
        await home.RunAsync("central", """
            grid { feeder = line.csv, line-max-kw = 105 }
            events.fault { from = "2024-06-04T06:00", to = "2024-06-04T12:00", announced = true }
            events.fault.set.microgrids.home.vehicles.car.in-service = false
            microgrids.home {
              buses = [2]
              vehicles.car { charger-kw = 10, arrive = "6:00", leave = "18:00", energy-kwh = 60, control = at-once }
              storage.battery { capacity-kwh = 100, power-kw = 50, efficiency = 1, initial-soc = 0, wear-per-mwh = 5 }
            }
            """);

        Assert.Equal(-10, home.Kw("car")[2], 0.01);
        Assert.Equal(5, home.Kw("battery")[2], 0.01);
    }

    private void WriteSurprise(string file, double usual, double atNoon) => home.Write(file, "time,actual,forecast\n" + string.Concat(
        Enumerable.Range(0, 4).Select(step => $"2024-06-04T{6 * step:00}:00Z,{(step == 2 ? atNoon : usual)},{usual}\n")));
}
