using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Tests.Scenarios;

/// <summary>A folder with a small scenario and its files, for a test to add to.</summary>
internal sealed class ScenarioFolder : IDisposable
{
    /// <summary>Nine lines, so whatever a test adds starts in line 10.</summary>
    public const string Town = """
        time { start = 2024-06-04, zone = Europe/Berlin }
        series.sun { daily = [0, 1] }
        series.price { file = "data/prices.csv", column = price }
        grid { feeder = "feeder.csv", buy-per-mwh = price, voltage-pu { min = 0.9, max = 1.1 } }
        microgrids.east {
          buses = ["2-3"]
          solar.roof { bus = 2, rating-kw = 10, profile = sun }
          storage.ess { bus = 3, capacity-kwh = 100, power-kw = 50 }
        }

        """;

    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public ScenarioFolder()
    {
        Write("feeder.csv", "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n1,2,10,1,1,20,2\n2,3,10,1,1,30,3\n3,4,10,1,1,40,4\n");
        Write("data/prices.csv", "time,price,forecast\n2024-06-04 00:00,50,55\n2024-06-04 12:00,100,90\n2024-06-05 00:00,-200,0\n");
    }

    public string Write(string name, string text)
    {
        var path = Path.Combine(folder.FullName, name);
        Directory.CreateDirectory(Path.GetDirectoryName(path)!);
        File.WriteAllText(path, text);
        return path;
    }

    public LoadedScenario Load(string added = "", params string[] overrides) =>
        ScenarioLoader.Load(Write("town.conf", Town + added), overrides);

    /// <summary>The messages, without the folder's path.</summary>
    public string[] Problems(string added, params string[] overrides) =>
    [
        .. Assert.Throws<InputException>(() => Load(added, overrides))
        .Problems.Select(line => line.Replace(folder.FullName + Path.DirectorySeparatorChar, "")),
    ];

    public void Dispose() => folder.Delete(recursive: true);
}
