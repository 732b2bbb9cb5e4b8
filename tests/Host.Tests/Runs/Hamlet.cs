using System.Globalization;
using System.Text.Json;
using Microgrids.Actors.Journal;
using Microgrids.Host.Runs;
using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Tests.Runs;

/// <summary>A small scenario that every mechanism takes, and ways to run it and read its results in this process.</summary>
internal static class Hamlet
{
    private const string Scenario = """
        time { start = 2024-06-04, days = 2, zone = Europe/Berlin }
        horizon { mode = two-timescale, pre-step-minutes = 360, real-time-step-minutes = 180, real-time-window-minutes = 540 }
        series {
          load { daily = [0.5, 0.6, 0.9, 0.8, 0.7, 0.9, 1, 0.7], forecast-error = 0.1, bounds { up = 0.1, down = 0.1 } }
          sun { daily = [0, 0.1, 0.5, 0.9, 0.9, 0.4, 0.1, 0], forecast-error = 0.2, bounds { up = 0.1, down = 0.2 } }
          price { daily = [60, 60, 110, 90, 70, 130, 170, 90] }
        }
        grid {
          feeder = feeder.csv, load-profile = load, buy-per-mwh = price, sell-per-mwh = 45, voltage-pu { min = 0.9, max = 1.1 }
          oltc { taps-each-way = 2, step-pu = 0.01, max-moves-per-day = 2, cost-per-move = 1 }
          sops.tie { buses = [3, 5], rating-kva = 200, loss-share = 0.02 }
        }
        microgrids {
          east {
            buses = [3]
            storage.battery { bus = 3, capacity-kwh = 800, power-kw = 100, efficiency = 0.95, initial-soc = 0.5, wear-per-mwh = 5 }
            flexible-loads.pumps { share = 0.2, discomfort-per-mwh = 10 }
          }
          west { buses = [4, 5], solar.roofs { bus = 5, rating-kw = 600, profile = sun } }
        }

        """;

    public static string WriteTo(Scratch scratch, string added = "")
    {
        File.WriteAllText(
            scratch["feeder.csv"],
            "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n1,2,10,0.5,0.4,50,20\n2,3,10,2,1,400,150\n2,4,10,1,1,80,30\n4,5,10,2,1,60,20\n");
        File.WriteAllText(scratch["hamlet.conf"], Scenario + added);
        return scratch["hamlet.conf"];
    }

    public static Task RunAsync(string scenario, string folder, params string[] settings) =>
        RunAsync(folder, [JournalEvents.Pack(ScenarioLoader.Load(scenario, settings).ToInputs())]);

    /// <summary>Runs on from a journal that begins with these events.</summary>
    public static async Task RunAsync(string path, IEnumerable<byte[]> events)
    {
        using var folder = RunFolder.Fresh(path);
        var store = Journals.At(path);
        store.Create(events);
        Assert.Null((await new Runner(folder, store).RunAsync(TestContext.Current.CancellationToken)).Failure);
    }

    public static JsonElement Summary(string folder) => JsonElement.Parse(File.ReadAllText(Path.Combine(folder, "summary.json")));

    /// <summary>The rows of a table whose cells hold no comma.</summary>
    public static List<Dictionary<string, string>> Rows(string folder, string table)
    {
        var lines = File.ReadAllLines(Path.Combine(folder, table + ".csv")).Select(line => line.Split(',')).ToList();
        return [.. lines.Skip(1).Select(cells => lines[0].Zip(cells).ToDictionary())];
    }

    public static double Number(this Dictionary<string, string> row, string column) =>
        double.Parse(row[column], CultureInfo.InvariantCulture);
}
