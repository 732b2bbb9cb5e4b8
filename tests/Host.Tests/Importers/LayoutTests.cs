using Microgrids.Host.Importers.Tables;
using Microgrids.Host.Importers.TimeSeries;
using static Microgrids.Host.Tests.Importers.Counting;
using static Microgrids.Host.Tests.Importers.Samples;

namespace Microgrids.Host.Tests.Importers;

/// <summary>In 2024, Europe's clocks changed on 31 March and 27 October, and America's went back on 3 November.</summary>
public class LayoutTests
{
    private const string Meteo = "latitude,longitude,utc_offset_seconds,timezone|";
    private const string MeteoRows = "||time,v|2024-07-01T00:00,1|2024-07-01T01:00,2";

    [Theory]
    [InlineData("STATIONS_ID;MESS_DATUM;TT_TU;eor", "")]
    [InlineData("Stations Id;Mess Datum;Tt Tu;eor", "")]
    [InlineData("STATIONS_ID;MESS_DATUM;TT_TU;eor", ".0")]
    public void DWD_s_times_are_UTC_and_its_minus_999_is_a_gap(string header, string decimals)
    {
        var rows = Lines(3, hour => $"  44;202407010{hour}{decimals};  {(hour < 3 ? hour : -999)};eor");
        var readings = Read($"{header}|{rows}", "TT_TU", In("Europe/Berlin"));
        AssertCounts("2024-07-01T01:00Z", 2, 60, readings[..2]);
        Assert.Equal(double.NaN, readings[2].Value);
    }

    [Theory]
    [InlineData(Meteo + "50.5,8.5,3600,Europe/Berlin" + MeteoRows)]
    [InlineData(Meteo + ",,-,|50.5,8.5,3600,Europe/Berlin" + MeteoRows)]
    [InlineData("latitude;longitude;utc_offset_seconds;timezone|50,5;8,5;3600;Europe/Berlin||time;v|2024-07-01T00:00;1|2024-07-01T01:00;2")]
    public void Open_Meteo_s_offset_holds_over_the_name_of_its_zone(string table) =>
        AssertCounts("2024-06-30T23:00Z", 2, 60, Read(table, "v", In("Europe/Berlin")));

    [Theory]
    [InlineData("50.5,8.5,\"3,600\",Europe/Berlin", "utc_offset_seconds must be whole quarters of an hour")]
    [InlineData("50.5,8.5,3600,Europe/Berlin|51.5,0.5,0,Europe/London", "its locations differ in utc_offset_seconds")]
    public void Open_Meteo_s_offset_is_never_guessed(string places, string expected) =>
        Assert.Contains(expected, Refusal(() => Read(Meteo + places + MeteoRows, "v", In("Europe/Berlin"))));

    [Theory]
    [InlineData("Settlement Date,Settlement Period", "2024-03-31", 46, 30, "Europe/London", "2024-03-31T00:00Z")]
    [InlineData("SETTLEMENT_DATE,SETTLEMENT_PERIOD", "27-OCT-2024", 50, 30, "Europe/London", "2024-10-26T23:00Z")]
    [InlineData("Settlement Date,Settlement Period", "2024-07-01", 5, 30, "Europe/London", "2024-06-30T23:00Z")]
    [InlineData("受渡日,時刻コード", "2024/07/01", 48, 30, "Asia/Tokyo", "2024-06-30T15:00Z")]
    [InlineData("date,period", "2024-10-27", 100, 15, "Europe/Berlin", "2024-10-26T22:00Z")]
    public void Periods_count_on_from_midnight(string header, string date, int count, int minutes, string zone, string start) =>
        AssertCounts(start, count, minutes, Read($"{header},v|{Lines(count, period => $"{date},{period},{period}")}", "v", In(zone)));

    [Fact]
    public void Periods_under_an_unknown_header_are_refused_until_it_is_named()
    {
        var table = "date,slot,v|" + Lines(48, period => $"2024-07-01,{period},{period}");
        Assert.Contains("name the column that numbers a day's periods with time-column", Refusal(() => Read(table, "v", In("UTC"))));
        AssertCounts("2024-07-01T00:00Z", 48, 30, Read(table, "v", In("UTC") with { TimeColumn = "slot" }));
    }

    [Theory]
    [InlineData("Delivery Date,Delivery Hour,Repeated Hour Flag,v|11/03/2024,1,N,1|11/03/2024,2,Y,3|11/03/2024,2,N,2|11/03/2024,3,N,4")]
    [InlineData("Hour Ending,v|11/03/2024 01:00,1|11/03/2024 02:00,2|11/03/2024 02:00 DST,3|11/03/2024 03:00,4")]
    public void ERCOT_marks_the_second_of_the_hours_that_end_at_two(string table) => AssertCounts(
        "2024-11-03T05:00Z", 4, 60,
        Read(table, "v", In("America/Chicago") with { DateOrder = DateOrder.MonthFirst }));

    [Fact]
    public void SMARD_s_interval_that_ends_before_it_starts_takes_its_neighbours_step() => AssertCounts("2023-03-25T23:00Z", 3, 60, Read(
        "Datum von;Datum bis;v|26.03.2023 00:00;26.03.2023 01:00;1|26.03.2023 01:00;25.03.2023 02:00;2|26.03.2023 03:00;26.03.2023 04:00;3",
        "v", In("Europe/Berlin")));

