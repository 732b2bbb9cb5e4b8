using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Records;
using Microgrids.Domain.Statistics;

namespace Microgrids.Domain.Decisions;

/// <summary>What tells a scenario's periods apart before any is simulated: the prices, the load, the sun and wind, and the cold.</summary>
/// <param name="Features">By feature and period: each of those quantities' mean, standard deviation and range.</param>
/// <param name="Stressed">The periods of the highest net load, the highest net feed-in and the lowest temperature.</param>
public sealed record PeriodProfiles(double[][] Features, int[] Stressed)
{
    /// <param name="days">The length of a period. The last may be shorter.</param>
    public static PeriodProfiles Of(Scenario scenario, int days)
    {
        var timeline = scenario.Timeline();
        var actual = scenario.Series.ToDictionary(series => series.Name, series => series.Actual);
        double[] Sum(IEnumerable<(Profile Profile, double Factor)> parts)
        {
            var sum = new double[timeline.Steps];
            foreach (var (profile, factor) in parts)
            {
                var values = profile.Series is { } name ? actual[name] : null;
                for (var step = 0; step < sum.Length; step++)
                    sum[step] += factor * (values?[step] ?? profile.Constant);
            }
            return sum;
        }

        var specs = scenario.Microgrids;
        var loadKw = Sum(scenario.Grid.Loads.Concat(specs.SelectMany(spec => spec.AllLoads())).Select(load => (load.Profile, load.Kw)));
        var outputKw = Sum(specs.SelectMany(spec => spec.Each<Renewable>()).Select(plant => (plant.Profile, plant.RatingKw)));
        var cold = Sum(specs.SelectMany(spec => spec.Each<HeatPump>()).Select(pump => (pump.OutdoorC, -pump.PowerKw)));
        double[] netKw = [.. loadKw.Zip(outputKw, (load, output) => load - output)];
        double[][] quantities = [Sum([(scenario.Grid.BuyPerMwh, 1)]), Sum([(scenario.Grid.SellPerMwh, 1)]), loadKw, outputKw, cold];
        double[][] stresses = [netKw, Array.ConvertAll(netKw, kw => -kw), cold];

        var steps = Enumerable.Range(0, timeline.Steps).GroupBy(step => timeline.DayOf(step).Number / days)
            .Select(period => period.First()..(period.Last() + 1)).ToArray();
        double[] Each(double[] values, Func<double[], double> measure) => Array.ConvertAll(steps, period => measure(values[period]));
        Func<double[], double>[] measures =
        [
            Enumerable.Average,
            values => values.Length < 2 ? 0 : Math.Sqrt(SampleMean.Variance(values)),
            values => values.Max() - values.Min(),
        ];
        return new PeriodProfiles(
            [.. quantities.SelectMany(_ => measures, Each)],
            [.. stresses.Select(stress => Each(stress, Enumerable.Max)).Where(peaks => peaks.Max() > peaks.Min())
                .Select(peaks => Array.IndexOf(peaks, peaks.Max()))]);
    }
}
