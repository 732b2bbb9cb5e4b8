using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>
/// Vehicles, heat pumps and tariffs. The four steps of a day cost 100, or with <see cref="Prices"/> 100, 50, 200 and 150.
/// </summary>
public sealed class ElectrificationTests : IDisposable
{
    private const string Prices = """
        series.price.daily = [100, 50, 200, 150]
        grid.buy-per-mwh = price

        """;

    private const string Car = Prices
        + """microgrids.home.vehicles.car { charger-kw = 10, arrive = "3:00", leave = "15:00", energy-kwh = 75 }""";

    private const string Park = Prices + """
        microgrids.home.vehicles.park {
          charger-kw = 10
          sessions { file = park.csv, arrival-column = from, departure-column = to, energy-column = kwh }
        }
        """;

    private const string House = Prices + """
        microgrids.home.heat-pumps.pump {
          power-kw = 10, outdoor-c = 5
          building { loss-kw-per-k = 0.5, capacity-kwh-per-k = 3, min-c = 20, max-c = 24, initial-c = 21 }
        }
        """;

    private const string Tank = Prices + "microgrids.home.heat-pumps.pump { power-kw = 10, cop = 3, heat-kw = 6, store-kwh = 72 }";
    private readonly Homestead home = new();

    public static TheoryData<string> SchedulingMarkets => [.. Homestead.SchedulingMarkets.Where(row => row.Data != "subgradient")];

    public void Dispose() => home.Dispose();

    [Theory]
    [MemberData(nameof(SchedulingMarkets))]
    public async Task A_car_charges_in_the_cheapest_hours_of_its_stay(string mechanism)
    {
        await home.RunAsync(mechanism, Car);

        // 60 kWh fit into the second step, and the other 15 into the first.
        AssertDraws("car", 2.5, 10, 0, 0);
        var session = Assert.Single(home.Rows("sessions"));
        Assert.Equal(("2024-06-04T03:00:00+00:00", "2024-06-04T15:00:00+00:00"), (session["arrival"], session["departure"]));
        Assert.Equal(75, session.Number("delivered_kwh"), 0.01);
    }

    [Theory]
    [InlineData("passive", "planned")]
    [InlineData("central", "at-once")]
    [InlineData("hindsight", "at-once")]
    [InlineData("stackelberg", "at-once")]
    [InlineData("reserve-bidding", "at-once")]
    public async Task A_car_that_charges_at_once_begins_in_the_minute_of_its_arrival(string mechanism, string control)
    {
        await home.RunAsync(mechanism, Car, $"microgrids.home.vehicles.car.control={control}");

        AssertDraws("car", 5, 7.5, 0, 0);
    }

    [Fact]
    public async Task A_car_gives_back_no_more_than_it_lends_and_pays_wear_on_that()
    {
        await home.RunAsync("central", Prices + """
            microgrids.home.vehicles.car {
              charger-kw = 10, arrive = "12:00", leave = "24:00", energy-kwh = 0
              discharge-kw = 10, lend-kwh = 30, round-trip-efficiency = 0.8, wear-per-mwh = 10
            }
            """);

        // It gives 24 kWh at 200, and draws 30 at 150.
        AssertDraws("car", 0, 0, -4, 5);
        Assert.Equal(0.24, home.Figure("parties", "home", "wear"), 0.001);
    }

    [Fact]
    public async Task What_a_car_lacks_behind_a_limit_costs_as_much_as_shed_load()
    {
        await home.RunAsync("central", Car, "microgrids.home.loads=null", "microgrids.home.max-exchange-kw=3");

        // The limit lets 18 kWh pass in each of three steps.
        Assert.Equal(75 - 54, home.Figure("charging_lacked_kwh"), 0.01);
        Assert.Equal(21 * 3, home.Figure("parties", "home", "shortfall"), 0.05);
        Assert.Equal(54, home.Rows("sessions")[0].Number("delivered_kwh"), 0.01);
        Assert.Contains(home.Rows("warnings"), row => row["message"].StartsWith("home: vehicle car lacked 2", StringComparison.Ordinal));
    }

    [Fact]
    public async Task A_stay_that_outlasts_the_run_needs_its_share_by_time()
    {
        await home.RunAsync("central", Car, "microgrids.home.vehicles.car.arrive=18:00", "microgrids.home.vehicles.car.leave=6:00");

        AssertDraws("car", 0, 0, 0, 37.5 / 6);
        Assert.Equal(37.5, home.Rows("sessions")[0].Number("asked_kwh"), 0.001);
    }

    [Fact]
    public async Task Each_session_gets_its_own_energy_though_a_pool_could_charge_more_cheaply()
    {
        home.Write("park.csv", "from,to,kwh\n2024-06-04 00:00,2024-06-04 18:00,6\n2024-06-04 12:00,2024-06-04 18:00,30\n");
        await home.RunAsync("central", Park, "microgrids.home.vehicles.park.sessions.known-ahead=true");

        AssertDraws("park", 0, 1, 5, 0);
        Assert.Equal([6, 30], home.Rows("sessions").Select(row => Math.Round(row.Number("delivered_kwh"), 2)));
    }

