using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Views;

/// <summary>What every party knows.</summary>
/// <param name="HasBounds">Whether any series in use has bounds for robust scheduling to cover.</param>
/// <param name="Redispatches">Whether the operator keeps the limits after the market. An island is balanced either way.</param>
public sealed record Terms(
    long Seed,
    Horizon Horizon,
    Profile BuyPerMwh,
    Profile SellPerMwh,
    LastResorts LastResorts,
    bool Islanded,
    bool HasBounds = false,
    bool Redispatches = false)
{
    /// <summary>Whether exporting sun and wind at this price costs more than curtailing them.</summary>
    public bool CurtailsExports(double sellPerMwh) => !Islanded && sellPerMwh < -LastResorts.CurtailPerMwh;
}

/// <summary>What a party knows when a window opens.</summary>
public record View(Terms Terms, Day Day, Window Window, Outlook Outlook)
{
    public double[] BuyPerMwh => Outlook[Terms.BuyPerMwh];

    /// <summary>Never above the buy price.</summary>
    public double[] SellPerMwh => [.. Outlook[Terms.SellPerMwh].Zip(BuyPerMwh, Math.Min)];
}
