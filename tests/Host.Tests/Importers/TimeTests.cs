using Microgrids.Host.Commands;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.TimeSeries;
using static Microgrids.Host.Tests.Importers.Samples;

namespace Microgrids.Host.Tests.Importers;

/// <summary>In these tables a bar stands for a line end. Berlin's clock changed at 01:00 UTC on 31 March and 27 October 2024.</summary>
public class TimeTests
{
    private static readonly SeriesFormat Berlin = new(Zones.Named("Europe/Berlin"));

    [Theory]
    [InlineData("time,v|2024-06-14T11:00:00Z,1|2024-06-14T12:00:00.000Z,2")]
    [InlineData("time,v|2024-06-14 06:00:00-05:00,1|2024-06-14 07:00:00-05:00,2")]
    [InlineData("time,v|2024-06-14T16:30+0530,1|2024-06-14T14:00+02:00[Europe/Berlin],2")]
    [InlineData("time,v|2024/06/14 13:00,1|2024/06/14 14:00,2")]
    [InlineData("time,v|14.06.24 13:00 Uhr,1|14.06.24 14:00 Uhr,2")]
    [InlineData("time,v|6/14/2024 1:00 PM,1|6/14/2024 2:00 PM,2")]
    [InlineData("time;v|Fri, 14 Jun 2024 11:00:00 GMT;1|June 14th, 2024 2:00 pm;2")]
    [InlineData("time,v|20240614:1300,1|202406141400,2")]
    [InlineData("time,v|45457.5417,1|45457.5833,2")]
    [InlineData("timestamp,v|1718362800,1|1718366400000,2")]
    [InlineData("time,v|2024-06-14 14:00,2|2024-06-14 13:00,1")]
    [InlineData("time,v|2024-06-14 13:00,1|time,v|2024-06-14 14:00,2")]
    [InlineData("time,v|UTC,kW|2024-06-14 11:00,1|2024-06-14 12:00,2")]
    [InlineData("MTU,v|14.06.2024 13:00 - 14.06.2024 14:00,1|14.06.2024 14:00 - 14.06.2024 15:00,2")]
    [InlineData("time,v|2024-06-14 13:00-14:00,1|2024-06-14 14:00-15:00,2")]
    [InlineData("time,v|2024-06-14T11:00Z/2024-06-14T12:00Z,1|2024-06-14T12:00Z/2024-06-14T13:00Z,2")]
    [InlineData("v,end,start|1,2024-06-14 13:59,2024-06-14 13:00|2,2024-06-14 14:59,2024-06-14 14:00")]
    [InlineData("date,time,v|14/06/2024,13:00,1|14/06/2024,14:00,2")]
    [InlineData("Datum;von;bis;v|14.06.2024;13:00;14:00;1|14.06.2024;14:00;15:00;2")]
    [InlineData("date,period,v|2024-06-14,13:00-14:00,1|2024-06-14,14:00-15:00,2")]
    [InlineData("date,hour,v|2024-06-14,13,1|2024-06-14,14,2")]
    [InlineData("date,Hour Ending,v|2024-06-14,14,1|2024-06-14,15,2")]
    [InlineData("Year,Month,Day,Hour,Minute,v|2024,6,14,13,0,1|2024,6,14,14,0,2")]
    [InlineData("Interval End,v|2024-06-14 14:00,1|2024-06-14 15:00,2")]
    [InlineData("time (UTC),v|2024-06-14 11:00,1|2024-06-14 12:00,2")]
    [InlineData("time (UTC+1),v|2024-06-14 12:00,1|2024-06-14 13:00,2")]
    [InlineData("HourUTC,HourLocal,v|2024-06-14 11:00,2024-06-14 20:00,1|2024-06-14 12:00,2024-06-14 21:00,2")]
    [InlineData("SettlementDate,T (Utc),v|2024-06-14,11:00,1|2024-06-14,12:00,2")]
    [InlineData("latitude,timezone|52.5,GMT||time,v|2024-06-14T11:00,1|2024-06-14T12:00,2")]
    [InlineData("Latitude,Time Zone|39.7,-7|Year,Month,Day,Hour,v|2024,6,14,4,1|2024,6,14,5,2")]
    [InlineData("Station,A|Latitude,45|Longitude,8|Height,20|time,v|2024-06-14 13:00,1|2024-06-14 14:00,2")]
    [InlineData("MTU (EET/EEST),v|2024-06-14 14:00,1|2024-06-14 15:00,2")]
    [InlineData("Time zone: Asia/Tokyo|time,v|2024-06-14 20:00,1|2024-06-14 21:00,2")]
    [InlineData("# local in Asia/Tokyo, time in UTC|time,local,v|2024-06-14 11:00,2024-06-14 20:00,1|2024-06-14 12:00,2024-06-14 21:00,2")]
    [InlineData("Exported 2024-07-01 09:00 UTC|time,v|2024-06-14 13:00,1|2024-06-14 14:00,2|Total,3")]
    public void Every_form_of_time_gives_the_same_two_hours(string table) => AssertHours("2024-06-14T11:00Z", 2, Read(table, Berlin));

