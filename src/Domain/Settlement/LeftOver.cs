using Microgrids.Domain.Records;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Settlement;

/// <summary>
/// What it would cost to bring every asset back to its first level. Without it, a market could look cheap by ending the run with
/// empty batteries and unserved flexible load.
/// </summary>
public static class LeftOver
{
    /// <summary>The highest buy price and the lowest sell price of a day. An island can only shed load, and can sell nothing.</summary>
    public static EndPrices PricesIn(View day) => day.Terms.Islanded
        ? new EndPrices(day.Terms.LastResorts.ShedPerMwh, 0)
        : new EndPrices(day.BuyPerMwh.Max(), day.SellPerMwh.Min());

    /// <summary>The figures at the end of a day. The last day's stand.</summary>
    public static Figure[] Figures(RecordedStep step)
    {
        var (scenario, day) = (step.Scenario, step.Timeline.DayOf(step.Record.Step));
        double[] shortKwh = [.. scenario.Microgrids.Zip(step.Record.Deliveries).SelectMany(microgrid =>
            microgrid.First.Assets().Select((asset, a) => asset.ShortKwh(microgrid.Second.Levels[a])))];
        var (owedKwh, spareKwh) = (shortKwh.Sum(kwh => Math.Max(0, kwh)), shortKwh.Sum(kwh => Math.Max(0, -kwh)));
        var window = new Window(Stage.Pre, day.FirstStep, day.EndStep, 1, day.StepMinutes);
        var prices = PricesIn(new View(step.Terms, day, window, scenario.ActualOver(window, [])));
        return
        [
            new(["owed_kwh"], owedKwh, Tally.Last),
            new(["left_over_cost"], ((owedKwh * prices.MissingPerMwh) - (spareKwh * prices.SparePerMwh)) / 1e3, Tally.Last),
        ];
    }
}
