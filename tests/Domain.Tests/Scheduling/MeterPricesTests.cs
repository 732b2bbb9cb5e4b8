using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Scheduling;

/// <summary>Two hours, with a load of 1 MW, sun in the first, and a battery of 0.5 MW without losses that starts and ends empty.</summary>
public sealed class MeterPricesTests
{
    private static readonly Window TwoHours = new(Stage.Pre, 0, 2, 1, 60);
    private static readonly LastResorts Resorts = new(ShedPerMwh: 3000, CurtailPerMwh: 20);

    [Theory]
    // It imports for sure: 1.3 MW at 50 and 0.5 MW at 100.
    [InlineData(0.2, 50, 10, 100, 0, 115)]
    // It stores the 0.2 MW that it has over, buys 0.3 MW more at 50, and then 0.5 MW at 100.
    [InlineData(1.2, 50, 10, 100, 0, 65)]
    // It exports for sure: 1.5 MW at 10.
    [InlineData(3, 50, 10, 100, 0, 35)]
    // Export costs 30, so it curtails those 1.5 MW at 20.
    [InlineData(3, 50, -30, 100, 0, 80)]
    // The second hour costs more than shedding, so it sheds 0.5 MW at 3,000, less a quarter of a per cent for being late.
    [InlineData(0.2, 50, 10, 4000, 0, 1561.25)]
    // With 2 MW bought for each hour, it sells 0.7 MW at 10 and 1.5 MW at 40.
    [InlineData(0.2, 50, 10, 100, 2, -67)]
    public void Trade_costs_the_same_with_and_without_rows_for_it(
        double sunMw, double buyPerMwh, double sellPerMwh, double laterBuyPerMwh, double positionMw, double cost)
    {
        var prices = new MeterPrices([buyPerMwh, laterBuyPerMwh], [sellPerMwh, 40], [positionMw, positionMw]);

        Assert.Equal(cost, LeastCost(Home(sunMw, []), prices), 1e-4);
        Assert.Equal(cost, LeastCost(Home(sunMw, [1e5]), prices), 1e-4);
    }

    private static Portfolio Home(double sunMw, double[] maxExchangeKw)
    {
        var place = BusPowers.At(1, 0, 2);
        var demandKw = place.Times(_ => 1000);
        var battery = new Reservoir(0, 0, 0, 1, 1, 1, [0.5, 0.5], [0, 0], [0, 0], 0);
        Shape[] shapes = [Unit.Shedding(demandKw, TwoHours, Resorts), Unit.Curtailment([sunMw, 0], Resorts), battery];
        return new Portfolio(TwoHours, demandKw, shapes, [place, place, place], maxExchangeKw);
    }

    private static double LeastCost(Portfolio home, MeterPrices prices)
    {
        var programme = new Programme();
        prices.AddTo(programme, new MicrogridProblem(programme, [new Prospect(home, Prices: prices)]).Fleets[0], overrunPerMwh: 1e4);
        return ConvexSolver.SolveOnce(programme).Objective;
    }
}
