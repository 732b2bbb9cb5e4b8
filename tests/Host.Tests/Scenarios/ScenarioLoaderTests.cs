using System.Text;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;
using Microgrids.Host.Commands;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Tests.Importers;

namespace Microgrids.Host.Tests.Scenarios;

public sealed class ScenarioLoaderTests : IDisposable
{
    private const string EveryKind = """
        series.price { forecast-column = forecast, normalise = peak, scale = 400, bounds.up = 0.1 }
        grid.bus-load-profiles { "3-4" = sun }
        grid.oltc { taps-each-way = 2, step-pu = 0.01 }
        grid.sops.tie { buses = [2, 4], rating-kva = 100, max-kvar = 20 }
        microgrids.east.flexible-loads.pumps { share = 0.1, buses = [3], hours = ["22:30-6"] }
        microgrids."=far, <away>" { feeder = feeder.csv, at-bus = 4, line-max-kw = 70,
            generators.g { bus = 2, max-kw = 5, cost-per-mwh = 9 } }
        microgrids.flat { loads.home { peak-kw = 3, power-factor = 0.8 }, wind.mill { rating-kw = 2, profile = 0.5, power-factor = -0.6 } }
        market.mechanism = central

        """;

    private readonly ScenarioFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData(
        "microgrids.eest.storage.ess.power-kw=5", "--set: microgrids.eest: the scenario has no eest, so this adds one; did you mean east?")]
    [InlineData("microgrids.east.storage.es.power-kw=5",
        "--set: microgrids.east.storage.es: the scenario has no es, so this adds one; did you mean ess?")]
    public void A_mistyped_id_on_the_command_line_gets_a_suggestion(string setting, string expected) =>
        Assert.Equal([expected], folder.Problems("", setting));

    [Theory]
    [InlineData("microgrids.eest.max-exchange-kw=5", "did you mean east?")]
    [InlineData("templates.sise=5", "did you mean size?")]
    public void A_mistyped_id_that_breaks_nothing_gets_a_warning(string setting, string expected) =>
        Assert.EndsWith(expected, Assert.Single(folder.Load("templates.size = 3", setting).Warnings));

    [Fact]
    public void A_feeder_s_loads_go_to_their_owners_with_their_own_profiles()
    {
        var scenario = folder.Load(EveryKind).Scenario;
        Assert.Equal(
            [new FeederLoad(1, 20, 2, Profile.Of(1)), new FeederLoad(2, 30, 3, Profile.Named("sun"))], scenario.Microgrids[1].FeederLoads);
        Assert.Equal([new FeederLoad(3, 40, 4, Profile.Named("sun"))], scenario.Grid.Loads);
    }

    [Fact]
    public void Microgrids_outside_the_feeder_hang_from_one_bus_of_it()
    {
        var microgrids = folder.Load(EveryKind).Scenario.Microgrids;
        Assert.Equal(["=far, <away>", "east", "flat"], microgrids.Select(microgrid => microgrid.Id));
        var (far, flat) = (microgrids[0].Own!, microgrids[2].Own!);
        Assert.Equal((3, 4, 0.9, 70), (far.AtBus, far.Feeder.Buses.Length, far.Limits.MinVoltagePu, far.Limits.LineMaxKw));
        Assert.Equal((0, 1), (flat.AtBus, flat.Feeder.Buses.Length));
    }

    [Fact]
    public void Power_factors_and_clock_spans_become_numbers()
    {
        var microgrids = folder.Load(EveryKind).Scenario.Microgrids;
        Assert.Equal(0.75, microgrids[2].Loads[0].KvarPerKw, 12);
        Assert.Equal(-4.0 / 3, microgrids[2].All<Renewable>()[0].KvarPerKw, 12);
        Assert.Equal([new ClockSpan(22.5, 6)], microgrids[1].All<FlexibleLoad>()[0].Hours);
    }

    [Fact]
    public void A_series_and_its_forecast_are_normalised_to_the_peak_of_the_whole_file()
    {
        var price = folder.Load(EveryKind).Scenario.Series[0];
        Assert.Equal((96, 100, 200, 110), (price.Actual.Length, price.Actual[47], price.Actual[48], price.RecordedForecast[0]));
    }

    [Fact]
    public void A_reload_needs_no_disk_and_gives_the_same_scenario()
    {
        LoadedScenario loaded;
        using (var other = new ScenarioFolder())
            loaded = other.Load(EveryKind);
        Assert.Equal(folder.Load(EveryKind).Json, loaded.Json);
        Assert.Equal(loaded.Json, ScenarioLoader.Reload(loaded.Json, loaded.Files, []).Json);
        var changed = ScenarioLoader.Reload(loaded.Json, loaded.Files, ["microgrids.east.storage.ess.efficiency=0.5", "grid.sops=null"])
            .Scenario;
        Assert.Equal((0.5, 0), (changed.Microgrids[1].All<Storage>()[0].ChargeEfficiency, changed.Grid.Sops.Length));
    }

    [Fact]
    public void Files_of_the_same_name_stay_apart()
    {
        folder.Write("old/prices.csv", "time,price\n2024-06-04,7\n2024-06-05,8\n");
        var loaded = folder.Load("series.old { file = old/prices.csv, column = price }");
        Assert.Equal([7, 50, 0], ScenarioLoader.Reload(loaded.Json, loaded.Files, []).Scenario.Series.Select(series => series.Actual[0]));
    }

    [Fact]
    public void All_mistakes_are_reported_at_once() => Assert.Equal(
        [
            "town.conf:10: microgrids.east.storage.ess.bus: the feeder has no bus 61 (it has 1-4)",
            "town.conf:11: grid.line-max-kv: unknown key; did you mean line-max-kw?",
            "town.conf:12: grid.load-profile: there is no series \"son\"; did you mean sun?",
            "town.conf:13: time.zone: \"Berlin\" is no time zone; did you mean Europe/Berlin?",
        ],
        folder.Problems("microgrids.east.storage.ess.bus = 61\ngrid.line-max-kv = 5\ngrid.load-profile = son\ntime.zone = Berlin"));

    [Theory]
    [InlineData("market.mechanism=stackleberg", "did you mean stackelberg?")]
    [InlineData("market.passive.markup=much", "market.passive.markup: must be a plain number, not \"much\"")]
    [InlineData("time.start=4.6.2024", "written like 2024-06-04")]
    [InlineData("time.days=3", "prices.csv:4: the series ends at 2024-06-05T12:00:00+02:00")]
    [InlineData("horizon.real-time-step-minutes=45", "must be a multiple of real-time-step-minutes (45), not 60")]
    [InlineData("series.price.file=null", "series.price: needs either file and column, or daily")]
    [InlineData("series.sun.bounds.down=-0.1", "must be a share from 0 to 1, not -0.1")]
    [InlineData("grid.oltc=5", "grid.oltc: must be an object in { }, not 5")]
    [InlineData("grid.voltage-pu.min=1.2", "must be below max (1.1)")]
    [InlineData("grid.sops.s={buses=[2, 2], rating-kva=1}", "must be two different buses")]
    [InlineData("grid.sops.s={buses=[2, 3], rating-kva=1, min-kvar=5}", "min-kvar: must be 0 or less")]
    [InlineData("microgrids.west.buses=3-4", "microgrids.west.buses: bus 3 belongs to east already")]
    [InlineData("microgrids.operator={}", "operator is the name of another party")]
    [InlineData("microgrids.east.solar.roof.bus=4", "bus 4 is not one of this microgrid's (it has 2-3)")]
    [InlineData("microgrids.east.storage.ess.cost-per-mw2h=-1", "so that the cost is convex")]
    [InlineData("microgrids.east.storage.ess.efficiency=95", "must be a share above 0 and up to 1, not 95")]
    [InlineData("microgrids.east.flexible-loads.f={}", "needs either share or power-kw")]
    public void A_wrong_value_gets_one_message(string setting, string expected) =>
        Assert.Contains(expected, Assert.Single(folder.Problems("", setting)));

    [Fact]
    public void A_feeder_of_its_own_needs_a_bus_to_hang_from() =>
        Assert.Equal(["town.conf:10: microgrids.far.at-bus: is missing"], folder.Problems("microgrids.far.feeder = feeder.csv"));

    [Theory]
    [InlineData("series.price.scale=0.001", "looks like a price per kWh")]
    [InlineData("grid.sell-per-mwh=101", "grid.sell-per-mwh is always above grid.buy-per-mwh")]
    [InlineData("series.sun.scale=800", "series.sun reaches 800")]
    [InlineData("microgrids.east.storage.es=null", "there is no microgrids.east.storage.es to remove; did you mean ess?")]
    public void A_likely_slip_gets_a_warning(string setting, string expected) =>
        Assert.Contains(expected, Assert.Single(folder.Load("", setting).Warnings));

    [Fact]
    public void A_sell_price_that_is_only_at_times_above_the_buy_price_gets_none() =>
        Assert.Empty(folder.Load("", "grid.sell-per-mwh=99").Warnings);

    // The run's dearest price is 100 times the scale.
    [Theory]
    [InlineData("series.price.scale=15", 3000)]
    [InlineData("series.price.scale=20", 4000)]
    [InlineData("grid.buy-per-mwh=1600", 3200)]
    public void Shedding_costs_3000_or_twice_the_dearest_buy_price(string setting, double expectedPerMwh) =>
        Assert.Equal(expectedPerMwh, folder.Load("", setting).Scenario.Grid.LastResorts.ShedPerMwh);

    [Fact]
    public void Check_shows_each_series_range() =>
        Assert.Contains(
            ["price", "50", "75", "100", "perfect"], CheckCommand.Describe(folder.Load())
            .Select(line => line.Split(' ', StringSplitOptions.RemoveEmptyEntries)));

    [Fact]
    public void Ten_thousand_microgrids_are_read() => Assert.Equal(
        10_001, folder.Load(string.Concat(Enumerable.Range(0, 10_000).Select(id => $"microgrids.m{id}.loads.home.peak-kw = 1\n")))
            .Scenario.Microgrids.Length);

    [Fact]
    public void A_damaged_scenario_is_read_or_refused()
    {
        var text =
            ScenarioFolder.Town + EveryKind + "templates.t { a = [1] }\nseries.copy = ${series.sun} { daily = ${templates.t.a} [2] }";
        var path = folder.Write("town.conf", "");
        Mutations.AreReadOrRefused(Encoding.UTF8.GetBytes(text), bytes =>
        {
            File.WriteAllBytes(path, bytes);
            var loaded = ScenarioLoader.Load(path, []);
            // What was accepted once must be accepted again from its journal.
            Assert.Null(Record.Exception(() => Assert.Equal(loaded.Json, ScenarioLoader.Reload(loaded.Json, loaded.Files, []).Json)));
        });
    }
}
