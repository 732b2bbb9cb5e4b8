using Microgrids.Domain.Assets;
using Microgrids.Domain.Time;
using Microgrids.Host.Importers;
using NodaTime;
using NodaTime.Text;

namespace Microgrids.Host.Scenarios.Assets;

/// <summary>The entries of "vehicles". Without a timeline, as after a mistake in "time", the keys are checked all the same.</summary>
internal sealed class VehicleSettings(Timeline? timeline, Horizon horizon, DataFiles files, List<string> warnings)
{
    private const double LargestCarKwh = 1000;
    private static readonly IsoDayOfWeek[] Week = [.. Enumerable.Range(1, 7).Select(day => (IsoDayOfWeek)day)];
    private static readonly LocalTimePattern Clock = LocalTimePattern.CreateWithInvariantCulture("H:mm");
    private readonly SessionSettings logs = new(timeline, horizon, files, warnings);
    private readonly List<(string Key, Instant Arrival, double Kwh)> cuts = [];

    private enum Control
    {
        Planned,
        AtOnce,
    }

    public IEnumerable<Charger> Read(Section vehicle, int bus)
    {
        var chargerKw = vehicle.Number("charger-kw", Allowed.NotNegative);
        var recorded = vehicle.OptionalChild("sessions");
        // No short circuit: asking for a key also makes it known.
        var hasRoutine = vehicle.Optional("arrive") is not null | vehicle.Optional("leave") is not null
            | vehicle.Optional("energy-kwh") is not null | vehicle.Optional("days") is not null;
        if (hasRoutine == recorded is not null)
            vehicle.Refuse("needs either arrive, leave and energy-kwh, or sessions");
        var sessions = recorded is not null ? logs.Read(recorded) : hasRoutine ? ReadRoutine(vehicle) : [];
        var charger = new Charger(
            vehicle.Id,
            bus,
            chargerKw,
            vehicle.Number("discharge-kw", Allowed.NotNegative, 0),
            vehicle.Number("lend-kwh", Allowed.NotNegative, 0),
            vehicle.Number("round-trip-efficiency", Allowed.PositiveShare, 0.85),
            vehicle.Number("wear-per-mwh", Allowed.NotNegative, 0),
            vehicle.Choice("control", Control.Planned) == Control.Planned,
            recorded?.Flag("known-ahead", false) ?? true,
            [.. sessions.Where(session => session.Departure > session.Arrival).Select(session => StayOf(session, chargerKw, vehicle))]);
        return charger.OnePerCar(horizon.PreStepMinutes / horizon.RealTimeStepMinutes);
    }

    /// <summary>One warning for all sessions so far that asked for more than their stay allows.</summary>
    public IEnumerable<string> Warnings() => cuts.Take(1).Select(first =>
        $"{(cuts.Count == 1 ? "a charging session asks" : $"{cuts.Count} charging sessions ask")} for more than the charger can give "
        + $"during the stay, and {cuts.Sum(cut => cut.Kwh):0.##} kWh are cut; the first arrives at {timeline!.Label(first.Arrival)}, "
        + $"and is limited by {first.Key}" + (first.Kwh > LargestCarKwh ? "; if its energy is in Wh, set sessions.unit" : ""));

    private static LocalTime ReadClock(Section vehicle, string key)
    {
        var parsed = Clock.Parse(vehicle.Text(key) is { } text and not "24:00" ? text : "0:00");
        if (!parsed.Success)
            vehicle.Optional(key)!.Expected("a time of the clock, such as \"17:30\"");
        return parsed.Success ? parsed.Value : LocalTime.Midnight;
    }

    // A day such as "monday", "mon" or 1, or a span such as "mon-fri".
    private static IEnumerable<IsoDayOfWeek> ReadDays(Setting setting)
    {
        static bool Names(string name, IsoDayOfWeek day) =>
            name == $"{(int)day}" || (name.Length >= 3 && day.ToString().StartsWith(name, StringComparison.OrdinalIgnoreCase));
        int[] ends = [.. (setting.Text() ?? "mon").Split('-').Select(name => Array.FindIndex(Week, day => Names(name.Trim(), day)))];
        if (ends.Length <= 2 && !ends.Contains(-1))
            return Enumerable.Range(ends[0], ((ends[^1] - ends[0] + 7) % 7) + 1).Select(day => Week[day % 7]);
        setting.Expected("a day of the week, such as mon, or a span, such as mon-fri");
        return [];
    }

    private List<Session> ReadRoutine(Section vehicle)
    {
        var (arrive, leave) = (ReadClock(vehicle, "arrive"), ReadClock(vehicle, "leave"));
        var kwh = vehicle.Number("energy-kwh", Allowed.NotNegative);
        IsoDayOfWeek[] days = vehicle.Has("days") ? [.. vehicle.List("days").SelectMany(ReadDays)] : Week;
        if (timeline is null)
            return [];
        Instant At(LocalDate date, LocalTime time) => timeline.Zone.AtLeniently(date + time).ToInstant();
        var sessions = new List<Session>();
        var firstDate = timeline.Start.InZone(timeline.Zone).Date;
        for (var date = firstDate; timeline.StepAt(At(date, arrive)) < timeline.Steps; date = date.PlusDays(1))
        {
            if (days.Contains(date.DayOfWeek))
                sessions.Add(new Session(At(date, arrive), At(date.PlusDays(leave <= arrive ? 1 : 0), leave), kwh));
        }
        return sessions;
    }

    private Stay StayOf(Session session, double chargerKw, Section vehicle)
    {
        var mostKwh = chargerKw * (session.Departure - session.Arrival).TotalHours;
        if (session.Kwh > mostKwh * (1 + 1e-9))
            cuts.Add((vehicle.PathOf("charger-kw"), session.Arrival, session.Kwh - mostKwh));
        return new Stay(timeline!.StepsUntil(session.Arrival), timeline.StepsUntil(session.Departure), Math.Min(session.Kwh, mostKwh));
    }
}
