using Microgrids.Domain.Time;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Scenarios.Assets;

/// <summary>A vehicle entry's "sessions". A log is parsed once, however many entries take their rows from it.</summary>
internal sealed class SessionSettings(Timeline? timeline, Horizon horizon, DataFiles files, List<string> warnings)
{
    private readonly Dictionary<(SourceFile, string Column, string? Sheet), Table> tables = [];

    public List<Session> Read(Section recorded)
    {
        var setting = recorded.Required("file");
        var sources = files.OpenAll(recorded, "file");
        var arrival = recorded.Text("arrival-column");
        var departure = recorded.Text("departure-column");
        var energy = recorded.Text("energy-column");
        var format = SeriesSettings.ReadTableFormat(recorded, timeline);
        if (timeline is null || format.Zone is null || arrival is null || departure is null || energy is null || sources.Length == 0)
            return [];
        var run = new Interval(timeline.Start, timeline.StartOf(timeline.Steps));
        var sessions = setting!.Attempt(() => WithinLimits(Joined(sources.Select(file => TableOf(file, energy, format.Sheet))
            .Where(table => table.RowCount > 0)
            .Select(table => new SessionReader(table, arrival, departure, energy, format, warnings).Read(run)))));
        if (sessions is [])
            warnings.Add($"{setting.Key}: no session begins within the run, {timeline.Label(0)} to {timeline.Label(timeline.Steps)}");
        return sessions ?? [];
    }

    /// <summary>Downloads that overlap list a session twice. Within one file, two that are alike are two cars.</summary>
    private List<Session> Joined(IEnumerable<List<Session>> logs)
    {
        var sessions = new List<Session>();
        foreach (var log in logs)
        {
            var known = sessions.ToHashSet();
            if (log.RemoveAll(known.Contains) is > 0 and var repeats)
                warnings.Add($"{repeats} of the charging sessions in one file stand in an earlier one too, and count once");
            sessions.AddRange(log);
        }
        return sessions;
    }

    /// <summary>Each car takes a charger in the plans, which is free again within two of their intervals after it has left.</summary>
    private List<Session> WithinLimits(List<Session> sessions)
    {
        if (sessions.Count > InputLimits.Sessions)
            throw new InputException($"{sessions.Count:N0} sessions begin within the run, and the limit is {InputLimits.Sessions:N0}");
        var pause = Duration.FromMinutes(2 * horizon.PreStepMinutes);
        Instant[] arrivals = [.. sessions.Select(session => session.Arrival).Order()];
        Instant[] freed = [.. sessions.Select(session => session.Departure + pause).Order()];
        for (var car = InputLimits.CarsAtOnce; car < arrivals.Length; car++)
        {
            if (arrivals[car] < freed[car - InputLimits.CarsAtOnce])
            {
                throw new InputException($"at {timeline!.Label(arrivals[car])}, more than the limit of {InputLimits.CarsAtOnce:N0} cars "
                    + "are there or have just left; keep one site's rows with where");
            }
        }
        return sessions;
    }

    private Table TableOf(SourceFile file, string column, string? sheet) => tables.TryGetValue((file, column, sheet), out var known)
        ? known
        : tables[(file, column, sheet)] = TableReader.Read(file, column, sheet);
}
