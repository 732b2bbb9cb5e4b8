using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Commands;

public sealed class LeastCostExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_example_clears_with_a_congestion_rent_and_reports_an_owner_as_one_party()
    {
        // Where the import is planned to be nothing, what the tolerance leaves of it is billed at the grid's prices, and is no rent.
        var folder = Run(Executable.Example("least-cost"), "lmp-auction", "market.least-cost.tolerance-kw=0.02");
        var summary = Hamlet.Summary(folder);
        var parties = summary.GetProperty("parties").EnumerateObject().Select(party => party.Name);
        Assert.Equal(["grid", "operator", "campus", "cooperative", "mill"], parties);
        Assert.Equal(
            summary.GetProperty("parties").GetProperty("operator").GetProperty("profit").GetDouble(),
            Hamlet.Rows(folder, "rent").Sum(row => row.Number("congestion_rent") + row.Number("loss_rent")),
            0.01);
        Assert.True(summary.GetProperty("congestion_rent").GetDouble() > 1);
        Assert.InRange(Hamlet.Rows(folder, "rounds")[^1].Number("imbalance_kw"), 0, 0.02);
    }

    [Fact]
    public void With_three_outcomes_on_five_real_feeders_the_auction_is_within_a_thousandth_of_the_central_solve()
    {
        var scenario = Path.GetFullPath(Path.Combine(Executable.Root, "../shared/cases/five-feeders-congested.conf"));
        Assert.SkipUnless(File.Exists(scenario), "the data is not there");
        string[] Outcome(string id, double weight, double scale) =>
            [$"market.least-cost.outcomes.{id}.weight={weight}", $"market.least-cost.outcomes.{id}.scale={scale}"];
        string[] hourly = ["horizon.pre-step-minutes=60", "horizon.real-time-step-minutes=60", "horizon.real-time-window-minutes=60"];
        string[] hedged = [.. hourly, .. Outcome("low", 0.2, 0.8), .. Outcome("expected", 0.6, 1), .. Outcome("high", 0.2, 1.2)];
        double Objective(string mechanism) => Hamlet.Rows(Run(scenario, mechanism, hedged), "windows")[0].Number("objective");
        Assert.Equal(1, Objective("lmp-auction") / Objective("central"), 1e-3);
    }

    private string Run(string scenario, string mechanism, params string[] settings)
    {
        var changes = Executable.Set([$"market.mechanism={mechanism}", .. settings]);
        InProcess.Succeed(["run", scenario, "--out", scratch[mechanism], .. changes]);
        Assert.Equal("cleared", Assert.Single(Hamlet.Rows(scratch[mechanism], "windows"))["status"]);
        return scratch[mechanism];
    }
}
