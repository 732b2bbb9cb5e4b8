using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Markets.Stochastic.Primary;
using Microgrids.Domain.Shapes;

namespace Microgrids.Domain.Tests.Markets.Stochastic;

public sealed class TwoStageModelTests
{
    private static readonly MicrogridSpec Home = Street.Home("a", Profile.Named("load"));

    // A kWh too few costs 140 − 100, and one too many 100 − 50, so the bid is the 4/9 quantile: 60. It costs
    // 6 − 0.3 × 40 × 0.05 + 0.4 × 100 × 0.14 = 11. The mean, 88, costs 8.8 − 0.3 × (68 + 28) × 0.05 + 0.4 × 72 × 0.14 = 11.392.
    [Fact]
    public void Without_assets_the_bid_is_the_newsvendors_quantile()
    {
        Draw Load(double kw, double probability) => new(Street.View(Home, new() { ["load"] = [kw] }), probability);
        Draw[] draws = [Load(20, 0.3), Load(60, 0.3), Load(160, 0.4)];
        var mean = Load(88, 1);
        var best = new TwoStageModel(mean.View, draws, Street.Primary, null);
        var onMean = new TwoStageModel(mean.View, [mean], Street.Primary, null);
        Assert.Equal(60, best.FirstStage.BidKw[0], 1e-6);
        Assert.Equal(11, best.ExpectedCost, 1e-6);
        Assert.Equal(11.392, new TwoStageModel(mean.View, draws, Street.Primary, Decided(onMean)).ExpectedCost, 1e-6);
    }

    // All quantities are multiples of 20 kW, so the best bids and outputs are too, and all of them can be tried.
    [Fact]
    public void The_programme_equals_enumeration()
    {
        var schedules = new HashSet<string>();
        foreach (var random in Enumerable.Range(0, 25).Select(seed => new Random(seed)))
        {
            double[] Hours(Func<double> draw) => [draw(), draw(), draw(), draw()];
            var unit = Street.Engine with { CostPerMwh = random.Next(70, 120), StartCost = random.Next(4), StopCost = random.Next(3) };
            var (dayAhead, wasOn) = (Hours(() => random.Next(60, 150)), random.Next(2) == 1);
            var outcomes = new[] { 0.5, 0.3, 0.2 }.Select(probability => (Probability: probability, Values: new Dictionary<string, double[]>
            {
                ["load"] = Hours(() => 20 * random.Next(9)),
                ["buy"] = Hours(() => random.Next(150, 220)),
                ["sell"] = Hours(() => random.Next(60)),
                ["day-ahead"] = dayAhead,
            })).ToArray();

            var bidsKw = Enumerable.Range(-5, 14).Select(k => 20 * k);
            double HourCost(int t, bool on) => bidsKw.Min(bidKw => (bidKw * dayAhead[t]) + outcomes.Sum(one =>
                one.Probability * (on ? new[] { 40, 60, 80, 100 } : [0]).Min(outputKw =>
                {
                    var shortKw = one.Values["load"][t] - outputKw - bidKw;
                    var perMwh = one.Values[shortKw > 0 ? "buy" : "sell"][t];
                    return (outputKw * unit.CostPerMwh) + (shortKw * perMwh) + (10 * Math.Abs(shortKw));
                }))) / 1e3;
            var cheapest = Enumerable.Range(0, 16).Min(pattern => Enumerable.Range(0, 4).Sum(t =>
            {
                var (on, before) = ((pattern >> t) % 2 == 1, t == 0 ? wasOn : (pattern >> (t - 1)) % 2 == 1);
                return HourCost(t, on) + (on ? unit.NoLoadCostPerHour : 0) + (on == before ? 0 : on ? unit.StartCost : unit.StopCost);
            }));

            var levels = new Levels([AssetState.None, AssetState.None with { IsOn = wasOn }]);
            var draws = Array.ConvertAll(outcomes, one =>
                new Draw(Street.View(Home.With(unit), one.Values) with { Levels = levels }, one.Probability));
            var view = draws[0].View;
            var rules = Street.Primary with { DayAheadPerMwh = Profile.Named("day-ahead") };
            var model = new TwoStageModel(view, draws, rules, null);
            Assert.Equal(cheapest, model.ExpectedCost, 1e-5);
            Assert.Equal(cheapest, new TwoStageModel(view, draws, rules, Decided(model)).ExpectedCost, 1e-5);
            schedules.Add(string.Concat(model.Plan().Assets[^1].On));
        }

        Assert.True(schedules.Count > 5);
    }

    // 50 kW at 20 put 47.5 kWh into the cells, which give 42.75 at 200. Wear is 5 on 47.5 kWh each way.
    [Fact]
    public void A_battery_pays_its_losses_and_its_wear()
    {
        var view = Street.View(Home.With(Street.Battery), new() { ["load"] = [0, 0], ["buy"] = [20, 200] });
        var model = new TwoStageModel(view, [new Draw(view, 1)], Street.Primary with { DayAheadPerMwh = Profile.Named("buy") }, null);
        Assert.Equal(1 - 8.55 + 0.475, model.ExpectedCost, 1e-6);
        Assert.Equal([100, 147.5, 100], model.Plan().Assets[^1].LevelKwh, (expected, got) => Math.Abs(expected - got) < 1e-6);
    }

    [Fact]
    public void A_full_battery_burns_no_energy_at_a_negative_price()
    {
        var full = Street.Battery with { InitialSoc = 0.9, WearPerMwh = 0 };
        var view = Street.View(Home.With(full), new() { ["load"] = [10], ["buy"] = [-100] });
        var model = new TwoStageModel(view, [new Draw(view, 1)], Street.Primary with { DayAheadPerMwh = null }, null);
        Assert.Equal(10, model.FirstStage.BidKw[0], 1e-3);
        Assert.Equal(-1, model.ExpectedCost, 1e-4);
    }

    // The marginal cost 70 + 600 × MW meets the price at 50 kW, where two chords join: 3.5 + 0.75 for fuel, and 5 from the grid.
    [Fact]
    public void A_quadratic_cost_is_followed_by_its_chords()
    {
        var unit = Street.Engine with { CostPerMw2h = 300, MinKw = 0, NoLoadCostPerHour = 0, StartCost = 0, StopCost = 0 };
        var view = Street.View(Home.With(unit), new() { ["load"] = [0] });
        var model = new TwoStageModel(view, [new Draw(view, 1)], Street.Primary, null);
        Assert.Equal(-50, model.FirstStage.BidKw[0], 1e-6);
        Assert.Equal(-0.75, model.ExpectedCost, 1e-6);
    }

    [Theory]
    [InlineData(false, 80)]
    [InlineData(true, 30)]
    public void A_bet_on_the_real_time_price_stays_within_what_could_be_delivered(bool dualPricing, double bidKw)
    {
        var view = Street.View(Home.With(Street.Battery), new() { ["load"] = [30], ["buy"] = [400], ["sell"] = [400] });
        var model = new TwoStageModel(view, [new Draw(view, 1)], Street.Primary with { DualPricing = dualPricing }, null);
        Assert.Equal(bidKw, model.FirstStage.BidKw[0], 1e-6);
    }

    private static MicrogridPlan Decided(TwoStageModel model) => model.Plan() with { Detail = new Schedule(model.FirstStage, [], []) };
}
