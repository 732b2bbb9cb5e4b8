using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Shapes;

public sealed class ReservoirTests
{
    // It holds 0.5 MWh, between limits of 0.1 and 0.9, and has two hours.
    [Theory]
    [InlineData(0.7, 1, 0.7)]
    [InlineData(0.95, 1, 0.9)]
    [InlineData(0, 1, 0.1)]
    [InlineData(0.95, 0.1, 0.7)]
    public void It_ends_as_near_its_target_as_its_limits_and_its_power_allow(double targetMwh, double powerMw, double endMwh)
    {
        var reservoir = new Reservoir(0.5, targetMwh, 0.1, 0.9, 1, 1, [powerMw, powerMw], [0, 0], [0, 0], 0);

        Assert.Equal(endMwh, reservoir.WithinReach(new Window(Stage.RealTime, 0, 2, 1, 60)).EndMwh, 1e-6);
    }
}
