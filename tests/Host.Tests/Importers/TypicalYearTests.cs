using Microgrids.Host.Importers.TimeSeries;
using Microgrids.Host.Tests.Scenarios;
using static Microgrids.Host.Tests.Importers.Counting;
using static Microgrids.Host.Tests.Importers.Samples;

namespace Microgrids.Host.Tests.Importers;

public class TypicalYearTests
{
    private const string Station = "700000,A FIELD,CO,-7.0,39.0,-105.0,1600|",
        Header = "Date (MM/DD/YYYY),Time (HH:MM),ETR (W/m^2),GHI (W/m^2)";

    [Theory]
    [InlineData(Station + Header, "UTC")]
    [InlineData(Station + "Our site|" + Header, "UTC")]
    [InlineData(Station + "DATE (MM/DD/YYYY),TIME (HH:MM),ETR (W/M^2),GHI (W/M^2)", "UTC")]
    [InlineData(Header, "America/Denver")]
    public void TMY3_stamps_the_ends_of_hours_in_its_station_s_standard_time(string top, string zone)
    {
        var readings = Read($"{top}|07/01/1991,01:00,0,1|07/01/1991,02:00,0,2|07/01/1991,03:00,0,-9900", "GHI", Laid(zone, 2025));
        AssertCounts("2025-07-01T07:00Z", 2, 60, readings[..2]);
        Assert.Equal(double.NaN, readings[2].Value);
    }

    [Fact]
    public void EPW_counts_hours_from_1_and_marks_gaps_by_column()
    {
        var table = "LOCATION,A town,SA,AUS,made up,900000,-35.0,138.5,9.5,40|DATA PERIODS,1,1,Data,Sunday,1/1,12/31|"
            + Lines(24, hour => $"1999,1,1,{hour},60,?9?9,{(hour == 2 ? 99.9 : 20)},5,50,101000,0,0,300,{hour}");
        AssertCounts("2024-12-31T14:30Z", 24, 60, Read(table, "Global Horizontal Radiation", Laid("UTC", 2025)));
        Assert.Equal([20, double.NaN], Read(table, "Dry Bulb", Laid("UTC", 2025))[..2].Select(reading => reading.Value));
    }

    [Fact]
    public void PVWatts_stamps_starts_in_standard_time_and_needs_a_year()
    {
        var table = "PVWatts Hourly PV Performance Data|Location,a town||Month,Day,Hour,v|"
            + $"{Lines(24, hour => $"7,1,{hour - 1},{hour}")}|Totals, , ,300";
        AssertCounts("2025-07-01T07:00Z", 24, 60, Read(table, "v", Laid("America/Denver", 2025)));
        Assert.Contains("holds a typical year; set year", Refusal(() => Read(table, "v", In("America/Denver"))));
    }

    [Fact]
    public void The_29th_of_February_repeats_the_28th()
    {
        var readings = Read("Month,Day,Hour,v|" + Lines(24, hour => $"2,28,{hour - 1},{hour}"), "v", Laid("UTC", 2024));
        AssertCounts("2024-02-28T00:00Z", 24, 60, readings[..24]);
        AssertCounts("2024-02-29T00:00Z", 24, 60, readings[24..]);
    }

    [Fact]
    public void A_scenario_filters_rows_and_lays_them_on_the_run_s_year()
    {
        using var folder = new ScenarioFolder();
        var rows = Lines(48, n => Lines(2, site => $"6,{3 + ((n - 1) / 24)},{(n - 1) % 24},site {site},{(site == 2 ? n : 0)}"));
        folder.Write("sites.csv", $"Month,Day,Hour,site,v|{rows}".Replace('|', '\n'));

        var loaded = folder.Load("""series.typical { file = sites.csv, column = v, where.site = "site 2" }""");

        // The run starts at 23:00 on 3 June in standard time, which is the 24th hour of the file.
        var actual = loaded.Scenario.Series.Single(series => series.Name == "typical").Actual;
        Assert.Equal((24, 47), (actual[0], actual[^1]));
    }

    private static SeriesFormat Laid(string zone, int year) => In(zone) with { Year = year };
}
