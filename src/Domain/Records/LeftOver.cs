using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Records;

/// <summary>
/// What it would cost to bring every asset back to its first level. Without it, a market could look cheap by ending the run with
/// empty batteries and unserved flexible load.
/// </summary>
public static class LeftOver
{
    /// <summary>From the prices of a window's last day. An island can only shed load, and can sell nothing.</summary>
    public static LeftOverPrices PricesIn(View view)
    {
        var first = view.Window.IntervalOf(view.Day.MidnightsBefore(view.Window.EndStep).LastOrDefault(view.Window.FirstStep));
        return view.Terms.Islanded
            ? new LeftOverPrices(view.Terms.LastResorts.ShedPerMwh, 0, 0)
            : new LeftOverPrices(view.BuyPerMwh[first..].Max(), view.SellPerMwh[first..].Min(), view.BuyPerMwh[first..].Min());
    }

    /// <summary>The figures at the end of a day. The last day's stand.</summary>
    public static Figure[] Figures(RecordedStep step)
    {
        var prices = PricesAfter(step);
        var leftOver = step.Record.Deliveries.SelectMany((_, m) => Of(step, m, prices)).ToArray();
        return
        [
            new(["owed_kwh"], leftOver.Sum(one => Math.Max(0, one.ShortKwh)), Tally.Last),
            new(["left_over_cost"], leftOver.Sum(one => one.Cost), Tally.Last),
        ];
    }

    /// <summary>Each microgrid's part of that cost, by its index.</summary>
    public static Func<int, double> CostByMicrogrid(RecordedStep step)
    {
        var prices = PricesAfter(step);
        return microgrid => Of(step, microgrid, prices).Sum(one => one.Cost);
    }

    /// <summary>By asset, what a microgrid has left over after a step.</summary>
    public static IEnumerable<(double ShortKwh, double Cost)> Of(MicrogridView actual, Levels after, LeftOverPrices prices) =>
        from asset in actual.Spec.Assets.Index()
        let kwh = asset.Item.ShortKwh(after[asset.Index], actual.Outlook)
        let own = asset.Item.EndPricesAt(prices)
        select (kwh, kwh * (kwh > 0 ? own.MissingPerMwh : own.SparePerMwh) / 1e3);

    private static IEnumerable<(double ShortKwh, double Cost)> Of(RecordedStep step, int microgrid, LeftOverPrices prices) =>
        Of(step.ActualOf(microgrid), step.Record.Deliveries[microgrid].Levels, prices);

    private static LeftOverPrices PricesAfter(RecordedStep step)
    {
        var day = step.Timeline.DayOf(step.Record.Step);
        var window = new Window(Stage.Pre, day.FirstStep, day.EndStep, 1, day.StepMinutes);
        return PricesIn(new View(step.Terms, day, window, step.Scenario.ActualOver(window, step.Terms.SeriesWith([]))));
    }
}
