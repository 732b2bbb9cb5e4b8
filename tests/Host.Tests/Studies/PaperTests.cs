using System.Globalization;

namespace Microgrids.Host.Tests.Studies;

/// <summary>The papers' relations that docs/reference/papers.md says hold, on each study's first seed.</summary>
public sealed class PaperTests : IDisposable
{
    private const string Objective = "day_ahead_objective", Uncleared = "uncleared_windows", Profit = "parties.operator.profit";
    private readonly Scratch scratch = new();
    private List<Dictionary<string, string>> runs = [];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Network_constrained_control()
    {
        Sweep("network-constrained");
        AssertRising(Profit, "unscheduled", "deterministic", "pre-scheduling", "real-time");
        AssertRising("supply_cost", "ideal", "real-time", "deterministic", "unscheduled");
        foreach (var figure in new[] { "line_loss_kwh", "voltage_deviation_pu2h" })
        {
            AssertRising(figure, "real-time", "network-ignored", "unscheduled");
            Assert.True(Of("no-sops", figure) > 1.5 * Of("real-time", figure));
        }

        Assert.Equal(0, Of("real-time", "voltage_violation_steps"));
        AssertRising("voltage_violation_steps", "real-time", "network-ignored");
        double Gain(string errors) => Of("real-time" + errors, Profit) - Of("pre-scheduling" + errors, Profit);
        Assert.True(Gain("-errors-halved") < Gain("") && Gain("") < Gain("-errors-doubled"));
    }

    [Fact]
    public void Lmp_auction()
    {
        Sweep("lmp-auction");
        foreach (var setting in new[] { "summer", "winter", "island", "winter-island", "congested" })
        {
            Assert.Equal(1, Of($"{setting}-auction", "supply_cost") / Of($"{setting}-central", "supply_cost"), 1e-4);
            Assert.Equal(0, Of($"{setting}-auction", Uncleared));
        }

        AssertRising("rounds", "summer-auction", "summer-admm");
        AssertRising("rounds", "island-auction", "island-admm");
        Assert.Equal(1, Of("summer-subgradient", Uncleared));
        double Saved(string season) => 1 - (Of($"{season}-auction", "supply_cost") / Of($"{season}-no-trade", "supply_cost"));
        Assert.InRange(Saved("winter"), 0.01, Saved("summer"));
        Assert.True(PriceSpread("congested-auction") > 3 * PriceSpread("summer-auction"));
        AssertRising(Objective, "summer-auction", "summer-within-20", "summer-within-40");
        AssertRising(Objective, "island-auction", "island-within-20", "island-within-40");
        double Rise(string setting) => Of($"{setting}-within-40", Objective) / Of($"{setting}-auction", Objective);
        Assert.True(Rise("island") > Rise("summer"));
    }

    [Fact]
    public void Energy_and_reserve()
    {
        Sweep("energy-and-reserve");
        foreach (var bidding in new[] { "bidding", "from-price-0", "from-price-1000", "fixed-step-4" })
            Assert.Equal(1, Of(bidding, Objective) / Of("central", Objective), 2e-4);
        Assert.Equal((0, 1), (Of("fixed-step-4", Uncleared), Of("fixed-step-20", Uncleared)));
        string[] microgrids = ["farm", "harbour", "village", "works"];
        foreach (var id in microgrids)
            AssertRising($"reserve.microgrids.{id}.expected_cost", "bidding", "isolated");
        AssertRising("reserve.peak_import_kw", "bidding", "isolated");
        double Sum(string name, string cost) => microgrids.Sum(id => Of(name, $"reserve.microgrids.{id}.{cost}"));
        Assert.True(Sum("base-probability-low", "energy_cost") > Sum("central", "energy_cost"));
        Assert.True(Sum("base-probability-low", "reserve_cost") < Sum("central", "reserve_cost"));
    }

    [Fact]
    public void Stochastic_bidding()
    {
        const string Cost = "stochastic.total_cost";
        Sweep("stochastic-bidding");
        AssertRising(Cost, "cournot", "no-secondary-market");
        AssertRising(Cost, "double-auction", "no-secondary-market");
        AssertRising("stochastic.welfare", "no-secondary-market", "cournot", "double-auction");
        AssertRising(Cost, "penalty-0", "double-auction", "penalty-30");
        AssertRising(Cost, "wear-10", "double-auction", "wear-60");
    }

    private static double Number(string cell) => double.Parse(cell, CultureInfo.InvariantCulture);

    private void Sweep(string study)
    {
        InProcess.Succeed("sweep", Executable.Example($"studies/{study}"), "--seeds", "1", "--out", scratch["out"]);
        runs = Barn.Rows(scratch["out"], "runs");
    }

    private double Of(string name, string figure) => Number(runs.Single(run => run["case"] == name)[figure]);

    private double PriceSpread(string name) => Barn.Rows(scratch[$"out/runs/{name},seed=1"], "microgrids")
        .GroupBy(row => row["time"], row => Number(row["price_per_mwh"])).Max(prices => prices.Max() - prices.Min());

    private void AssertRising(string figure, params string[] cases)
    {
        foreach (var (lower, higher) in cases.Zip(cases.Skip(1)))
            Assert.True(Of(lower, figure) < Of(higher, figure), $"{figure}: {lower} {Of(lower, figure)}, {higher} {Of(higher, figure)}");
    }
}
