using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets;

/// <summary>What every party knows.</summary>
/// <param name="HasBounds">Whether any series in use has bounds for robust scheduling to cover.</param>
public sealed record Terms(
    long Seed, Horizon Horizon, Profile BuyPerMwh, Profile SellPerMwh, LastResorts LastResorts, bool Islanded, bool HasBounds = false);

/// <summary>What a party knows when a window opens.</summary>
public abstract record View(Terms Terms, Day Day, Window Window, Outlook Outlook)
{
    public double[] BuyPerMwh => Outlook[Terms.BuyPerMwh];

    /// <summary>Never above the buy price.</summary>
    public double[] SellPerMwh => [.. Outlook[Terms.SellPerMwh].Zip(BuyPerMwh, Math.Min)];
}
