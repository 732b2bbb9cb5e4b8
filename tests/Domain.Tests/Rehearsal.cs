using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests;

/// <summary>Plays a scenario's parties against each other in a loop, so that the domain is tested without actors.</summary>
internal static class Rehearsal
{
    /// <param name="forecastFrom">The scenario whose series the forecasts are made from, where they are not its own.</param>
    public static List<RecordedStep> Run(Scenario scenario, int? steps = null, Scenario? forecastFrom = null)
    {
        var (timeline, state, played) = (scenario.Timeline(), RunState.AtStart(scenario), new List<RecordedStep>());
        while (state.Step < (steps ?? timeline.Steps))
        {
            var day = timeline.DayOf(state.Step);
            Forecaster Of(Scenario source) =>
                new(source.Seed, day, [.. source.Series.Select(one => one.Slice(day.FirstStep..day.EndStep))]);
            var (briefs, actuals, forecasts) = (new Briefs(scenario, state, day), Of(scenario), Of(forecastFrom ?? scenario));
            Outlook Issue(Window window) => (window.Stage == Stage.Balancing ? actuals : forecasts).Issue(window);
            Microgrid[] microgrids = [.. scenario.Microgrids.Select((_, i) => new Microgrid(briefs.ForMicrogrid(i), Issue))];
            var record = Step(scenario, state, new Operator(briefs.ForOperator(), Issue), microgrids);
            played.Add(new RecordedStep(scenario, timeline, state.During(record), record));
            state = state.After(record, timeline);
        }

        return played;
    }

    private static StepRecord Step(Scenario scenario, RunState state, Operator coordinator, Microgrid[] microgrids)
    {
        var (devices, windows) = (new Devices(state.Tap, scenario.Grid.Sops), new List<WindowRecord>());
        foreach (var window in coordinator.WindowsAt(state.Step))
        {
            var auction = coordinator.Open(window, devices);
            while (auction.Move.Outcome is null)
                auction.Take([.. microgrids.Select((microgrid, i) => microgrid.Answer(window, auction.Move.Announcements.For(i)))]);
            var awards = auction.Move.Outcome.Awards;
            windows.Add(auction.Close(
                awards.Length == 0 ? [] : [.. microgrids.Select((microgrid, i) => microgrid.Accept(window, awards.For(i)))]));
            coordinator.Remember(windows[^1]);
        }

        var (actual, island) = (coordinator.Actual(state.Step, devices), new IslandBalance());
        var ordered = Operator.SetPoints(actual);
        Assert.True(scenario.Grid.Oltc?.Allows(state.Tap, ordered.Tap) ?? true, $"tap {ordered.Tap} from {state.Tap}");
        Assert.DoesNotContain(false, scenario.Grid.Sops.Zip(ordered.Sops, (sop, point) => sop.Allows(point)));
        while (true)
        {
            var deliveries = Array.ConvertAll(microgrids, microgrid => microgrid.Deliver(state.Step, island.Regulation));
            var meters = Array.ConvertAll(deliveries, delivery => delivery.Meter);
            var grid = coordinator.Measure(actual, state.Tap.MovedTo(ordered.Tap), ordered.Sops, meters);
            if (!scenario.Grid.Islanded || !island.Adjust(grid.Network.ImportKw))
                return new StepRecord(state.Step, [.. windows], grid, coordinator.Settle(actual, grid, meters), [], deliveries);
        }
    }
}
