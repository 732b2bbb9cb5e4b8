namespace Microgrids.Domain.Tests.Assets;

public sealed class StorageTests
{
    [Theory]
    [InlineData(1, -100, 600)]
    [InlineData(0.8, -100, 580)]
    [InlineData(0.8, 100, 375)]
    public void Four_quarters_of_an_hour_move_an_hour_of_energy(double efficiency, double powerKw, double expectedKwh)
    {
        var battery = Village.Battery with { ChargeEfficiency = efficiency, DischargeEfficiency = efficiency };

        Assert.Equal(expectedKwh, Enumerable.Range(0, 4).Aggregate(500.0, (kwh, _) => battery.StoredKwhAfter(kwh, powerKw, 0.25)), 1e-9);
    }

    [Theory]
    [InlineData(500, 0, 200)]
    [InlineData(250, 0, 47.5)]
    [InlineData(881, 1000, -20)]
    public void A_target_is_followed_within_the_limits_of_power_and_charge(double storedKwh, double targetKwh, double expectedKw) =>
        Assert.Equal(expectedKw, Village.Battery.PowerKwToReach(storedKwh, targetKwh, 1), 1e-9);
}
