using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Parties;

/// <summary>All that a microgrid needs to act from a step until midnight, but for the later steps' forecasts.</summary>
public sealed record MicrogridBrief(
    Terms Terms, Mechanism Mechanism, Day Day, Bulletin Bulletin, int Index, MicrogridSpec Spec, MicrogridState State);

/// <summary>The same for the operator.</summary>
public sealed record OperatorBrief(
    Terms Terms, Mechanism Mechanism, Day Day, Bulletin Bulletin, GridSpec Grid,
        Connection[] Microgrids, Outcome[] Outcomes, int? ReplansAt);

/// <summary>
/// Cuts a scenario into what each party may know during a day: no actual value ahead of its time, and nothing of a rival.
/// </summary>
public sealed class Briefs(Scenario scenario, RunState state, Day day)
{
    private readonly Terms terms = scenario.Terms();
    private readonly Dictionary<string, Series> series = scenario.Series.ToDictionary(one => one.Name);
    private readonly Dictionary<string, Forecaster> forecasters = [];
    private readonly Dictionary<string, Forecast> issued = [];
    private readonly string[]?[] seriesOfParty = new string[scenario.Microgrids.Length + 1][];
    private Range issuedFor;

    public OperatorBrief ForOperator() => new(
        terms,
        scenario.Mechanism,
        day,
        BulletinForOperator(state.Step),
        scenario.Grid,
        Array.ConvertAll(scenario.Microgrids, spec => spec.Connection()),
        state.Outcomes,
        scenario.ReplansAt);

    public MicrogridBrief ForMicrogrid(int index) => new(
        terms,
        scenario.Mechanism.AsKnownTo(scenario.Microgrids[index].Id),
        day,
        BulletinFor(index, state.Step),
        index,
        scenario.Microgrids[index],
        state.Microgrids[index]);

    public Bulletin BulletinForOperator(int step) => Issue(step, seriesOfParty[^1] ??= SeriesOf(scenario.Grid.Profiles()));

    public Bulletin BulletinFor(int microgrid, int step) =>
        Issue(step, seriesOfParty[microgrid] ??= SeriesOf(scenario.Microgrids[microgrid].Profiles()));

    private string[] SeriesOf(IEnumerable<Profile> own) =>
        [.. own.Concat([terms.BuyPerMwh, terms.SellPerMwh, .. scenario.Mechanism.Profiles()])
            .Select(one => one.Series).OfType<string>().Distinct()];

    // As far as the step's longest window reaches. Parties that share a series share its forecast.
    private Bulletin Issue(int step, string[] names)
    {
        if (issuedFor.Start.Value != step || issued.Count == 0)
        {
            issuedFor = step..terms.Horizon.WindowsAt(day, step, step == scenario.ReplansAt)
                .Select(window => window.EndStep).Append(step + 1).Max();
            issued.Clear();
        }
        return new Bulletin(step, names, Array.ConvertAll(names, name =>
            issued.TryGetValue(name, out var known) ? known : issued[name] = ForecasterOf(name).Issue(step, issuedFor.End.Value)));
    }

    private Forecaster ForecasterOf(string name) => forecasters.TryGetValue(name, out var known) ? known
        : forecasters[name] = new Forecaster(
            scenario.Seed, day, terms.Horizon.KnowsFuture ? series[name] with { ForecastError = 0, RecordedForecast = [] } : series[name]);
}