    [Theory]
    [InlineData("t,v|2024-03-31 01:00,1|2024-03-31 03:00,2|2024-03-31 04:00,3", false)]
    [InlineData("t,v|2024-03-31 01:00,1|2024-03-31 02:00,|2024-03-31 03:00,2|2024-03-31 04:00,3", false)]
    [InlineData("t,v|2024-03-31 02:00,1|2024-03-31 04:00,2|2024-03-31 05:00,3", true)]
    [InlineData("t,v|2024-03-31 03:00,1|2024-03-31 04:00,2|2024-03-31 05:00,3", true)]
    [InlineData("d,t,v|2024-03-31,01:00 - 02:00,1|2024-03-31,02:00 - 03:00,-|2024-03-31,03:00 - 04:00,2|2024-03-31,04:00 - 05:00,3", false)]
    public void The_skipped_hour_is_no_gap(string table, bool ends) =>
        AssertHours("2024-03-31T00:00Z", 3, Read(table, Berlin with { Stamps = ends ? Stamps.End : null }));

    [Theory]
    [InlineData("t,v|27.10.2024 02:00,1|27.10.2024 02:00,2|27.10.2024 03:00,3", false)]
    [InlineData("t,v|27.10.2024 03:00,3|27.10.2024 02:00,2|27.10.2024 02:00,1", false)]
    [InlineData("t,v|27.10.2024 02:00 (CET),2|27.10.2024 02:00 (CEST),1|27.10.2024 03:00,3", false)]
    [InlineData("t,v|27.10.2024 03:00,1|27.10.2024 03:00,2|27.10.2024 04:00,3", true)]
    [InlineData("d,t,v|27.10.2024,02:00 - 02:00,1|27.10.2024,02:00 - 03:00,2|27.10.2024,03:00 - 04:00,3", false)]
    public void The_repeated_hour_keeps_both_values_in_order(string table, bool ends) =>
        AssertHours("2024-10-27T00:00Z", 3, Read(table, Berlin with { Stamps = ends ? Stamps.End : null }));

    [Fact]
    public void A_repeated_hour_that_was_sorted_by_the_clock_is_sorted_back() => Assert.Equal(
        [1, 2, 3, 4], Read("t,v|27.10.2024 02:00,1|27.10.2024 02:00,3|27.10.2024 02:30,2|27.10.2024 02:30,4", Berlin)
            .Select(reading => reading.Value));

    [Theory]
    [InlineData("2024-03-31", 23, "2024-03-30T23:00Z")]
    [InlineData("2024-10-27", 25, "2024-10-26T22:00Z")]
    [InlineData("2024-02-29", 24, "2024-02-28T23:00Z")]
    public void Numbered_hours_count_on_from_midnight(string date, int hours, string start) => AssertHours(
        start, hours,
        Read("date,hour ending,v" + string.Concat(Enumerable.Range(1, hours).Select(hour => $"|{date},{hour},{hour}")), Berlin));

