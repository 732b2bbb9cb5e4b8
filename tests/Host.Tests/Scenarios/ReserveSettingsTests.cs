using Microgrids.Domain.Markets.Reserve;

namespace Microgrids.Host.Tests.Scenarios;

public sealed class ReserveSettingsTests : IDisposable
{
    private readonly ScenarioFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Fact]
    public void The_keys_reach_the_mechanism()
    {
        const string Market = """
            market.mechanism = reserve-bidding
            market.reserve { base-probability = 0.7, fee-per-mwh = 2, fixed-step-per-mw2h = 4, start-price-per-mwh = -5 }
            market.reserve { tolerance-kw = 3, max-rounds = 9 }
            """;
        Assert.Equal(new ReserveMechanism(Sharing.Bidding, 0.7, 2, new BiddingRules(4, -5, 3, 9)), folder.Load(Market).Scenario.Mechanism);
    }

    [Theory]
    [InlineData("market.reserve.base-probability", "1.2")]
    [InlineData("market.reserve.base-probability", "-0.1")]
    [InlineData("market.reserve.fee-per-mwh", "-1")]
    [InlineData("market.reserve.fixed-step-per-mw2h", "0")]
    [InlineData("series.sun.bounds.up", "-0.1")]
    [InlineData("series.sun.bounds.down", "-0.1")]
    public void A_value_out_of_range_is_refused_by_its_key(string key, string value)
    {
        var problem = Assert.Single(folder.Problems($"market.mechanism = reserve-central\n{key} = {value}"));
        Assert.StartsWith($"town.conf:11: {key}: must be", problem);
        Assert.EndsWith($"not {value}", problem);
    }
}
