namespace Microgrids.Domain.Assets;

/// <summary>A battery. Positive power discharges. Wear is paid on the energy into and out of the cells.</summary>
/// <param name="InitialSoc">The charge at the start, and the target at every midnight.</param>
public sealed record Storage(
    string Id,
    int Bus,
    double CapacityKwh,
    double PowerKw,
    double ChargeEfficiency,
    double DischargeEfficiency,
    double MinSoc,
    double MaxSoc,
    double InitialSoc,
    double WearPerMwh,
    double CostPerMw2h)
{
    public double InitialKwh => InitialSoc * CapacityKwh;

    /// <summary>Equation (24): the energy in the cells after holding a power.</summary>
    public double StoredKwhAfter(double storedKwh, double powerKw, double hours) =>
        storedKwh - (hours * (powerKw > 0 ? powerKw / DischargeEfficiency : powerKw * ChargeEfficiency));

    /// <summary>The power, in one direction only, that takes the charge to a target or as near as the limits allow.</summary>
    public double PowerKwToReach(double storedKwh, double targetKwh, double hours)
    {
        var releasedKwh = storedKwh - Math.Clamp(targetKwh, MinSoc * CapacityKwh, MaxSoc * CapacityKwh);
        var powerKw = (releasedKwh > 0 ? releasedKwh * DischargeEfficiency : releasedKwh / ChargeEfficiency) / hours;
        return Math.Clamp(powerKw, -PowerKw, PowerKw);
    }

    public double WearCost(double powerKw, double hours) =>
        (WearPerMwh * Math.Abs(StoredKwhAfter(0, powerKw, hours)) / 1e3) + (CostPerMw2h * powerKw * powerKw / 1e6 * hours);
}
