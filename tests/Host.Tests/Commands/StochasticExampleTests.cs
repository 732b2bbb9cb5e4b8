using System.Text.Json.Nodes;

namespace Microgrids.Host.Tests.Commands;

public sealed class StochasticExampleTests : IDisposable
{
    private const string Market = "market.stochastic.secondary-market";
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void A_replay_under_the_other_secondary_market_finds_the_welfare_of_a_run_under_it()
    {
        var (auction, cournot) = (Run("double-auction"), Run("cournot"));
        InProcess.Succeed("replay", scratch["cournot"], "--verify");
        Assert.Equal(auction.Welfare, ReplayedWelfare("cournot", "double-auction"), 1e-5);
        Assert.InRange(cournot.Welfare, 1, auction.Welfare);
    }

    [Fact]
    public void On_real_imbalance_prices_a_secondary_market_lowers_the_cost()
    {
        var data = Path.GetFullPath(Path.Combine(Executable.Root, "../shared/data/profiles/de2024_15min.csv"));
        Assert.SkipUnless(File.Exists(data), "the data is not there");
        string[] Recorded(string series, string column) =>
            [$"series.{series}.daily=null", $"series.{series}.scale=1", $"series.{series}.file={data}", $"series.{series}.column={column}"];
        string[] settings =
        [
            "time.start=2024-10-27", .. Recorded("sun", "pv_pu"), .. Recorded("wind", "wind_pu"), .. Recorded("day-ahead", "day_ahead"),
            .. Recorded("real-time-buy", "imbalance"), .. Recorded("real-time-sell", "imbalance"),
        ];
        Assert.True(Run("double-auction", settings).Cost < Run("none", settings).Cost - 0.01);
        Assert.True(ReplayedWelfare("none", "cournot") > 0.01);
    }

    private (double Cost, double Welfare) Run(string market, params string[] settings)
    {
        var changes = Executable.Set([$"{Market}={market}", "market.stochastic.outcomes=3", .. settings]);
        InProcess.Succeed(["run", Executable.Example("stochastic"), "--out", scratch[market], .. changes]);
        var figures = JsonNode.Parse(File.ReadAllText(Path.Combine(scratch[market], "summary.json")))!["stochastic"]!;
        return ((double)figures["total_cost"]!, (double)figures["welfare"]!);
    }

    private double ReplayedWelfare(string recorded, string other) =>
        JsonNode.Parse(Executable.Succeed("replay", scratch[recorded], "--json", "--set", $"{Market}={other}").Output)!.AsArray()
            .Where(window => (string?)window!["stage"] == "balancing").Sum(window => (double)window!["new_objective"]!);
}
