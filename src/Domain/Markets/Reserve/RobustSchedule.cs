using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>A microgrid's solution of (14). ByOutcome are by outcome and interval.</summary>
/// <param name="Stores">Its storage, then its flexible loads.</param>
/// <param name="OwnCostPerHour">Fuel, wear, discomfort and last resorts: equation (12) without the trade.</param>
/// <param name="ShortfallKw">What it can neither supply nor import; negative for what it can neither use, curtail nor export.</param>
public sealed record RobustSchedule(
    Margins[] Generators,
    Margins[] Stores,
    Trajectory[] ImportKw,
    Trajectory[] OwnCostPerHour,
    Trajectory[] CurtailedKw,
    Trajectory[] ShortfallKw);

/// <summary>By interval, what an asset injects in the base outcome, and how much more and less in the others.</summary>
public sealed record Margins(double[] BaseKw, double[] UpKw, double[] DownKw)
{
    internal static Margins Of((double Base, double Most, double Least)[] mw) => new(
        [.. mw.Select(one => one.Base * 1e3)],
        [.. mw.Select(one => Math.Max(0, one.Most - one.Base) * 1e3)],
        [.. mw.Select(one => Math.Max(0, one.Base - one.Least) * 1e3)]);

    /// <summary>Its power with a share of its reserve in use, from −1 for all that is held down to 1 for all that is held up.</summary>
    public double KwAt(int interval, double share) => BaseKw[interval] + (share * (share > 0 ? UpKw : DownKw)[interval]);
}

/// <summary>What a microgrid keeps of a window.</summary>
/// <param name="NetDemandKw">For each step, the forecast of its load less sun and wind, from which deviations count.</param>
[Variant(31)]
public sealed record ReservePlan(RobustSchedule Schedule, double[] NetDemandKw) : Detail;

/// <summary>What the operator keeps of a window. ByOutcome are by outcome and interval.</summary>
/// <param name="PricePerMwh">The pool's. Empty where each microgrid trades with the grid alone.</param>
/// <param name="GridImportKw">Of all microgrids and the operator's own load.</param>
/// <param name="ScheduledKw">By microgrid and interval, the import in the base outcome.</param>
/// <param name="OwnDemandKw">For each step, the forecast of the operator's own load.</param>
[Variant(32)]
public sealed record PoolPlan(
    OutcomeSet Outcomes,
    Trajectory[] PricePerMwh,
    Trajectory[] BuyPerMwh,
    Trajectory[] SellPerMwh,
    Trajectory[] GridImportKw,
    Trajectory[] ScheduledKw,
    double[] OwnDemandKw) : Detail;
