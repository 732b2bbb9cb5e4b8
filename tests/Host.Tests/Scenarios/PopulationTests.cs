using System.Text.Json;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Host.Commands;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Tests.Importers;

namespace Microgrids.Host.Tests.Scenarios;

public sealed class PopulationTests : IDisposable
{
    private const string Time = "time { start = 2016-01-05, zone = Europe/Berlin }\ngrid.buy-per-mwh = 100\n";
    private const string OnSimBench = "grid.feeder = grid\npopulation.from = feeder\n";
    private const string FromTable = "population.from = homes.csv\n";
    private readonly ScenarioFolder folder = new();

    public PopulationTests()
    {
        foreach (var (name, text) in SimBenchGrid.Tables())
            folder.Write($"grid/{name}.csv", text);
    }

    [Fact]
    public void Each_bus_with_a_device_becomes_a_microgrid_that_owns_its_plants_and_batteries()
    {
        var scenario = Load(OnSimBench).Scenario;
        Assert.Equal(["MV 1", "MV 2"], scenario.Microgrids.Select(microgrid => microgrid.Id));
        var (home, mill) = (scenario.Microgrids[0], Assert.Single(scenario.Microgrids[1].All<Renewable>()));
        Assert.Equal((AssetKind.Wind, 2000, 0.75), (mill.Kind, mill.RatingKw, FirstValue(scenario, mill.Profile.Series)));
        Assert.Equal(0.25, FirstValue(scenario, Assert.Single(home.All<Renewable>()).Profile.Series));
        Assert.True(home.All<Storage>() is [{ Id: "Cellar", CapacityKwh: 20, PowerKw: 10, ChargeEfficiency: 0.9, InitialSoc: 0.25 }]);
        Assert.Equal((100 * 5, 50 * 0.5), FirstDraw(scenario, home.FeederLoads));
        Assert.Empty(scenario.Grid.Loads);
    }

    [Theory]
    [InlineData("Notes", "the column \"Notes\" is taken for remarks")]
    [InlineData("Street and number", "the column \"Street and number\" is taken for remarks")]
    [InlineData("", "column 3 is taken for remarks")]
    public void A_column_of_remarks_is_passed_over_with_a_warning(string header, string warning)
    {
        folder.Write("homes.csv", $"id,loads.house.peak-kw,{header}\nfarm,4,moved in last year\nmill,2,\nbarn,,not in use yet\n");
        var loaded = Load(FromTable);
        Assert.Equal(["barn", "farm", "mill"], loaded.Scenario.Microgrids.Select(microgrid => microgrid.Id));
        Assert.Contains(warning, Assert.Single(loaded.Warnings));
    }

    [Theory]
    [InlineData("ownr", "town", "did you mean owner?")]
    [InlineData("peak", "4", "unknown key")]
    public void A_mistyped_key_or_a_column_of_numbers_is_no_remark(string header, string cell, string problem)
    {
        folder.Write("homes.csv", $"id,loads.house.peak-kw,{header}\nfarm,4,{cell}\n");
        Assert.Contains(problem, Assert.Throws<InputException>(() => Load(FromTable)).Message);
    }

    [Theory]
    [InlineData(2024, "file = prices.csv, column = price", true)]
    [InlineData(2016, "file = prices.csv, column = price", false)]
    [InlineData(2024, "daily = [90, 110]", false)]
    public void The_feeder_s_sun_gets_a_warning_beside_the_prices_of_another_year(int year, string series, bool warns)
    {
        folder.Write("prices.csv", $"time,price\n{year}-01-10 00:00,90\n{year}-01-10 12:00,110\n");
        var loaded = Load(OnSimBench + $"time.start = {year}-01-10\nseries.price {{ {series} }}\ngrid.buy-per-mwh = price");
        Assert.Equal(warns, loaded.Warnings.Any(line => line.Contains("sun and wind of 2016, but series.price has the prices of 2024")));
    }

    [Fact]
    public void Without_a_population_plants_and_batteries_follow_their_profiles_as_the_operators_loads()
    {
        var scenario = Load("grid.feeder = grid").Scenario;
        Assert.Equal(((100 * 5) - (40 * 0.25) - (2000 * 0.75) + 10, 25), FirstDraw(scenario, scenario.Grid.Loads));
    }

