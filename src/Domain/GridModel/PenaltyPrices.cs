using Microgrids.Domain.Views;

namespace Microgrids.Domain.GridModel;

/// <summary>The prices at which limits give way. They lie so far above shedding that a limit breaks only where nothing keeps it.</summary>
internal sealed class PenaltyPrices
{
    public PenaltyPrices(View view)
    {
        var dearestPerMwh = 0.0;
        foreach (var perMwh in view.BuyPerMwh)
            dearestPerMwh = Math.Max(dearestPerMwh, Math.Abs(perMwh));
        var resorts = view.Terms.LastResorts;
        LastResortPerMwh = Math.Max(Math.Max(100, dearestPerMwh), Math.Max(resorts.ShedPerMwh, resorts.CurtailPerMwh));
        MoneyUnit = Math.Max(1, dearestPerMwh / 500);
    }

    /// <summary>The dearest thing that anybody can do.</summary>
    public double LastResortPerMwh { get; }

    /// <summary>1, but as much more as a currency has more zeros. The SOPs' dispatch counts in it.</summary>
    public double MoneyUnit { get; }

    public double LimitPerMwh => 100 * LastResortPerMwh;

    /// <summary>An island's balance is physics, so it gives way after the limits.</summary>
    public double BalancePerMwh => 5 * LimitPerMwh;

    /// <summary>A price that a broken limit has set is a penalty, and nobody is billed that.</summary>
    public double Capped(double perMwh) => Math.Clamp(perMwh, -LastResortPerMwh, LastResortPerMwh);
}
