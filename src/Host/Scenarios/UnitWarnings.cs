using Microgrids.Domain;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;

namespace Microgrids.Host.Scenarios;

/// <summary>Warns where the size of a price or a profile suggests another unit or another key than the one it is used for.</summary>
internal static class UnitWarnings
{
    private const double MinLikelyPricePerMwh = 2;
    private const double MaxLikelyProfile = 5;

    public static IEnumerable<string> Of(Scenario scenario, Profiles profiles)
    {
        double Largest(Profile profile) => profiles.ValuesOf(profile).Max(Math.Abs);

        var grid = scenario.Grid;
        foreach (var (key, price) in new[] { ("buy-per-mwh", grid.BuyPerMwh), ("sell-per-mwh", grid.SellPerMwh) })
        {
            var remedy = price.Series is null ? "multiply it by 1000" : $"set series.{price.Series}.scale to 1000";
            if (Largest(price) is > 0 and < MinLikelyPricePerMwh and var largest)
                yield return $"grid.{key} is at most {largest:G4}, which looks like a price per kWh; prices are per MWh, so {remedy}";
        }
        var (buy, sell) = (profiles.ValuesOf(grid.BuyPerMwh), profiles.ValuesOf(grid.SellPerMwh));
        if (Enumerable.Range(0, Math.Max(buy.Length, sell.Length)).All(step => sell[step % sell.Length] > buy[step % buy.Length]))
            yield return "grid.sell-per-mwh is always above grid.buy-per-mwh, so the buy price is used for both; are the two swapped?";

        var shapes = scenario.Microgrids.SelectMany(FactorsOf).Concat(grid.Loads.Select(load => load.Profile));
        foreach (var shape in shapes.Distinct().Where(shape => shape.Series is not null && !profiles.IsFromFeeder(shape)))
        {
            if (Largest(shape) is > MaxLikelyProfile and var largest)
            {
                yield return $"series.{shape.Series} reaches {largest:G6}, "
                    + "but as a profile it multiplies a power in kW and should be near 1; set its normalise to peak, or its scale";
            }
        }
    }

    // The profiles that multiply a power. Others are temperatures or fees.
    private static IEnumerable<Profile> FactorsOf(MicrogridSpec spec) =>
    [
        .. spec.AllLoads().Select(load => load.Profile),
        .. spec.Renewables.Select(plant => plant.Profile),
        .. spec.HeatPumps.Select(pump => pump.Store?.Profile).OfType<Profile>(),
    ];
}
