using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Parties;

/// <summary>All that a microgrid needs to act from a step until midnight. <paramref name="Series"/> are the day's slices.</summary>
public sealed record MicrogridBrief(
    Terms Terms, Mechanism Mechanism, Day Day, Series[] Series, int Index, MicrogridSpec Spec, MicrogridState State);

/// <summary>The same for the operator.</summary>
public sealed record OperatorBrief(
    Terms Terms, Mechanism Mechanism, Day Day, Series[] Series, GridSpec Grid, Connection[] Microgrids, Outcome[] Outcomes);

/// <summary>Cuts a scenario into what each party may know.</summary>
public sealed class Briefs(Scenario scenario, RunState state, Day day)
{
    private readonly Dictionary<string,
    Series> slices = scenario.Series.ToDictionary(one => one.Name, one => one.Slice(day.FirstStep..day.EndStep));
    private readonly Terms terms = new(
        scenario.Seed, scenario.Horizon, scenario.Grid.BuyPerMwh, scenario.Grid.SellPerMwh, scenario.Grid.LastResorts,
        scenario.Grid.Islanded, scenario.HasBounds());

    public OperatorBrief ForOperator() => new(
        terms,
        scenario.Mechanism,
        day,
        SeriesOf(scenario.Grid.Profiles()),
        scenario.Grid,
        Array.ConvertAll(scenario.Microgrids, spec => spec.Connection()),
        state.Outcomes);

    public MicrogridBrief ForMicrogrid(int index) => new(
        terms, scenario.Mechanism, day, SeriesOf(scenario.Microgrids[index].Profiles()), index, scenario.Microgrids[index],
        state.Microgrids[index]);

    private Series[] SeriesOf(IEnumerable<Profile> own) =>
    [
        .. own.Concat([terms.BuyPerMwh, terms.SellPerMwh, .. scenario.Mechanism.Profiles()])
            .Select(profile => profile.Series).OfType<string>().Distinct().Select(name => slices[name]),
    ];
}