    [Theory]
    [InlineData("2024-01-08", 11)]
    [InlineData("2021-01-08", 8)]
    [InlineData("2023-01-01", 3)]
    public void In_another_year_a_day_follows_a_nearby_one_of_the_same_weekday(string start, int dayOfJanuary2016) =>
        Assert.Equal(dayOfJanuary2016, FirstValue(Load(OnSimBench, $"time.start={start}").Scenario, "load/H0_pload"));

    [Fact]
    public void A_day_that_the_files_profiles_lack_is_refused() =>
        Assert.Contains("Profile.csv has no row for 2016-02-01T00:00", Problems(OnSimBench, "time.start=2016-02-01")[0]);

    [Fact]
    public void A_gap_in_a_files_profile_is_refused_with_the_series_that_replaces_it()
    {
        folder.Write("grid/LoadProfile.csv", SimBenchGrid.Tables()["LoadProfile"].Replace(" 03:00;0.5;5\n", " 03:00;0.5;\n"));

        Assert.EndsWith(
            "to 2016-01-05T04:00:00+01:00; write the missing values into the file, "
            + "or replace the profile by defining series.\"load/H0_pload\"",
            Assert.Single(Problems(OnSimBench)));
        Assert.Equal(7, FirstValue(Load(OnSimBench + "series.\"load/H0_pload\".daily = [7]").Scenario, "load/H0_pload"));
    }

    [Fact]
    public void A_skipped_time_in_a_files_profile_does_not_advise_a_zone_that_cannot_be_set()
    {
        folder.Write("grid/StorageProfile.csv", SimBenchGrid.Tables()["StorageProfile"] + "27.03.2016 02:00;1\n");

        Assert.EndsWith("always in that zone, so correct the time or delete its values", Assert.Single(Problems("grid.feeder = grid")));
    }

    [Fact]
    public void The_written_out_scenario_is_the_same_scenario()
    {
        var loaded = Load(OnSimBench + "population.equip.a { share = 0.5, with.loads.sauna.peak-kw = 9 }");
        var again = ScenarioLoader.Reload(loaded.Json, loaded.Files, []);
        Assert.True(Codec.Same(loaded.Scenario, again.Scenario));
        Assert.Equal(loaded.Json, again.Json);
    }

    [Fact]
    public void A_pandapower_network_brings_SimBenchs_profiles_and_its_buses_names()
    {
        // The times are 5 and 6 January 2016, as pandas writes them.
        var profiles = JsonSerializer.Serialize(
            """{"columns":["time","PV1"],"index":[0,1],"data":[[1451952000000,0.5],[1452038400000,0]]}""");
        var file = PandapowerTests.File(
            "bus|name,vn_kv,in_service|'Town hall',10,true", "sgen|bus,p_mw,q_mvar,profile,in_service|0,0.1,0,'PV1',true");
        folder.Write("net.json", PandapowerTests.With(file, $"'profiles':{{'renewables':{{'_object':{profiles}}}}}").Text());
        var scenario = Load("grid.feeder = net.json\nmicrogrids.hall.buses = [\"Town hall\"]").Scenario;
        Assert.Equal((-50, 0), FirstDraw(scenario, scenario.Microgrids[0].FeederLoads));
    }

    [Fact]
    public void Plants_without_a_profile_follow_the_plant_profile_or_else_get_a_warning()
    {
        folder.Write("net.json",
            PandapowerTests.File("load|bus,p_mw,q_mvar,in_service|0,1,0,true", "sgen|bus,p_mw,q_mvar,in_service|0,0.5,0,true").Text());
        Assert.Contains(Load("grid.feeder = net.json").Warnings, warning =>
            warning.EndsWith("set grid.plant-profile", StringComparison.Ordinal));
        var loaded = Load("grid { feeder = net.json, plant-profile = 0.1 }");
        Assert.Equal((950, 0), FirstDraw(loaded.Scenario, loaded.Scenario.Grid.Loads));
        Assert.DoesNotContain(loaded.Warnings, warning => warning.Contains("plant-profile"));
    }

