using Microgrids.Domain.Assets;

namespace Microgrids.Host.Tests.Scenarios;

/// <summary>The keys of vehicles, heat pumps, tariffs and look-ahead. The run is Tuesday, 4 June 2024, in steps of 15 minutes.</summary>
public sealed class ElectrificationSettingsTests : IDisposable
{
    private const string Car = """
        microgrids.east.vehicles.car { bus = 2, charger-kw = 10, arrive = "17:30", leave = "7:00", energy-kwh = 20 }

        """;

    private const string Park = """
        microgrids.east.vehicles.park { bus = 2, charger-kw = 10 }
        microgrids.east.vehicles.park.sessions { file = park.csv, arrival-column = from, departure-column = to, energy-column = kwh }

        """;

    private const string Pump = """
        microgrids.east.heat-pumps.pump { bus = 2, power-kw = 3, cop = 3, outdoor-c = 0 }
        microgrids.east.heat-pumps.pump.building { loss-kw-per-k = 0.3, capacity-kwh-per-k = 9, min-c = 20, max-c = 22 }

        """;

    private readonly ScenarioFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("", null)]
    [InlineData("grid.tariff.import-fee-per-mwh = 50", null)]
    [InlineData("grid.tariff.peak-per-kw = 5", 36 * 60)]
    [InlineData(Car, 36 * 60)]
    [InlineData(Pump, 36 * 60)]
    [InlineData(Car + "horizon.look-ahead-hours = 12", 12 * 60)]
    public void Plans_look_ahead_where_something_ties_the_days_together(string added, int? minutes) =>
        Assert.Equal(minutes, folder.Load(added).Scenario.Horizon.LookAheadMinutes);

    [Theory]
    [InlineData("tue", 1)]
    [InlineData("[Monday, wed]", 0)]
    [InlineData("sat-tue", 1)]
    [InlineData("wed-mon", 0)]
    [InlineData("[2]", 1)]
    public void A_routine_holds_on_its_days(string days, int stays) =>
        Assert.Equal(Enumerable.Repeat(new Stay(70, 96 + 28, 20), stays), StaysIn(Car + $"microgrids.east.vehicles.car.days = {days}"));

    [Theory]
    [InlineData("from,to,kwh\n2024-06-04 06:00,2024-06-04 07:30,4.5\n")]
    [InlineData("from;to;kwh\n04.06.2024 06:00;04.06.2024 07:30;4,5\n03.06.2024 23:00;04.06.2024 09:00;1\n")]
    [InlineData("kwh,to,from\n4.5,2024-06-04T05:30:00Z,2024-06-04T04:00:00Z\n7,2024-06-04 10:00,2024-06-04 10:00\n")]
    [InlineData("from,to,kwh\n6/4/2024 6:00 AM,6/4/2024 7:30 AM,4.5\n6/13/2024 6:00 AM,6/13/2024 7:30 AM,1\n")]
    public void Sessions_count_that_begin_within_the_run_and_have_a_length(string table)
    {
        folder.Write("park.csv", table);

        Assert.Equal([new Stay(24, 30, 4.5)], StaysIn(Park));
    }

    [Theory]
    [InlineData("2024-06-04 09:00,2024-06-04 08:00,5", "park.csv:3: the session from 2024-06-04 09:00 ends before it begins")]
    [InlineData("2024-06-04 09:00,NA,5", "park.csv:3: the session from 2024-06-04 09:00 has nothing under to")]
    [InlineData("2024-06-04 09:00,2024-06-04 10:00,12", "more than the charger can give during the stay, and 2 kWh are cut")]
    public void A_doubtful_session_is_named(string row, string warning)
    {
        folder.Write("park.csv", $"from,to,kwh\n2024-06-04 06:00,2024-06-04 07:30,4.5\n{row}\n");

        Assert.Contains(warning, Assert.Single(folder.Load(Park).Warnings), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("2024-06-04,2024-06-04 10:00,5", "is no date with a time")]
    [InlineData("2024-06-04 09:00,2024-06-04 10:00,much", "is not a number")]
    public void A_session_that_cannot_be_read_is_refused_by_its_line(string row, string problem)
    {
        folder.Write("park.csv", $"from,to,kwh\n{row}\n2024-06-04 06:00,2024-06-04 07:30,4.5\n");

        Assert.Matches($"park.csv:2: .*{problem}", Assert.Single(folder.Problems(Park)));
    }

    [Fact]
    public void A_pump_that_is_too_small_for_its_building_is_named()
    {
        Assert.Empty(folder.Load(Pump).Warnings);
        Assert.StartsWith(
            "microgrids.east.heat-pumps.pump is too small for its building: on 2024-06-04 it needs 2 kW",
            Assert.Single(folder.Load(Pump, "microgrids.east.heat-pumps.pump.power-kw=1.5").Warnings));
    }

    [Theory]
    [InlineData(Car, "microgrids.east.vehicles.car.arrive=25:00", "must be a time of the clock")]
    [InlineData(Car, "microgrids.east.vehicles.car.days=holiday", "must be a day of the week")]
    [InlineData(Car, "microgrids.east.vehicles.car.leave=null", "leave: is missing")]
    [InlineData(Car, "horizon.look-ahead-hours=0.5", "a pre-step, which a plan must last")]
    [InlineData("horizon.mode = day-ahead", "horizon.look-ahead-hours=12", "a day, which a plan must last")]
    [InlineData(Pump, "microgrids.east.heat-pumps.pump.cop=0", "must be above 0")]
    [InlineData(Pump, "microgrids.east.heat-pumps.pump.outdoor-c=273", "degrees Celsius")]
    [InlineData(Pump, "microgrids.east.heat-pumps.pump.heat-kw=5", "needs either building or heat-kw")]
    [InlineData(Pump, "microgrids.east.heat-pumps.pump.building.initial-c=19", "must be from min-c to max-c")]
    [InlineData("", "grid.tariff.export-fee-per-mwh=-5", "pay to import and export at once")]
    public void A_wrong_key_is_refused_with_its_reason(string added, string setting, string problem) =>
        Assert.Contains(problem, Assert.Single(folder.Problems(added, setting)), StringComparison.Ordinal);

    private Stay[] StaysIn(string added) =>
        [.. folder.Load(added).Scenario.Microgrids[0].All<Charger>().SelectMany(charger => charger.Stays)];
}
