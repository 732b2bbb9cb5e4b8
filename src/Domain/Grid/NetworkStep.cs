namespace Microgrids.Domain.Grid;

/// <summary>What the operator plans for its devices in one interval.</summary>
/// <param name="Prices">Given only for the intervals that will be carried out.</param>
public sealed record NetworkStep(int Tap, SopSetPoint[] Sops, NodalPrices? Prices);

/// <summary>What one more MWh of demand costs at each bus of the grid's feeder, by cause. A part that is empty is zero.</summary>
/// <param name="VoltagePerMwh">From the weight on voltage deviation.</param>
/// <param name="LimitPerMwh">From voltage and line limits that bind.</param>
/// <param name="BindingLimits">Those limits, in words.</param>
public sealed record NodalPrices(
    double EnergyPerMwh, double[] LossPerMwh, double[] VoltagePerMwh, double[] LimitPerMwh, string[] BindingLimits)
{
    public double PerMwhAt(int bus) =>
        EnergyPerMwh + LossPerMwh.ElementAtOrDefault(bus) + VoltagePerMwh.ElementAtOrDefault(bus) + LimitPerMwh.ElementAtOrDefault(bus);
}