    [Fact]
    public void A_row_lies_over_what_all_share_and_under_what_is_listed()
    {
        folder.Write("homes.csv", "ID;Loads.house.Peak kW;owner\na;1,5;\nb;;co-op\nc;3;\nd;4;\nTotal;8,5;\n");
        var homes = Load(FromTable + "population.each.loads.house.peak-kw = 2\nmicrogrids.c.loads.house.peak-kw = 7", "microgrids.d=null")
            .Scenario.Microgrids;
        Assert.Equal(
            [("a", 1.5, null), ("b", 2, "co-op"), ("c", 7, null)], homes.Select(home => (home.Id, home.Loads[0].PeakKw, home.Owner)));
    }

    [Theory]
    [InlineData("id,loads.a.peak-kw\nx,1\ny,-1\n", "homes.csv:3: microgrids.y.loads.a.peak-kw: must be 0 or more")]
    [InlineData("id,loads.a.peak-kw\nx,1\nx,2\n", "homes.csv:3: \"x\" under id stands in line 2 already")]
    [InlineData("id,loads.a.peak-kw\nx,1\n,2\n", "homes.csv:3: the cell under id is empty")]
    [InlineData("id,loads,loads.a.peak-kw\nx,1,1\n", "the columns \"loads\" and \"loads.a.peak-kw\" set the same key")]
    [InlineData(
        "id,max-exchang-kw\na,1\nb,1\nc,1\nd,1\n", "homes.csv:2: microgrids.a.max-exchang-kw: unknown key; did you mean max-exchange-kw?")]
    public void A_mistake_in_a_table_is_named_once_by_row_and_column(string table, string expected)
    {
        folder.Write("homes.csv", table);
        Assert.Contains(expected, Assert.Single(Problems(FromTable)));
    }

    [Fact]
    public void A_larger_share_keeps_the_owners_of_a_smaller_one_and_another_seed_draws_others()
    {
        const string Roofs = "population.equip.roofs.with.solar.roof { rating-kw = 5, profile = 1 }";
        WriteHomes(50);
        string[] Owners(double share, int seed) =>
        [
            .. Load(FromTable + Roofs, $"seed={seed}", $"population.equip.roofs.share={share}")
                .Scenario.Microgrids.Where(home => home.All<Renewable>().Length > 0).Select(home => home.Id),
        ];

        Assert.Equal((0, 10, 33), (Owners(0, 1).Length, Owners(0.2, 1).Length, Owners(0.655, 1).Length));
        Assert.Empty(Owners(0.2, 1).Except(Owners(0.655, 1)));
        Assert.NotEqual(Owners(0.2, 1), Owners(0.2, 2));
    }

    [Fact]
    public void A_population_that_multiplies_past_the_limit_on_values_is_refused()
    {
        WriteHomes(1000);
        var keys = string.Concat(Enumerable.Range(0, 6000).Select(load => $"population.each.loads.a{load}.peak-kw = 1\n"));
        Assert.Contains("the limit of 5,000,000 values", Assert.Single(Problems(FromTable + keys)));
    }

    [Fact]
    public void Check_sums_a_population_up()
    {
        WriteHomes(1000);
        Assert.Matches("^load kW +1000 +1 +500.5 +1000 +500500$", CheckCommand.Describe(Load(FromTable)).Last());
    }

    public void Dispose() => folder.Dispose();

    private static double FirstValue(Scenario scenario, string? series) => scenario.Series.Single(one => one.Name == series).Actual[0];

    private static (double Kw, double Kvar) FirstDraw(Scenario scenario, FeederLoad[] loads)
    {
        double Factor(FeederLoad load) => load.Profile.Series is { } name ? FirstValue(scenario, name) : load.Profile.Constant;
        return (Math.Round(loads.Sum(load => load.Kw * Factor(load)), 9), Math.Round(loads.Sum(load => load.Kvar * Factor(load)), 9));
    }

    private void WriteHomes(int count) =>
        folder.Write(
            "homes.csv", "id,loads.house.peak-kw\n" + string.Concat(Enumerable.Range(1, count).Select(home => $"home{home},{home}\n")));

    private LoadedScenario Load(string keys, params string[] overrides) =>
        ScenarioLoader.Load(folder.Write("town.conf", Time + keys), overrides);

    private IReadOnlyList<string> Problems(string keys, params string[] overrides) =>
        Assert.Throws<InputException>(() => Load(keys, overrides)).Problems;
}
