using Microgrids.Host.Scenarios.Mechanisms;
using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>A day of one microgrid that is small enough to work out by hand, with its results.</summary>
internal sealed class Homestead : IDisposable
{
    /// <summary>Four steps of six hours. The load is 100 kW, and the grid charges 100 and pays 40.</summary>
    private const string Scenario = """
        time { start = 2024-06-04, zone = UTC }
        horizon { mode = day-ahead, pre-step-minutes = 360, real-time-step-minutes = 360, real-time-window-minutes = 720 }
        grid { buy-per-mwh = 100, sell-per-mwh = 40 }
        microgrids.home.loads.house.peak-kw = 100
        market.stochastic { samples = 20, outcomes = 2 }
        market.least-cost.max-rounds = 40

        """;

    private readonly Scratch scratch = new();

    public static TheoryData<string> AllMarkets => [.. MechanismTable.Names];

    public static TheoryData<string> SchedulingMarkets => [.. MechanismTable.Names.Where(name => name != "passive")];

    public string Folder { get; private set; } = "";

    /// <summary>Runs it with more settings. It may use line.csv, a feeder of one line that loses next to nothing.</summary>
    public async Task RunAsync(string mechanism, string added, params string[] settings)
    {
        File.WriteAllText(scratch["line.csv"], "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n1,2,10,0.001,0.001,0,0\n");
        File.WriteAllText(scratch["homestead.conf"], Scenario + added);
        Folder = scratch[Path.GetRandomFileName()];
        await Hamlet.RunAsync(scratch["homestead.conf"], Folder, [$"market.mechanism={mechanism}", .. settings]);
        Assert.Equal(0, Figure("windows", "failed"));
    }

    /// <summary>Puts a data file beside the scenario.</summary>
    public void Write(string name, string text) => File.WriteAllText(scratch[name], text);

    /// <summary>Goes on from the last run's journal under another setting.</summary>
    public void Fork(string at, string setting) =>
        InProcess.Succeed("fork", Folder, "--at", at, "--out", Folder = scratch[Path.GetRandomFileName()], "--set", setting);

    public double Figure(params string[] keys) => keys.Aggregate(Hamlet.Summary(Folder), (json, key) => json.GetProperty(key)).GetDouble();

    public List<Dictionary<string, string>> Rows(string table) => Hamlet.Rows(Folder, table);

    /// <summary>What an asset injects, by step.</summary>
    public double[] Kw(string asset) => [.. Rows("assets").Where(row => row["asset"] == asset).Select(row => row.Number("p_kw"))];

    public double Paid(string payer, string payee, string item) =>
        Rows("ledger").Where(row => (row["payer"], row["payee"], row["item"]) == (payer, payee, item)).Sum(row => row.Number("amount"));

    public void Dispose() => scratch.Dispose();
}
