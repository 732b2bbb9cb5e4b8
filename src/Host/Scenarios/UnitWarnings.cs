using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Records;

namespace Microgrids.Host.Scenarios;

/// <summary>Warns where the size of a price or a profile suggests another unit or another key than the one it is used for.</summary>
internal static class UnitWarnings
{
    private const double MinLikelyPricePerMwh = 2;
    private const double MaxLikelyProfile = 5;

    /// <summary>A plant's yield is often given in kW for each kW of its rating.</summary>
    private const double MaxLikelyKwPerKw = 1.5;

    public static IEnumerable<string> Of(Scenario scenario, Profiles profiles)
    {
        double Largest(Profile profile) => profiles.ValuesOf(profile).Max(Math.Abs);

        var grid = scenario.Grid;
        foreach (var (key, price) in new[] { ("buy-per-mwh", grid.BuyPerMwh), ("sell-per-mwh", grid.SellPerMwh) })
        {
            var remedy = price.Series is null
                ? "multiply it by 1000"
                : $"set {profiles.Declared(price)?.Key ?? $"series.{price.Series}"}.scale to 1000";
            if (Largest(price) is > 0 and < MinLikelyPricePerMwh and var largest)
                yield return $"grid.{key} is at most {largest:G4}, which looks like a price per kWh; prices are per MWh, so {remedy}";
        }
        var (buy, sell) = (profiles.ValuesOf(grid.BuyPerMwh), profiles.ValuesOf(grid.SellPerMwh));
        if (Enumerable.Range(0, Math.Max(buy.Length, sell.Length)).All(step => sell[step % sell.Length] > buy[step % buy.Length]))
            yield return "grid.sell-per-mwh is always above grid.buy-per-mwh, so the buy price is used for both; are the two swapped?";

        var factors = scenario.Microgrids.SelectMany(FactorsOf).Concat(grid.Loads.Select(load => (load.Kw, load.Profile)));
        foreach (var uses in factors.GroupBy(factor => factor.Profile, factor => factor.Kw))
        {
            if (profiles.Declared(uses.Key) is not { } declared)
                continue;
            var largest = Largest(uses.Key);
            var reaches = $"{declared.Key} reaches {largest:G6}";
            if (!declared.IsInKw && largest > MaxLikelyProfile)
            {
                yield return $"{reaches}, but as a profile it multiplies a power in kW and should be near 1; "
                    + "if it is a measured power or energy, set its unit and leave peak-kw out; "
                    + "if only its shape counts, set its normalise to peak";
            }
            else if (declared.IsInKw && largest > MaxLikelyKwPerKw && uses.FirstOrDefault(kw => kw is not (0 or 1)) is > 0 and var kw)
            {
                yield return $"{reaches} kW, and is multiplied by a power of {kw:G6} kW; "
                    + "to take it as it is, leave peak-kw out, or set rating-kw or heat-kw to 1";
            }
        }
    }

    // The profiles that multiply a power. Others are temperatures or fees.
    private static IEnumerable<(double Kw, Profile Profile)> FactorsOf(MicrogridSpec spec) =>
    [
        .. spec.AllLoads().Select(load => (load.Kw, load.Profile)),
        .. spec.Each<Renewable>().Select(plant => (plant.RatingKw, plant.Profile)),
        .. spec.Each<HeatPump>().Select(pump => pump.Store).OfType<HeatStore>().Select(store => (store.HeatKw, store.Profile)),
    ];
}