    [Theory]
    [InlineData("central", false, 0)]
    [InlineData("central", true, 5)]
    [InlineData("hindsight", false, 5)]
    public async Task A_battery_makes_ready_only_for_a_car_that_is_known(string mechanism, bool isKnownAhead, double chargingKw)
    {
        home.Write("park.csv", "from,to,kwh\n2024-06-04 12:00,2024-06-04 18:00,30\n");
        await home.RunAsync(
            mechanism,
            Park + "\nmicrogrids.home.storage.battery { capacity-kwh = 30, power-kw = 10, efficiency = 1, initial-soc = 0 }",
            "microgrids.home.storage.battery.wear-per-mwh=5",
            "microgrids.home.loads=null",
            $"microgrids.home.vehicles.park.sessions.known-ahead={(isKnownAhead ? "true" : "false")}");

        AssertDraws("battery", 0, chargingKw, -chargingKw, 0);
        AssertDraws("park", 0, 0, 5, 0);
    }

    [Theory]
    [MemberData(nameof(SchedulingMarkets))]
    public async Task A_heat_store_fills_in_the_cheapest_step(string mechanism)
    {
        await home.RunAsync(mechanism, Tank);

        // Each step takes 36 kWh of heat. The store begins and ends with 36, and is full after the second step.
        AssertDraws("pump", 0, 6, 0, 2);
    }

    [Theory]
    [InlineData("passive", "planned")]
    [InlineData("central", "thermostat")]
    [InlineData("hindsight", "thermostat")]
    public async Task A_thermostat_makes_up_the_buildings_loss_at_the_weathers_cop(string mechanism, string control)
    {
        await home.RunAsync(mechanism, House, $"microgrids.home.heat-pumps.pump.control={control}");

        // The loss is 0.5 × (21 − 5) kW, and a lift of 40 K gives a COP of 6.08 − 3.6 + 0.8.
        AssertDraws("pump", [.. Enumerable.Repeat(8 / 3.28, 4)]);
        Assert.Equal(21, home.Figure("min_indoor_c"), 0.001);
    }

    [Fact]
    public async Task Warm_weather_heats_a_building_by_its_time_constant_until_it_is_aired()
    {
        await home.RunAsync("central", House, "microgrids.home.heat-pumps.pump.outdoor-c=25");

        // The time constant is one step.
        Assert.Equal(
            [Math.Round(25 - (4 / Math.E), 3), 24, 24, 24], home.Rows("heating").Select(row => Math.Round(row.Number("indoor_c"), 3)));
        AssertDraws("pump", 0, 0, 0, 0);
        Assert.Equal(-9 / 4.48 * 40 / 1e3, home.Figure("left_over_cost"), 0.001);
    }

    [Fact]
    public async Task Heat_that_a_small_pump_cannot_give_is_missing()
    {
        await home.RunAsync("central", Tank, "microgrids.home.heat-pumps.pump.power-kw=1");

        // It gives 72 kWh and the store 36, of the 144 that are needed.
        Assert.Equal(36, home.Figure("missing_heat_kwh"), 0.01);
        AssertDraws("pump", 1, 1, 1, 1);
    }

    [Theory]
    [MemberData(nameof(SchedulingMarkets))]
    public async Task Microgrids_plan_for_a_fee_and_the_central_planners_only_settle_it(string mechanism)
    {
        await home.RunAsync(mechanism, Car + "\nseries.fee.daily = [0, 80, 0, 0], grid.tariff.import-fee-per-mwh = fee");

        var feeKw = mechanism is "central" or "hindsight" ? 10 : 7.5;
        AssertDraws("car", 12.5 - feeKw, feeKw, 0, 0);
        Assert.Equal((100 + feeKw) * 6 * 0.08, home.Paid("home", "operator", "network-fee"), 0.01);
        Assert.Equal((100 + feeKw) * 6 * 0.08, home.Figure("network_fees"), 0.01);
    }

    [Theory]
    [InlineData("no-trade", "day-ahead")]
    [InlineData("fixed-tariff", "two-timescale")]
    [InlineData("reserve-isolated", "pre-schedule")]
    public async Task A_peak_charge_flattens_the_import_and_falls_anew_each_month(string mechanism, string mode)
    {
        await home.RunAsync(
            mechanism, Car + "\nmicrogrids.home.tariff.peak-per-kw = 50", "time.start=2024-06-29", "time.days=3", $"horizon.mode={mode}",
            "microgrids.home.vehicles.car.energy-kwh=72", "horizon.look-ahead-hours=24");

        // The car spreads over three steps, and no load is shed although that would cost less than its peak.
        Assert.Equal(2 * 104 * 50, home.Paid("home", "operator", "peak-charge"), 0.5);
        Assert.Equal(0, home.Figure("shed_kwh"), 0.01);
    }

    [Fact]
    public async Task No_peak_charge_leaves_a_car_short()
    {
        await home.RunAsync("no-trade", """
            microgrids.home { tariff.peak-per-kw = 50, vehicles.car { charger-kw = 10, arrive = "6:00", leave = "12:00", energy-kwh = 30 } }
            """);

        Assert.Equal(0, home.Figure("charging_lacked_kwh"), 0.01);
        Assert.Equal(105 * 50, home.Figure("peak_charges"), 0.1);
    }

    // It stays for twelve hours, of which the run holds six, and takes all its 48 kWh at once.
    [Fact]
    public async Task A_car_that_outlasts_the_run_is_credited_what_it_got_beyond_its_share()
    {
        await home.RunAsync(
            "passive", """microgrids.home.vehicles.car { charger-kw = 10, arrive = "18:00", leave = "6:00", energy-kwh = 48 }""");

        Assert.Equal(-0.024 * 100, home.Figure("left_over_cost"), 0.01);
    }

    private void AssertDraws(string asset, params double[] kw) =>
        Assert.Equal(kw, home.Kw(asset).Select(injectedKw => -injectedKw), (expected, actual) => Math.Abs(expected - actual) < 0.01);
}