    [Fact]
    public void Several_meters_in_one_column_are_refused_with_their_names_until_one_is_kept()
    {
        var table = "time,meter,v|" + Lines(4, hour => $"2024-07-01 0{hour}:00,barn,{hour}|2024-07-01 0{hour}:00,barn 2,{10 * hour}");
        Reading[] Where(string meter) => Read(table, "v", In("UTC") with { Where = new RowFilter(("meter", meter)) });

        Assert.EndsWith("keep one series with where: \"meter\" holds \"barn\", \"barn 2\"", Refusal(() => Read(table, "v", In("UTC"))));
        Assert.Contains("no row has \"bar\" under meter; it holds \"barn\", \"barn 2\"", Refusal(() => Where("bar")));
        AssertCounts("2024-07-01T01:00Z", 4, 60, Where("barn"));
    }

    [Fact]
    public void Several_values_of_one_column_mean_any_of_them() => AssertCounts("2024-07-01T06:00Z", 2, 60, Read(
        "time,register,v|2024-07-01 06:00,night,1|2024-07-01 06:00,export,9|2024-07-01 07:00,day,2|2024-07-01 07:00,export,9",
        "v", In("UTC") with { Where = new RowFilter(("register", "day"), ("register", "night")) }));

    [Fact]
    public void Files_that_were_joined_may_repeat_their_header() => AssertCounts("2024-07-01T00:00Z", 4, 60, Read(
        "time,v|2024-07-01 00:00,1|2024-07-01 01:00,2|time,v|2024-07-01 02:00,3|2024-07-01 03:00,4", "v", In("UTC")));

    [Fact]
    public void Columns_of_one_name_are_told_apart_by_position()
    {
        const string Table = "time,kWh,kWh|2024-07-01 00:00,7,1|2024-07-01 01:00,7,2";
        Assert.EndsWith("choose by position: \"#2\", \"#3\"", Refusal(() => Read(Table, "kWh", In("UTC"))));
        AssertCounts("2024-07-01T00:00Z", 2, 60, Read(Table, "#3", In("UTC")));
    }

    [Fact]
    public void NEM12_keeps_to_UTC_plus_10_when_the_clocks_change_and_a_channel_may_come_in_blocks()
    {
        static string Day(string channel, string date, int before) =>
            $"200,N1,E1B1,1,{channel},N1,M1,kWh,30,|300,{date},{Join(",", 48, step => $"{before + step}")},A,,,20241008000000,";
        var table = $"100,NEM12,202410080000,A,B|{Day("E1", "20241005", 0)}|{Day("B1", "20241005", 500)}|{Day("E1", "20241006", 48)}|900";

        AssertCounts("2024-10-04T14:00Z", 96, 30, Read(table, "E1", In("Australia/Sydney")));
        Assert.Contains("\"Channel\" holds \"E1\", \"B1\"", Refusal(() => Read(table, null, In("UTC"))));
        Assert.Contains("t.csv:3: this day has 47 values", Refusal(() => Read(table.Replace(",47,", ","), "E1", In("UTC"))));
    }

    [Fact]
    public void OMIE_s_report_has_its_date_in_the_title_and_counts_from_midnight_in_Madrid()
    {
        var table = "OMIE - Mercado de electricidad;Fecha Emisión :26/10/2024 - 13:00;;27/10/2024;Precio;|"
            + $"|;{Join(";", 25, hour => $"{hour}")};|Precio español (EUR/MWh);{Join(";", 25, _ => "  7,50")};"
            + $"|Precio portugués (EUR/MWh);{Join(";", 25, hour => $"{hour},00")};";
        AssertCounts("2024-10-26T22:00Z", 25, 60, Read(table, "Precio portugués", In("Europe/Lisbon")));
    }

    [Fact]
    public void OMIE_s_price_list_has_no_header() => AssertCounts("2024-03-30T23:00Z", 23, 60, Read(
        $"MARGINALPDBC;|{Lines(23, hour => $"2024;03;31;{hour};7.5;{hour};")}|*", "Spain", In("UTC")));

    [Fact]
    public void A_day_in_a_row_is_padded_with_zeros_in_spring_and_takes_two_rows_in_autumn()
    {
        var header = "Giorno;" + Join(";", 24, hour => $"{hour - 1:00}:00-{hour % 24:00}:00");
        static string Day(string date, Func<int, int> value) => $"|{date};{Join(";", 24, hour => $"{value(hour)}")}";
        var spring = Day("31/03/2024", hour => hour < 3 ? hour : hour == 3 ? 0 : hour - 1);
        var autumn = Day("27/10/2024", hour => hour <= 3 ? hour : 0) + Day("27/10/2024", hour => hour >= 3 ? hour + 1 : 0);

        AssertCounts("2024-03-30T23:00Z", 23, 60, Read(header + spring, null, In("Europe/Rome")));
        AssertCounts("2024-10-26T22:00Z", 25, 60, Read(header + autumn, null, In("Europe/Rome")));
        Assert.Contains(
            "does not exist in Europe/Rome", Refusal(() => Read(header + Day("31/03/2024", hour => hour), null, In("Europe/Rome"))));
    }

    [Theory]
    [InlineData("-999", "20", true)]
    [InlineData("9999", "20", true)]
    [InlineData("-999", "-800", false)]
    [InlineData("999", "1200", false)]
    public void A_usual_marker_far_outside_its_column_is_kept_with_a_warning(string suspect, string other, bool warns)
    {
        var (table, warnings) = ($"time,v|2024-07-01 00:00,1|2024-07-01 01:00,{suspect}|2024-07-01 02:00,{other}", new List<string>());
        var marker = double.Parse(suspect, null);

        Assert.Equal(marker, Read(table, "v", In("UTC"), warnings)[1].Value);
        Assert.Equal(
            warns, warnings.Exists(line => line.StartsWith($"t.csv:3: {suspect} under v looks like a marker", StringComparison.Ordinal)));
        Assert.Equal(double.NaN, Read(table, "v", In("UTC") with { GapMarker = marker })[1].Value);
    }
}
