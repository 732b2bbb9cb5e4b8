using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Records;

namespace Microgrids.Domain.Agents;

/// <summary>The sizes by which a learner can divide what it sees of a microgrid. They hold for a whole run.</summary>
/// <param name="LargestKw">Of its loads together, its sun and wind together, or any other asset, whether or not it is ever in use.</param>
/// <param name="LargestPerMwh">Of the grid's prices, whatever their sign.</param>
public sealed record Scales(double LargestKw, double LargestPerMwh)
{
    public static Scales Of(Scenario scenario, MicrogridSpec spec)
    {
        double Largest(Profile profile) =>
            Array.Find(scenario.Series, series => series.Name == profile.Series)?.Actual.Max(Math.Abs) ?? Math.Abs(profile.Constant);

        double[] powersKw =
        [
            spec.AllLoads().GroupBy(load => load.Profile).Sum(same => Largest(same.Key) * same.Sum(load => Math.Abs(load.Kw))),
            spec.Each<Renewable>().Sum(plant => plant.AvailableKw(Math.Max(1, Largest(plant.Profile)))),
            .. spec.Assets.Select(asset => asset.LargestKw()),
        ];
        return new Scales(powersKw.Max(), Math.Max(Largest(scenario.Grid.BuyPerMwh), Largest(scenario.Grid.SellPerMwh)));
    }
}
