using Microgrids.Domain.Forecasting;

namespace Microgrids.Domain.Tests;

internal static class Foresight
{
    /// <summary>
    /// A day that turns out otherwise than its first forecast said. A forecast knows its own step, and gives the recorded one the
    /// weight √(lead ÷ 24 h), so the first step is as expected and the recorded forecast overshoots by that weight.
    /// </summary>
    /// <param name="actualOf">What becomes of each value of a series.</param>
    public static Scenario TurningOut(this Scenario expected, Func<Series, double, double> actualOf)
    {
        Series Surprising(Series series)
        {
            double[] actual = [series.Actual[0], .. series.Actual.Skip(1).Select(value => actualOf(series, value))];
            double Recorded(double value, int step) => step == 0 ? value
                : value + ((series.Actual[step] - value) / Math.Sqrt(step * expected.Horizon.RealTimeStepMinutes / 1440.0));
            return series with { Actual = actual, RecordedForecast = [.. actual.Select(Recorded)] };
        }

        return expected with { Series = Array.ConvertAll(expected.Series, Surprising) };
    }
}
