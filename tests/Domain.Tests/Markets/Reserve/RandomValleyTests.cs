using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Markets.Reserve;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using static Microgrids.Domain.Tests.Markets.Reserve.Valley;

namespace Microgrids.Domain.Tests.Markets.Reserve;

/// <summary>Seeded scenarios of any size, with linear costs, negative prices, and limits that are tight or zero.</summary>
public sealed class RandomValleyTests
{
    public static TheoryData<int> Seeds => [.. Enumerable.Range(51, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Bidding_agrees_with_the_central_schedule(int seed)
    {
        var scenario = Drawn(new Random(seed));
        var (central, bidding) = (scenario.FirstWindow(), scenario.By(Sharing.Bidding).FirstWindow());
        Assert.Equal(WindowStatus.Cleared, bidding.Outcome.Status);

        // The objective is a difference of costs and earnings, and may be near zero. The load's worth at 100 per MWh is not.
        var worth = Math.Max(Math.Abs(central.Objective()), scenario.Microgrids.Sum(spec => spec.Loads[0].PeakKw) * 24 * 0.1);
        Assert.InRange((bidding.Objective() - central.Objective()) / worth, -1e-5, 1e-3);

        // Programmes count late shedding up to 0.5% cheaper, which loosens their bound.
        var sheds = bidding.Acceptances.Any(one => ((ReservePlan)one.Plan!.Detail!).Schedule.ShortfallKw[0].Values.Max() > 1);
        Assert.InRange((central.Objective() - bidding.Outcome.Bound!.Value) / worth, -1e-5, sheds ? 5e-3 : 1e-3);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void No_window_fails_and_every_exchange_keeps_its_limit_unless_that_is_reported(int seed)
    {
        var scenario = Drawn(new Random(seed)).By(seed % 2 == 0 ? Sharing.Central : Sharing.Isolated);
        foreach (var step in Simulated.Run(scenario).Select(played => played.Record))
        {
            Assert.All(step.Windows, window => Assert.True(window.Status < WindowStatus.NotConverged, window.Outcome.Cause));
            foreach (var (i, spec) in scenario.Microgrids.Index().Where(one => step.Windows[^1].Acceptances[one.Index].Cause is null))
                Assert.False(Math.Abs(step.Deliveries[i].Meter.ImportKw) > spec.MaxExchangeKw + 0.02);
        }
    }

    private static Scenario Drawn(Random random)
    {
        T Any<T>(params T[] choices) => choices[random.Next(choices.Length)];
        double Between(double least, double most) => least + (random.NextDouble() * (most - least));
        var kw = Any(10.0, 1000, 1000, 20_000);
        MicrogridSpec Microgrid(int i) =>
            (Town($"mg{i}", kw * Between(0.2, 1.5)) with { MaxExchangeKw = kw * Any<double?>(null, 2, 1, 0.5, 0) })
            .With(new Renewable("wind", AssetKind.Wind, 0, kw * Any(0, 1, 3), Profile.Named("wind"), 0, null))
            .With<Generator>(Any<Generator[]>([], [Engine with
            {
                MaxKw = kw, CostPerMwh = Between(40, 150), CostPerMw2h = Any(0, 5e3, 5e4) / kw,
                RampKwPerHour = kw * Any<double?>(null, 0.02, 0.5), ReserveKw = kw * Any<double?>(null, 0, 0.3),
            }]))
            .With<Storage>(Any<Storage[]>([], [Battery with
            {
                CapacityKwh = 4 * kw, PowerKw = kw * Any(0.02, 1), ChargeEfficiency = Any(0.85, 1), DischargeEfficiency = Any(0.9, 1),
                MinSoc = 0, InitialSoc = Any(0, 0.5, 0.9), WearPerMwh = Any(0, 10), CostPerMw2h = Any(0, 5e3) / kw,
            }]))
            .With<FlexibleLoad>(Any<FlexibleLoad[]>([], [new FlexibleLoad(
                "pumps", 0.2, null, [], Any<ClockSpan[]>([], [new(6, 18)]), Any(0, 8), Any(0, 2e4) / kw, kw * Any<double?>(null, 0, 1))]));

        var (paper, shift) = (Paper(stepMinutes: 120, days: 2, error: Any(0, 0.3)), Any(0, 0, -120));
        var feePerMwh = Any(0, 5);
        return paper.With(rules => rules with { BaseProbability = Between(0.05, 0.95), FeePerMwh = feePerMwh }) with
        {
            Seed = random.Next(),
            Horizon = new Horizon(Any(Enum.GetValues<HorizonMode>()), 240, 120, 360),
            Microgrids = [.. Enumerable.Range(0, random.Next(1, 6)).Select(Microgrid)],
            Series = Array.ConvertAll(paper.Series, one =>
                one.Name is "buy" or "sell" ? one with { Actual = Array.ConvertAll(one.Actual, price => price + shift) } : one),
        };
    }
}
