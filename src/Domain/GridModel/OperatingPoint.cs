using Microgrids.Domain.Grid;

namespace Microgrids.Domain.GridModel;

/// <summary>
/// A case as the AC power flow has it. Its powers and slopes are by port: first those of the wiring, then the active and the reactive
/// power of each SOP's converters, and last the share of the fixed demand.
/// </summary>
internal sealed class OperatingPoint(NetworkCase one, Feeder feeder, double extraLossPerMwh, double[] noSlopes)
{
    /// <summary>What a lost MWh costs at least, so that heating the lines never pays.</summary>
    public const double LeastLossPerMwh = 1;

    // A limit within so many of its tolerances may well bind in the next window.
    private const double NearTolerances = 50;

    public NetworkCase Case => one;

    /// <summary>As it stands in the case's interval.</summary>
    public Feeder Feeder => feeder;

    public double ExtraLossPerMwh => extraLossPerMwh;

    public bool LossesWouldPay => one.EnergyPerMwh + extraLossPerMwh < LeastLossPerMwh;

    /// <summary>All that a lost MWh costs.</summary>
    public double LossPerMwh => Math.Max(one.EnergyPerMwh + extraLossPerMwh, LeastLossPerMwh);

    public SopSetPoint[] Sops { get; set; } = [];

    /// <summary>Whether their dispatch had stopped moving by a few percent of their rating. The other figures are exact anyway.</summary>
    public bool IsConverged { get; set; } = true;

    public double[] DrawnMw { get; set; } = [];

    public double ImportMw { get; set; }

    /// <summary>Of the lines, the shunts and the SOPs.</summary>
    public double LossMw { get; set; }

    public double VoltageCostPerHour { get; set; }

    /// <summary>All but the import and the penalty.</summary>
    public double RunningCostPerHour => (extraLossPerMwh * LossMw) + VoltageCostPerHour;

    /// <summary>The worst of the limits that are broken.</summary>
    public Limit? Broken { get; set; }

    /// <summary>For all that are broken.</summary>
    public double PenaltyPerHour { get; set; }

    /// <summary>The limits that have a price: as the case's programme set it, or else as the SOPs' dispatch did.</summary>
    public PricedLimit[] Binding { get; set; } = [];

    public Cut[] Cuts { get; set; } = [];

    /// <summary>The active power in one unit: 1, or 0 at a reactive port.</summary>
    public double[] Totals { get; set; } = noSlopes;

    /// <summary>The active power through all ports, whichever way it flows.</summary>
    public double PassingMw
    {
        get
        {
            var mw = 0.0;
            for (var port = 0; port < Totals.Length; port++)
                mw += Math.Abs(DrawnMw[port] * Totals[port]);
            return mw;
        }
    }

    /// <summary>What one more unit adds to the losses of the lines and the shunts.</summary>
    public double[] LossSlopes { get; set; } = noSlopes;

    public double[] VoltageSlopes { get; set; } = noSlopes;

    /// <summary>What it adds to the hourly cost through the limits that bind.</summary>
    public double[] LimitSlopes { get; set; } = noSlopes;

    /// <summary>The penalty on the losses of lines where a binding limit has driven the price below the least.</summary>
    public double SurchargePerHour { get; set; }

    public double[] SurchargeSlopes { get; set; } = noSlopes;

    /// <summary>See <see cref="FlowTree.Weigh"/>.</summary>
    public double[] CurvatureWeights { get; set; } = [];

    /// <summary>What one more MW of demand at each bus adds to the import.</summary>
    public double[] ImportByBus { get; set; } = [];

    public double[] VoltagePerMwhByBus { get; set; } = [];

    public double[] LimitPerMwhByBus { get; set; } = [];

    /// <summary>The limits that bind or nearly do. Null where one gave way, since penalties are no prices to start from.</summary>
    public ActiveSet? ActiveSet()
    {
        bool IsNear(Cut cut) => !cut.Limit.IsBalance && cut.Excess > -NearTolerances * cut.Limit.Tolerance;
        PricedLimit[] kept = [.. one.Watched.Where((_, c) => IsNear(Cuts[c]))];
        return one.IsRelaxed ? null : new ActiveSet(
            (float)one.EnergyPerMwh,
            Array.ConvertAll(kept, priced => priced.Limit.Index),
            Array.ConvertAll(kept, priced => (float)priced.Multiplier));
    }

    /// <summary>What one more unit at a port costs an hour.</summary>
    public double PriceAt(int port) => (one.EnergyPerMwh * Totals[port]) + (LossPerMwh * LossSlopes[port])
        + VoltageSlopes[port] + LimitSlopes[port] + SurchargeSlopes[port];
}
