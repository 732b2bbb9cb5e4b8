using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Markets.Stochastic;

public sealed class RandomDayTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 9)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Whatever_the_prices_every_window_has_a_plan_and_every_limit_holds(int seed)
    {
        var scenario = Draw(new Random(seed), (HorizonMode)(seed % 3));
        var (spec, run) = (scenario.Microgrids[0], Simulated.Run(scenario));
        var (unit, a) = (spec.All<Generator>()[0], spec.IndexOf(AssetKind.Generator));
        foreach (var step in run)
        {
            var (delivery, before) = (step.Record.Deliveries[0], step.During.Microgrids[0].Levels[a]);
            var (on, kw) = (delivery.Levels[a].IsOn, delivery.Levels[a].Kw!.Value);
            Assert.All(step.Record.Windows, window =>
                Assert.True(window.Status != WindowStatus.Failed, $"{step.Time}: {string.Concat(window.Causes(_ => "a"))}"));
            Assert.InRange(kw, on ? unit.MinKw - 1e-6 : 0, on ? unit.MaxKw : 0);
            if (before.Kw is { } beforeKw && on == before.IsOn)
                Assert.False(Math.Abs(kw - beforeKw) > (unit.RampKwPerHour * step.Hours) + 1e-3, $"{step.Time}: {beforeKw} to {kw}");
            if (step.Record.Windows.All(window => window.Status == WindowStatus.Cleared))
                Assert.True(Math.Abs(delivery.Meter.ImportKw) <= (spec.MaxExchangeKw ?? 1e9) + 0.01, step.Time);
        }

        // Behind a limit, the battery is emptied before load is shed.
        if (spec.MaxExchangeKw is null)
            Assert.Equal(Street.Battery.InitialKwh, run[^1].States(AssetKind.Storage)[0].LevelKwh, 0.01);
    }

    [Fact]
    public void A_search_that_stops_at_its_node_limit_is_not_reported_as_cleared()
    {
        var stopped = Enumerable.Range(0, 4).Select(seed =>
        {
            var scenario = Draw(new Random(seed), HorizonMode.DayAhead).With(Street.Primary with { Outcomes = 2, MaxNodes = 1 });
            var window = Simulated.Run(scenario, 1)[0].Record.Windows[0];
            var open = window.Outcome.Objective - window.Outcome.Bound > 1e-3;
            Assert.Equal(open, window.Status == WindowStatus.NotConverged);
            return open;
        });
        Assert.Contains(true, stopped.ToList());
    }

    private static Scenario Draw(Random random, HorizonMode mode)
    {
        bool Toss() => random.Next(2) == 0;
        Series Wild(string name, int least, int most) => Street.Hourly(name, _ => random.Next(least, most), 0.3, 2);
        var home = (Street.Home("a", Profile.Named("load")) with { MaxExchangeKw = Toss() ? random.Next(200) : null })
            .With(new Renewable("sun", AssetKind.Solar, 0, 1, Profile.Named("sun"), 0, null))
            .With(Street.Battery with { WearPerMwh = random.Next(30), CostPerMw2h = Toss() ? 50 : 0 })
            .With<FlexibleLoad>(Toss() ? [new FlexibleLoad("washing", 0.2, null, [], [], 4, 0, Toss() ? 30 : null)] : [])
            .With(Street.Engine with { RampKwPerHour = Toss() ? random.Next(40, 70) : null, CostPerMw2h = Toss() ? 200 : 0 });
        var scenario = Street.Of([home], Wild("buy", -100, 400), Wild("load", 0, 250), Wild("sell", -600, 200), Wild("sun", -100, 250));
        return scenario.With(Street.Primary with { Outcomes = 2, RelativeGap = 0.02, MaxNodes = 20, DualPricing = Toss() }) with
        {
            Period = new Period(Toss() ? "2024-03-31" : "2024-10-27", 1, "Europe/Berlin"),
            Horizon = new Horizon(mode, Toss() ? 60 : 120, 30, 30 * random.Next(1, 5)),
            Grid = scenario.Grid with { BuyPerMwh = Profile.Named("buy"), SellPerMwh = Profile.Named("sell") },
        };
    }
}