    [Fact]
    public void A_day_from_0100_to_2400_is_stamped_at_the_ends() => AssertHours(
        "2024-06-13T22:00Z", 24,
        Read("t,v" + string.Concat(Enumerable.Range(1, 24).Select(hour => $"|2024-06-14 {hour:00}:00,{hour}")), Berlin));

    [Theory]
    [InlineData("t,v|01/02/2024 23:00,1|02/02/2024 00:00,2|02/02/2024 01:00,3", "2024-02-01T22:00Z")]
    [InlineData("t,v|01/02/2024 23:00,1|01/03/2024 00:00,2|01/03/2024 01:00,3", "2024-01-02T22:00Z")]
    [InlineData("t,v|01/12/2024 22:00,1|01/12/2024 23:00,2|01/13/2024 00:00,3", "2024-01-12T21:00Z")]
    public void The_whole_column_decides_the_order_of_day_and_month(string table, string start) =>
        AssertHours(start, 3, Read(table, Berlin));

    [Theory]
    [InlineData("t,v|03/04/2024 01:00,1|03/04/2024 02:00,2", "t.csv:2: the date 03/04/2024 can be read two ways")]
    [InlineData("t,v|13/04/2024 01:00,1|04/14/2024 02:00,2", "t.csv:3: \"04/14/2024 02:00\" is no date of the calendar with the day first")]
    [InlineData("t,v|2023-02-28 01:00,1|2023-02-29 01:00,2", "t.csv:3: \"2023-02-29 01:00\" is no date")]
    [InlineData("t,v|2024-03-31 01:00,1|2024-03-31 02:00,2|2024-03-31 03:00,3", "t.csv:3: "
        + "\"2024-03-31 02:00\" does not exist in Europe/Berlin")]
    [InlineData("t,v|2024-06-14 01:00,1|2024-06-14 02:00,2|2024-06-14 03:70,3", "t.csv:4: \"2024-06-14 03:70\" under t is no time")]
    [InlineData("step,v|1,1|2,2", "no column of dates was found")]
    public void A_doubtful_time_is_refused_by_line(string table, string expected) =>
        Assert.Contains(expected, Refusal(() => Read(table, Berlin)));

    [Fact]
    public void Local_times_need_a_zone() =>
        Assert.Contains("set zone", Refusal(() => Read("t,v|2024-06-14 01:00,1|2024-06-14 02:00,2", new SeriesFormat(null))));

    [Fact]
    public void A_workbook_s_dates_are_times()
    {
        var midnight = new DateTime(2024, 6, 14);
        var file = Workbook(("Data", [["t", "v"], [midnight, 1], [midnight.AddHours(1).AddMilliseconds(-3), 2]]));
        AssertHours("2024-06-13T22:00Z", 2, new SeriesReader([]).Read([file], "v", Berlin).Readings);
    }

    [Fact]
    public void The_series_command_prints_starts_and_warns_of_gaps()
    {
        var (output, errors) = (new StringWriter(), new StringWriter());
        SourceFile[] files = [Text("t;v\n14.06.2024 01:00;1,5\n14.06.2024 02:00;n/e\n14.06.2024 03:00;3\n")];
        SeriesCommand.Print(files, "v", Berlin, output, errors);
        Assert.Equal("time,value\n2024-06-14T01:00:00+02:00,1.5\n2024-06-14T03:00:00+02:00,3\n", output.ToString());
        Assert.Contains("t.csv:3: \"n/e\" under v is not a number, which leaves a gap from 2024-06-14T02:00:00+02:00", errors.ToString());
        Assert.Contains(
            "it has \"t\", \"v\"", Assert.Throws<InputException>(() => SeriesCommand.Print(files, null, Berlin, output, errors)).Message);
    }

    private static Reading[] Read(string table, SeriesFormat format) => Counting.Read(table, "v", format);

    private static void AssertHours(string start, int hours, Reading[] readings) => Counting.AssertCounts(start, hours, 60, readings);
}
