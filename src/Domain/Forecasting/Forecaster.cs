using Microgrids.Domain.Time;

namespace Microgrids.Domain.Forecasting;

/// <summary>
/// Issues one day's forecasts. The relative error is a random walk from the step of issue to the step forecast, so it is zero
/// for the step at hand, grows with the root of the lead time, and changes little from one issue to the next.
/// </summary>
/// <param name="series">The day's slice of each series.</param>
public sealed class Forecaster(long seed, Day day, Series[] series)
{
    private readonly double[][] walks = Array.ConvertAll(series, one => Walk(new Draws(seed, one.Name), day, one));

    /// <summary>A window of one step gets the actual values.</summary>
    public Outlook Issue(Window window)
    {
        var forecasts = new Dictionary<string, Forecast>(series.Length);
        foreach (var (one, walk) in series.Zip(walks))
        {
            var means = window.Means(step => Expected(one, walk, window.FirstStep - day.FirstStep, step - day.FirstStep));
            forecasts[one.Name] = new Forecast(means, one.ForecastError, one.BoundUp, one.BoundDown);
        }

        return new Outlook(window, forecasts, Issue);
    }

    private double Expected(Series one, double[] walk, int issued, int target)
    {
        var value = one.Actual[target];
        if (one.RecordedForecast.Length > 0)
            value += Math.Min(1, Math.Sqrt((target - issued) * day.StepHours / 24)) * (one.RecordedForecast[target] - value);
        return value * Math.Max(0, 1 + (walk[target] - walk[issued]));
    }

    private static double[] Walk(Draws draws, Day day, Series one)
    {
        var walk = new double[one.Actual.Length];
        var stride = one.ForecastError * Math.Sqrt(day.StepHours / 24);
        for (var i = 1; i < walk.Length && stride > 0; i++)
            walk[i] = walk[i - 1] + (stride * draws.Normal(day.StartOf(day.FirstStep + i).ToUnixTimeSeconds()));
        return walk;
    }
}
