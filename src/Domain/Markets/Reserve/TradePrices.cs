using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>What import costs and export earns, by outcome and interval.</summary>
internal sealed record TradePrices(Trajectory[] BuyPerMwh, Trajectory[] SellPerMwh)
{
    /// <summary>Equation (4).</summary>
    public static TradePrices OfGrid(View view, OutcomeSet outcomes)
    {
        var views = Array.ConvertAll(outcomes.OperatorLevels(), level => view with { Outlook = view.Outlook.AtBound(level) });
        return new([.. views.Select(one => new Trajectory(one.BuyPerMwh))], [.. views.Select(one => new Trajectory(one.SellPerMwh))]);
    }

    /// <summary>Equation (16).</summary>
    public static TradePrices OfPool(Trajectory[] pricePerMwh, double feePerMwh) =>
        new TradePrices(pricePerMwh, pricePerMwh).WithFee(feePerMwh);

    public TradePrices WithFee(double perMwh)
    {
        static Trajectory[] Plus(Trajectory[] tracks, double extra) =>
            Array.ConvertAll(tracks, track => new Trajectory(Array.ConvertAll(track.Values, price => price + extra)));
        return perMwh == 0 ? this : new(Plus(BuyPerMwh, perMwh), Plus(SellPerMwh, -perMwh));
    }

    public bool AreAlike(int h, int other) => BuyPerMwh[h].Values.AsSpan().SequenceEqual(BuyPerMwh[other].Values)
        && SellPerMwh[h].Values.AsSpan().SequenceEqual(SellPerMwh[other].Values);

    public MeterPrices In(int h) => new(BuyPerMwh[h].Values, SellPerMwh[h].Values);

    public double PerMwh(int h, int t, double importKw) => (importKw > 0 ? BuyPerMwh : SellPerMwh)[h][t];

    /// <summary>Equation (11a).</summary>
    public double CostPerHour(int h, int t, double importKw) => PerMwh(h, t, importKw) * importKw / 1e3;

    public double Clip(int h, int t, double pricePerMwh) => Math.Clamp(pricePerMwh, SellPerMwh[h][t], BuyPerMwh[h][t]);
}
