using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Markets.Stackelberg;

namespace Microgrids.Domain.Tests.Markets.Stackelberg;

public sealed class OptimalityTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(0, 16)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void The_fast_method_is_within_a_thousandth_of_turnover_of_the_exact_one(int seed)
    {
        var random = new Random(seed);
        var hours = Enumerable.Range(0, 4)
            .Select(_ => (Load: 0.4 + (0.6 * random.NextDouble()), Sun: random.NextDouble(), Price: 40.0 + random.Next(100))).ToArray();
        var scenario = Village.Of(Village.DayAhead(360), hour => hours[hour / 6]);
        var turnover = hours.Sum(hour => Math.Abs((1.35 * hour.Load) - (1.5 * hour.Sun)) * hour.Price * 6);

        var fast = scenario.FirstOutcome();
        var exact = (scenario with { Mechanism = Village.Market with { Method = StackelbergMethod.Exact } }).FirstOutcome();

        Assert.Equal((WindowStatus.Cleared, WindowStatus.Cleared), (fast.Status, exact.Status));
        Assert.InRange((fast.Objective - exact.Bound).GetValueOrDefault(double.NaN) / turnover, 0, 1e-3);
        Assert.True(fast.Bound <= exact.Objective, $"the bound {fast.Bound} lies above {exact.Objective}");
    }

    // The microgrids import 1.35 MW less what the engine gives, which is (price − 80) ÷ 200. So the operator's margin rises all through
    // the band, and at its top of 120 the engine gives 0.2 MW. Its owner loses under 0.01 a day by 2 kW less, which it lets pass.
    [Fact]
    public void Both_methods_foresee_a_generator_with_a_quadratic_cost()
    {
        var scenario = Village.Of(Village.DayAhead(720), _ => (1, 0, 100));
        var engine = new Generator("engine", 3, 500, 80, 100, null, null, 0, 0, 0, 0, 0, 0);
        scenario = scenario with { Microgrids = [scenario.Microgrids[0].With(engine), scenario.Microgrids[1]] };

        var steps = Array.ConvertAll(Enum.GetValues<StackelbergMethod>(), method =>
            Simulated.Run(scenario with { Mechanism = Village.Market with { Method = method } })[0]);

        Assert.All(steps, step =>
        {
            Assert.Equal(WindowStatus.Cleared, step.Record.Windows[0].Status);
            Assert.Equal(120, step.Record.Accounts.PricePerMwh[0], 0.01);
            Assert.Equal(200, step.Kw(0, AssetKind.Generator), 2.0);
        });
        Assert.Equal(steps[0].Kw(0, AssetKind.Generator), steps[1].Kw(0, AssetKind.Generator), 0.1);
        var (fast, exact) = (steps[0].Record.Windows[0].Outcome, steps[1].Record.Windows[0].Outcome);
        Assert.InRange((fast.Objective - exact.Bound).GetValueOrDefault(double.NaN) / (1.35 * 100 * 24), 0, 1e-3);
    }

    [Fact]
    public void An_importer_without_flexibility_pays_the_top_of_the_band_and_an_exporter_gets_the_bottom()
    {
        var scenario = Village.Of(Village.DayAhead(720), hour => (0.5, hour < 12 ? 0 : 1, 100));
        scenario = scenario with { Microgrids = [.. scenario.Microgrids.Select(spec => spec.With<Storage>().With<FlexibleLoad>())] };

        var prices = scenario.FirstOutcome().PricePerMwh[0];

        Assert.Equal(120, prices[0], 1e-4);
        Assert.Equal(80, prices[1], 1e-4);
    }

    [Theory]
    [InlineData(null)]
    [InlineData(0.985)]
    public void Nodal_prices_equal_finite_differences(double? minVoltagePu)
    {
        var scenario = Village.Of(Village.DayAhead(1440), _ => (0.8, 0.3, 100));
        scenario = scenario with
        {
            Grid = scenario.Grid with { Oltc = null, Limits = scenario.Grid.Limits with { MinVoltagePu = minVoltagePu } },
            Microgrids = [.. scenario.Microgrids.Select(spec => spec.With<Storage>().With<FlexibleLoad>())],
        };
        double CostPerHourWith(int bus, double kw) => (scenario with
        {
            Grid = scenario.Grid with { Loads = [.. scenario.Grid.Loads, new(bus, kw, 0, Domain.Forecasting.Profile.Of(1))] },
        }).FirstOutcome().Objective.GetValueOrDefault() / 0.833 / 24;

        var prices = scenario.FirstOutcome().Network[0].Prices!;

        Assert.Equal(minVoltagePu is not null, prices.LimitPerMwh.Length > 0);
        Assert.All(Enumerable.Range(0, 7), bus =>
            Assert.Equal((CostPerHourWith(bus, 5) - CostPerHourWith(bus, -5)) / 0.01, prices.PerMwhAt(bus), 0.1));
    }
}
