using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Stochastic.Primary;

/// <summary>What a microgrid binds itself to until midnight, by interval: the import that it bids, and which generators run.</summary>
/// <param name="On">1 or 0, for each generator.</param>
public sealed record FirstStage(Window Window, double[] BidKw, Trajectory[] On)
{
    /// <summary>The one that stands. Where none does, nothing is bid and every generator stays as it is.</summary>
    public static FirstStage In(MicrogridView view) => Schedule.In(view)?.FirstStage ?? new(
        view.Window,
        view.Window.Each(_ => 0.0),
        [.. view.Spec.Generators.Select((unit, i) =>
            new Trajectory(view.Window.Each(_ => !unit.NeedsCommitment || view.Levels.GeneratorOn[i] ? 1.0 : 0)))]);

    public double BidKwAt(int step) => BidKw[Window.IntervalOf(step)];

    public bool IsOn(int unit, int step) => On[unit][Window.IntervalOf(step)] > 0;

    /// <summary>The first step, from this one on, in which a generator is off; null where it runs until midnight.</summary>
    public int? NextOff(int unit, int step) =>
        Array.IndexOf(On[unit].Values, 0, Window.IntervalOf(step)) is >= 0 and var interval ? Window.FirstStepOf(interval) : null;
}

/// <summary>What a microgrid keeps with a pre-schedule: its first stage, and the forecasts that the pre-schedule was made on.</summary>
[Variant(51)]
public sealed record Schedule(FirstStage FirstStage, string[] Series, Trajectory[] Forecasts) : Detail
{
    public static Schedule? In(MicrogridView view) => view.Plans.Of(Stage.Pre)?.Detail as Schedule;

    public static Schedule Of(FirstStage firstStage, MicrogridView view, string[] series) =>
        new(firstStage, series, Array.ConvertAll(series, name => new Trajectory(view.Outlook[Profile.Named(name)])));

    /// <summary>Widens the view of one step to a real-time window, whose later steps are as the pre-schedule expected them.</summary>
    public static MicrogridView LookAhead(MicrogridView actual, string[] series)
    {
        if (actual.Plans.Of(Stage.Pre) is not { Detail: Schedule schedule, Window: var scheduled })
            return actual;
        var (first, steps) = (actual.Window.FirstStep, Math.Max(1, actual.Terms.Horizon.RealTimeWindowMinutes / actual.Day.StepMinutes));
        var window = actual.Window with { EndStep = Math.Min(actual.Day.EndStep, first + steps) };
        var forecasts = series.ToDictionary(name => name, name =>
        {
            var (now, kept) = (actual.Outlook.Of(Profile.Named(name)), Array.IndexOf(schedule.Series, name));
            var means = window.Each(t => t == 0 || kept < 0 ? now.Means[0] : schedule.Forecasts[kept][scheduled.IntervalOf(first + t)]);
            return now with { Means = means };
        });
        return actual with { Window = window, Outlook = new Outlook(window, forecasts) };
    }
}
