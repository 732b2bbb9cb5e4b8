using Microgrids.Domain.Assets;
using Microgrids.Domain.Contingencies;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Records;

/// <summary>A step as the results see it.</summary>
/// <param name="During">The outcomes and plans under which it was carried out, and the levels that it began with.</param>
public sealed record RecordedStep(Scenario Scenario, Timeline Timeline, RunState During, StepRecord Record)
{
    public double Hours => Timeline.StepHours;

    public Moment Moment => new(Timeline, Record.Step);

    public string Time => field ??= Moment.Label;

    /// <summary>A microgrid's view of the step, on its actual values.</summary>
    public MicrogridView ActualOf(int microgrid)
    {
        var day = Scenario.DayOf(Record.Step);
        var spec = Scenario.Microgrids[microgrid];
        var state = During.Microgrids[microgrid];
        var window = day.Single(Stage.Balancing, Record.Step);
        var actual = Scenario.ActualOver(window, Terms.SeriesWith(spec.Profiles()));
        return new MicrogridView(Terms, day, window, actual, microgrid, spec, state.Levels, state.Plans)
        {
            Restrictions = state.Restrictions,
        };
    }

    /// <summary>Every microgrid's assets, each with the state in which the step left it.</summary>
    public (string Owner, Asset Asset, AssetState State)[] AssetStates => field ??=
    [
        .. Scenario.Microgrids.SelectMany((spec, m) => spec.Assets.Select((asset, a) => (spec.Id, asset, Record.Deliveries[m].Levels[a]))),
    ];

    /// <summary>The scenario with the limits and switches that events set for this step.</summary>
    public Scenario InForce => field ??= Scenario with
    {
        Grid = Scenario.Events.Change(Scenario.Grid, Record.Step),
        Microgrids = Scenario.Events.At(Record.Step).Any()
            ? Array.ConvertAll(Scenario.Microgrids, spec => Scenario.Events.Change(spec, Record.Step))
            : Scenario.Microgrids,
    };

    public Terms Terms => field ??= Scenario.Terms();
}
