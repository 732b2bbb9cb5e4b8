using Microgrids.Domain.Markets.Stochastic;
using Microgrids.Domain.Markets.Stochastic.Secondary;
using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Tests.Scenarios;

public sealed class StochasticSettingsTests : IDisposable
{
    private const string Chosen = "market.mechanism = stochastic-bidding, microgrids.west.buses = [4]\n";
    private readonly ScenarioFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_defaults_are_the_papers()
    {
        var rules = ((StochasticMechanism)folder.Load(Chosen).Scenario.Mechanism).Primary;
        Assert.Equal((1000, 10, 10), (rules.Samples, rules.Outcomes, rules.PenaltyPerMwh));
    }

    [Fact]
    public void A_later_change_to_the_usual_conduct_reaches_what_a_microgrid_left_out()
    {
        var first = folder.Load(Chosen + "market.stochastic.microgrids.east { markup = 0.4, rivals.west.cost-per-mw2h = 7 }");
        var again = ScenarioLoader.Reload(first.Json, first.Files, ["market.stochastic.shading=0.25"]);
        var east = ((StochasticMechanism)again.Scenario.Mechanism).Secondary.StrategyOf("east");
        Assert.Equal(new Conduct(0.25, 0.4, 100), east.Own);
        Assert.Equal([new Estimate("west", new Conduct(0.25, 0.1, 7))], east.Rivals);
    }

    [Theory]
    [InlineData("secondary-market = auction", "secondary-market", "double-auction")]
    [InlineData("samples = 1000000", "samples", "from 1 to 5000")]
    [InlineData("cost-per-mw2h = 0", "cost-per-mw2h", "0.001 or more")]
    [InlineData("microgrids.east.rivals.wets.markup = 1", "microgrids.east.rivals.wets", "there is no microgrid wets")]
    [InlineData("distances.east.west = -1", "distances.east.west", "0 or more")]
    public void A_wrong_setting_is_refused_by_its_line(string setting, string key, string cause)
    {
        var problem = Assert.Single(folder.Problems($"{Chosen}market.stochastic.{setting}"));
        Assert.StartsWith($"town.conf:11: market.stochastic.{key}: ", problem, StringComparison.Ordinal);
        Assert.Contains(cause, problem, StringComparison.Ordinal);
    }
}
