namespace Microgrids.Domain.Grid.Optimal;

/// <summary>One interval of the network, with all but the SOPs decided.</summary>
/// <param name="EnergyPerMwh">The price of import.</param>
/// <param name="LossPerMwh">What a lost MWh costs on top of that.</param>
public sealed record NetworkCase(double[] DemandMw, double[] DemandMvar, int Tap, double EnergyPerMwh, double LossPerMwh);

/// <summary>A case with its SOPs at their best.</summary>
/// <param name="RunningCostPerHour">Losses and voltage deviation: all but the import and the penalty.</param>
/// <param name="PenaltyPerHour">For the limits that the SOPs cannot keep; zero where they keep all.</param>
/// <param name="BrokenLimit">The worst of those, in words.</param>
/// <param name="Converged">Whether the set-points had stopped moving by more than a few kW. The other figures are exact either way.</param>
/// <param name="Slopes">Null where they were not asked for.</param>
public sealed record NetworkOptimum(
    NetworkCase Case,
    SopSetPoint[] Sops,
    double ImportMw,
    double RunningCostPerHour,
    double PenaltyPerHour,
    string? BrokenLimit,
    string[] BindingLimits,
    bool Converged,
    NetworkSlopes? Slopes);

/// <summary>What one more MW or Mvar of demand at each bus adds to the import, and to each part of the hourly cost.</summary>
/// <param name="Limits">Null where none binds.</param>
public sealed record NetworkSlopes(BusSlopes Import, BusSlopes Losses, BusSlopes Voltage, BusSlopes? Limits);

public sealed record BusSlopes(double[] ByMw, double[] ByMvar)
{
    /// <summary>The slope along one unit of a spread.</summary>
    public double Along(BusPowers spread, int interval)
    {
        var slope = 0.0;
        foreach (var (buses, active, reactive, scale) in spread.Patterns)
        {
            for (var i = 0; i < buses.Length; i++)
                slope += scale[interval] * ((active[i] * ByMw[buses[i]]) + (reactive[i] * ByMvar[buses[i]]));
        }

        return slope;
    }
}
