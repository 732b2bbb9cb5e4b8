using Microgrids.Domain.Assets;
using Microgrids.Host.Tests.Scenarios;

namespace Microgrids.Host.Tests.Congestion;

public sealed class CongestionSettingsTests : IDisposable
{
    private const string Roof = "microgrids.east.solar.roof";

    private const string Homes = """
        population { from = homes.csv, equip.cars { share = 0.5, with.storage.battery { capacity-kwh = 5, power-kw = 2 } } }
        events.signal { from = "2024-06-04T17:00", to = "2024-06-04T20:00" }

        """;

    private readonly ScenarioFolder folder = new();

    public CongestionSettingsTests() => folder.Write("homes.csv", "id,at-bus\na,4\nb,4\nc,4\nd,4\n");

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData($"{Roof}.volt-var = ieee", "ieee-1547")]
    [InlineData($"{Roof}.volt-watt = [1.06, 1.1]", "points of a voltage and a share")]
    [InlineData($"{Roof}.volt-watt = [[253, 1], [260, 0.2]]", "from 0.5 to 1.5")]
    [InlineData($"{Roof}.volt-watt = [[1.1, 0.2], [1.06, 1]]", "the voltage must rise")]
    [InlineData($"{Roof} {{ volt-var = as-4777, power-factor = 0.9 }}", "give one of them")]
    [InlineData("microgrids.shed.solar.roof { rating-kw = 5, profile = sun, volt-var = vde-4105 }", "give the microgrid buses")]
    [InlineData("microgrids.east.max-export-kw = -1", "must be 0 or more")]
    [InlineData("congestion.method = envelope", "envelopes")]
    [InlineData(Homes + "events.signal.set.population.equip.car.reachable = false", "no such equipment")]
    [InlineData(Homes + "events.signal.set.population.each.storage.batery.in-service = false", "no member has storage.batery")]
    [InlineData(Homes + "events.signal.set.population.reachable = false", "unknown key")]
    public void A_mistake_is_named(string added, string words) => Assert.Contains(words, folder.Problems(added)[0]);

    [Fact]
    public void An_event_addresses_a_whole_population_or_an_equipped_share()
    {
        var scenario = folder.Load(Homes + """
            events.signal.set.population { each { max-export-kw = 3, storage.battery.in-service = false }, equip.cars.max-import-kw = 4 }
            events.signal.set.microgrids.a.max-export-kw = 1
            """).Scenario;

        var changes = scenario.Events[0].Microgrids;
        var owners = scenario.Microgrids.Where(spec => spec.Id != "east" && spec.Each<Storage>().Any()).Select(spec => spec.Id).ToList();
        Assert.Equal([1, 3, 3, 3], changes.Select(change => change.MaxExportKw));
        Assert.Equal(2, owners.Count);
        Assert.Equal(owners, changes.Where(change => change.MaxImportKw == 4).Select(change => change.Id));
        Assert.Equal(owners, changes.Where(change => change.OutOfService.Length > 0).Select(change => change.Id));
    }
}
