using Microgrids.Domain.Markets.LeastCost.Rounds;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Tests.Markets.LeastCost;

/// <summary>A microgrid of 1 MW at a typical price of 100, so with a first stiffness of 100 per MW²h.</summary>
public sealed class PositionTests
{
    private static readonly BidScale Scale = new(1, 100, ToleranceMw: 1e-3, TolerancePerMwh: 0.1, LastResortPerMwh: 3000);
    private readonly AuctionPosition position = new(Scale) { PerMwh = 100 };

    // The bid moves by 0.01 MW, and the relaxed clearing passes it by a quarter of that, at a price that stays.
    [Fact]
    public void The_stiffness_falls_while_bid_and_allocation_creep_along_together()
    {
        position.Hear(Tied(0, 100));
        position.Hear(Tied(0.01, 101));
        position.Clear(0.0125, 100);

        Assert.Equal(50, position.Stiffness);
    }

    [Fact]
    public void The_stiffness_never_lets_a_quotes_last_digit_keep_the_prices_apart()
    {
        for (var round = 0; round < 40; round++)
        {
            position.Hear(Tied(0.5, 100));
            position.Clear(0, 100);
        }

        var lastDigitMw = Enumerable.Range(0, 1000).Max(k => Math.Abs(Scale.QuotedMw(k * 1e-8) - (k * 1e-8)));
        Assert.InRange(position.Stiffness * lastDigitMw, Scale.TolerancePerMwh / 100, Scale.TolerancePerMwh / 10);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(2000)]
    public void An_allocations_last_digit_moves_neither_power_nor_price_by_much_of_its_tolerance(double stiffness)
    {
        var lastDigitMw = Enumerable.Range(0, 1000).Max(k => Math.Abs(Scale.AllocatedMw(k * 1e-6, stiffness) - (k * 1e-6)));

        Assert.InRange(Math.Max(lastDigitMw / Scale.ToleranceMw, stiffness * lastDigitMw / Scale.TolerancePerMwh), 1.0 / 40, 1.0 / 16);
    }

    // It bid for nothing at 90 and at 110. Beyond those the guessed slope is 100 × 3², so 0.1 MW either way moves the price by 90.
    [Fact]
    public void Two_bids_at_one_kink_leave_a_step_in_the_price_and_need_no_row()
    {
        position.Hear(new Quote(0, 90, double.PositiveInfinity, -1, 1));
        position.Hear(new Quote(0, 110, double.PositiveInfinity, -1, 1));
        var programme = new Programme();
        position.AddTo(programme, 1);

        Assert.Empty(programme.RowLower);
        Assert.Equal(200, PriceAt(-0.1), 1e-3);
        Assert.Equal(0, PriceAt(0.1), 1e-3);
    }

    // Eight bids at one kink make its slope 100 × 3⁸, so that giving up 0.1 MW would take a price of 65,710.
    [Fact]
    public void A_slope_that_leads_to_a_wild_price_gives_way_to_the_stiffness()
    {
        for (var round = 0; round < 8; round++)
            position.Hear(new Quote(0, 100, double.PositiveInfinity, -1, 1));
        var wildPerMwh = PriceAt(-0.1);

        Assert.Equal(65_710, wildPerMwh, 1.0);
        Assert.True(position.IsOutOfReach(wildPerMwh) && position.GiveUpSlopes());
        Assert.Equal(110, PriceAt(-0.1), 1e-3);
        Assert.False(position.IsOutOfReach(110) || position.GiveUpSlopes());
    }

    [Theory]
    [InlineData(100, 0, 0.1)]
    [InlineData(100, 300, 0.3)]
    [InlineData(1e6, 0, 1000)]
    public void The_price_tolerance_grows_with_the_price_or_the_typical_one(double typicalPerMwh, double perMwh, double tolerance) =>
        Assert.Equal(tolerance, new BidScale(1, typicalPerMwh, 1e-3, 0.1, 3000).TolerancePerMwhAt(perMwh), 1e-9);

    private static Quote Tied(double mw, double perMwh) => new(mw, perMwh, 0, -1, 1);

    private double PriceAt(double mw)
    {
        var programme = new Programme();
        var row = programme.Equal(mw);
        position.AddTo(programme, hours: 1).AddTo(programme, row, 1);
        return -new ConvexSolver().Solve(programme).Duals[row];
    }
}
