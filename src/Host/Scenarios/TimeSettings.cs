using Microgrids.Domain.Assets;
using Microgrids.Domain.Decisions;
using Microgrids.Domain.Time;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.TimeSeries;
using NodaTime.Text;

namespace Microgrids.Host.Scenarios;

/// <summary>The sections "time" and "horizon".</summary>
internal static class TimeSettings
{
    private const int MinutesPerDay = 24 * 60;
    private const int UsualLookAheadHours = 36, MaxLookAheadHours = 31 * 24;

    public static Period ReadPeriod(Section time)
    {
        var (start, days) = ReadDays(time);
        return new Period(start, days, ReadZone(time, null)?.Id ?? "");
    }

    public static Days ReadDays(Section time)
    {
        var start = time.Text("start");
        if (start is not null && LocalDatePattern.Iso.Parse(start) is not { Success: true, Value.Year: >= 1900 and <= 2200 })
            time.Optional("start")!.Expected("a date from 1900 to 2200, written like 2024-06-04");
        return new Days(start ?? "", time.Integer("days", 1, InputLimits.Days, 1));
    }

    public static NodaTime.DateTimeZone? ReadZone(Section section, string? fallback) => section.Text("zone", fallback) is { } name
        ? section.Optional("zone") is { } setting ? setting.Attempt(() => Zones.Named(name)) : Zones.Named(name)
        : null;

    public static Horizon ReadHorizon(Section horizon)
    {
        var mode = horizon.Choice("mode", HorizonMode.TwoTimescale);
        var preStep = horizon.Integer("pre-step-minutes", 1, MinutesPerDay, 60);
        var step = horizon.Integer("real-time-step-minutes", 1, MinutesPerDay, preStep % 15 == 0 ? 15 : preStep);
        var window = horizon.Integer("real-time-window-minutes", 1, MinutesPerDay, Math.Min(MinutesPerDay, 2 * preStep));
        if (preStep % step != 0)
            horizon.Refuse("pre-step-minutes", $"must be a multiple of real-time-step-minutes ({step}), not {preStep}");
        else if (mode == HorizonMode.TwoTimescale && window % step != 0)
            horizon.Refuse("real-time-window-minutes", $"must be a multiple of real-time-step-minutes ({step}), not {window}");
        return new Horizon(mode, preStep, step, window);
    }

    /// <summary>Cars, heat pumps and peak charges tie one day to the next, so with any of them plans pass midnight by default.</summary>
    public static Horizon ReadLookAhead(Section section, Horizon horizon, MicrogridSpec[] microgrids)
    {
        const string Key = "look-ahead-hours";
        var isNeeded = microgrids.Any(spec => spec.Assets.Any(asset => asset.NeedsLookAhead()) || spec.Tariff?.PeakPerKw > 0);
        if (section.Optional(Key) is null && !isNeeded)
            return horizon;
        var (leastMinutes, reason) =
            horizon.Mode == HorizonMode.DayAhead ? (MinutesPerDay, "a day") : (horizon.PreStepMinutes, "a pre-step");
        var reachesNextPlan = new Allowed(
            hours => hours * 60 >= leastMinutes && hours <= MaxLookAheadHours,
            $"from {leastMinutes / 60.0:0.##} ({reason}, which a plan must last) to {MaxLookAheadHours}");
        var hours = section.Number(Key, reachesNextPlan, UsualLookAheadHours);
        return double.IsNaN(hours) ? horizon : horizon with { LookAheadMinutes = (int)Math.Round(60 * hours) };
    }

    public static Timeline? ReadTimeline(Period period, Horizon horizon, Section root)
    {
        Timeline timeline;
        try
        {
            timeline = new Timeline(period, horizon.RealTimeStepMinutes);
        }
        catch (NodaTime.SkippedTimeException skipped)
        {
            root.Refuse(["time", "zone"], $"{period.Zone} skipped the whole of {skipped.LocalDateTime.Date:uuuu-MM-dd}");
            return null;
        }
        if (!timeline.StepsFillEveryDay)
        {
            root.Refuse(["horizon", "real-time-step-minutes"], $"steps of {timeline.StepMinutes} minutes do not fill every day of the run");
        }
        else if (timeline.Steps is 0 or > InputLimits.Steps)
            root.Refuse(["time", "days"], $"the run has {timeline.Steps:N0} steps, and must have 1 to {InputLimits.Steps:N0}");
        else
            return timeline;
        return null;
    }
}
