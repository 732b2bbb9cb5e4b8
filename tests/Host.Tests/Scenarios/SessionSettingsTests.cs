using Microgrids.Domain.Assets;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios;
using static Microgrids.Host.Tests.Importers.Counting;

namespace Microgrids.Host.Tests.Scenarios;

/// <summary>Charging logs. The run is 4 June 2024 in Berlin, in steps of 15 minutes.</summary>
public sealed class SessionSettingsTests : IDisposable
{
    private const string Park = """
        microgrids.east.vehicles.park { bus = 2, charger-kw = 10 }
        microgrids.east.vehicles.park.sessions { file = park.csv, arrival-column = start, departure-column = end, energy-column = drawn }

        """;

    private const string Night = "2024-06-04 22:00,2024-06-05 01:00";
    private static readonly Stay NightStay = new(88, 100, 6);
    private readonly ScenarioFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("start,start time,end,end time,drawn|2024-06-04T00:00:00,22:00,2024-06-05T00:00:00,01:00,6")]
    [InlineData("start,end,start time,end time,drawn|04.06.2024,05.06.2024,22:00,01:00,6")]
    [InlineData("start date,start,end date,end,drawn|2024-06-04,10:00 PM,2024-06-05,1:00 AM,6")]
    [InlineData("day,start,end,drawn|2024-06-04,22:00,01:00,6")]
    [InlineData("start,end,drawn|2024-06-04 22:00,01:00,6")]
    [InlineData("start,end,drawn|2024-06-04 13:00:00-07:00,2024-06-04 16:00:00-07:00,6")]
    [InlineData("start,end,drawn|1717531200,1717542000,6")]
    [InlineData("Time zone: Universal time|start,end,drawn|2024-06-04 20:00,2024-06-04 23:00,6")]
    [InlineData("start,end,drawn (Wh)|" + Night + ",6000")]
    [InlineData("start,end,drawn|,,Wh|" + Night + ",6000")]
    [InlineData("start,end,drawn,unit|" + Night + ",0.006,MWh")]
    [InlineData("start,end,drawn|" + Night + ",6000", "unit = wh")]
    [InlineData("start,end,drawn|" + Night + ",2", "unit = kw")]
    [InlineData("start,end,drawn|" + Night + ",6|start,end,drawn|2024-06-09 01:00,2024-06-09 02:00,1|Total,,7")]
    public void A_log_is_read_by_the_rules_of_a_series(string table, string setting = "")
    {
        var loaded = Load(table, setting);
        Assert.Equal([NightStay], StaysIn(loaded));
        Assert.Empty(loaded.Warnings);
    }

    [Theory]
    [InlineData(Night + ",-0.4", "has an amount under drawn that no car can have drawn")]
    [InlineData(Night + ",9999", "has nothing under drawn")]
    [InlineData(",2024-06-04 10:00,3", "has nothing under start")]
    [InlineData("2024-06-04 10:00,2024-06-04 10:00,3", "ends as it begins")]
    public void One_faulty_row_is_left_out_with_a_warning(string row, string fault)
    {
        var loaded = Load($"start,end,drawn|{Night},6|{row}", "gap-marker = 9999");
        Assert.Equal([NightStay], StaysIn(loaded));
        Assert.Matches($"park.csv:3: the session.* {fault}, and is left out", Assert.Single(loaded.Warnings));
    }

    [Fact]
    public void Energy_in_Wh_that_nothing_names_is_suspected() =>
        Assert.EndsWith("set sessions.unit", Assert.Single(Load($"start,end,drawn|{Night},6000").Warnings));

    [Fact]
    public void A_session_in_two_downloads_counts_once()
    {
        folder.Write("again.csv", $"start,end,drawn\n{Night},6\n");
        Assert.Equal([NightStay], StaysIn(Load($"start,end,drawn|{Night},6", "file = [park.csv, again.csv]")));
    }

    [Theory]
    [InlineData(InputLimits.CarsAtOnce + 1, "at 2024-06-04T22:00:00+02:00, more than the limit of 2,000 cars")]
    [InlineData(InputLimits.Sessions + 1, "200,001 sessions begin within the run")]
    public void Too_many_sessions_are_refused(int count, string problem) =>
        Assert.Contains(problem, Assert.Throws<InputException>(() => Load($"start,end,drawn|{Lines(count, _ => Night + ",6")}")).Message);

    private static IEnumerable<Stay> StaysIn(LoadedScenario loaded) =>
        loaded.Scenario.Microgrids[0].All<Charger>().SelectMany(one => one.Stays);

    private LoadedScenario Load(string table, string setting = "")
    {
        folder.Write("park.csv", table.Replace('|', '\n'));
        return folder.Load(Park + $"microgrids.east.vehicles.park.sessions {{ {setting} }}");
    }
}
