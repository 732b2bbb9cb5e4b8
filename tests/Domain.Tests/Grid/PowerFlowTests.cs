using Microgrids.Domain.Grid;

namespace Microgrids.Domain.Tests.Grid;

public sealed class PowerFlowTests
{
    private static readonly Bus Source = Feeder.OneBus.Buses[0];

    [Fact]
    public void A_resistor_drops_the_voltage_as_ohms_law_says()
    {
        // 1 pu of current through 0.1 pu leaves 0.9 pu, so delivers 0.9 MW and loses 0.1 MW.
        var solved = PowerFlow.AtOwnLoads(new Feeder([Source, Source with { Name = "2", Upstream = 0, RPu = 0.1, LoadKw = 900 }]));

        Assert.Equal(0.9, solved.VoltagesPu[1], 1e-10);
        Assert.Equal(100, solved.LineLossKw, 1e-6);
        Assert.Equal(1000, solved.ImportKw, 1e-6);
    }

    [Fact]
    public void A_ratio_a_capacitor_and_a_second_source_each_set_their_own_voltage()
    {
        // Behind x = 0.1, a susceptance of 0.5 raises the voltage by 1 ÷ (1 − 0.05).
        var capacitor = Source with { Name = "2", Upstream = 0, XPu = 0.1, ShuntKvar = 500 };
        var transformer = Source with { Name = "4", Upstream = 2, Ratio = 1.04 };

        var solved = PowerFlow.AtOwnLoads(new Feeder([Source, capacitor, Source with { Name = "3", SourcePu = 1.02 }, transformer]));

        Assert.Equal(1 / 0.95, solved.VoltagesPu[1], 1e-9);
        Assert.Equal(1.02 / 1.04, solved.VoltagesPu[3], 1e-10);
    }

    [Fact]
    public void A_load_beyond_the_nose_of_the_curve_has_no_solution() => Assert.Throws<VoltageCollapseException>(() =>
        PowerFlow.AtOwnLoads(new Feeder([Source, Source with { Name = "2", Upstream = 0, RPu = 0.1, LoadKw = 2600 }])));

    [Fact]
    public void A_rating_that_is_not_enforced_is_still_reported() => Assert.Equal(
        "line 1-2 carries 125.0% of its limit",
        PowerFlow.AtOwnLoads(new Feeder([Source, Source with { Name = "2", Upstream = 0, LoadKw = 500, RatingKva = 400 }])).Overload);

    [Fact]
    public void An_sop_loses_its_share_of_both_converters_power()
    {
        // Taking 102 kW in loses 2.04 there; 98 kW out lose the other 1.96.
        var sop = new SoftOpenPoint("tie", 0, 1, 500, 0.02, null, null);

        Assert.Equal(98, sop.SecondKw(new SopSetPoint(-102, 0, 0)), 1e-9);
    }

    [Theory]
    [InlineData(0, new[] { 0, 0, 0, 0 })]
    [InlineData(2, new[] { 2, 2, 2, 2 })]
    [InlineData(6, new[] { 2, 2, -2, -2 })]
    public void Taps_follow_their_best_within_the_moves_left(int moves, int[] expected)
    {
        // The first two intervals want tap 2 three times as much as the last two want −2.
        static double Cost(int t, int tap) => t < 2 ? 30 * Math.Abs(tap - 2) : 3 * Math.Abs(tap + 2);
        var oltc = new TapChanger(3, 0.01, 0, moves + 1, 0);

        var taps = TapSchedule.Cheapest(oltc, new TapState(0, 1), 4, Cost, costPerMove: 1);

        Assert.Equal(expected, taps);
    }
}
