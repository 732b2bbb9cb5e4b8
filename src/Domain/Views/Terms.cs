using Microgrids.Domain.Assets;
using Microgrids.Domain.Contingencies;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Views;

/// <summary>What every party knows.</summary>
/// <param name="Islanded">Unless an event says otherwise.</param>
/// <param name="HasBounds">Whether any series in use has bounds for robust scheduling to cover.</param>
/// <param name="Redispatches">Whether the operator keeps the limits after the market. An island is balanced either way.</param>
/// <param name="ReplansAt">A step at which a pre-schedule opens out of turn, because something has voided the one that stood.</param>
public sealed record Terms(
    long Seed,
    Horizon Horizon,
    Profile BuyPerMwh,
    Profile SellPerMwh,
    LastResorts LastResorts,
    bool Islanded,
    bool HasBounds = false,
    bool Redispatches = false,
    int? ReplansAt = null,
    Event[]? Events = null,
    Blackout[]? Blackouts = null)
{
    /// <summary>Those that come of the known events.</summary>
    public Blackout[] Blackouts { get; init; } = Blackouts ?? [];

    /// <summary>Those that are known.</summary>
    public Event[] Events { get; init; } = Events ?? [];

    public bool IsIslandedAt(int step) => Events.At(step).LastOrDefault(one => one.Islanded is not null)?.Islanded ?? Islanded;

    /// <summary>The windows in which the market schedules at a step.</summary>
    public IEnumerable<Window> WindowsAt(Day day, int step) => Horizon.WindowsAt(day, step, step == ReplansAt).Select(Fit);

    /// <summary>The window, with terms that hold through each of its intervals.</summary>
    public Window Fit(Window window) => Events.Fit(window);

    /// <summary>A microgrid with the declarations in force. Hindsight is the bound for every run, so it sees the truth.</summary>
    /// <param name="byAgent">They take the place of the scenario's for the same keys.</param>
    public MicrogridSpec Declaring(MicrogridSpec spec, Declaration[] byAgent) =>
        Horizon.KnowsFuture ? spec with { Declares = [] } : spec.Declaring(byAgent);

    /// <summary>The terms for one who heeds no limit, whenever it holds.</summary>
    public Terms WithoutLimits() => this with { Events = Array.ConvertAll(Events, one => one.WithoutLimits()) };

    /// <summary>The names of the series behind some profiles and the grid's prices.</summary>
    public string[] SeriesWith(IEnumerable<Profile?> profiles) =>
        [.. profiles.Concat([BuyPerMwh, SellPerMwh]).Select(profile => profile?.Series).OfType<string>().Distinct()];
}

/// <summary>What a party knows when a window opens.</summary>
public record View(Terms Terms, Day Day, Window Window, Outlook Outlook)
{
    public double[] BuyPerMwh => Outlook[Terms.BuyPerMwh];

    public bool IsIslandedAt(int t) => Terms.IsIslandedAt(Window.FirstStepOf(t));

    public bool HasIsland() => Enumerable.Range(0, Window.Intervals).Any(IsIslandedAt);

    /// <summary>Whether exporting sun and wind in an interval, at this price, costs more than curtailing them.</summary>
    public bool CurtailsExportsAt(int t, double sellPerMwh) => !IsIslandedAt(t) && sellPerMwh < -Terms.LastResorts.CurtailPerMwh;

    /// <summary>Never above the buy price.</summary>
    public double[] SellPerMwh
    {
        get
        {
            double[] perMwh = [.. Outlook[Terms.SellPerMwh]];
            var buyPerMwh = BuyPerMwh;
            for (var t = 0; t < perMwh.Length; t++)
                perMwh[t] = Math.Min(perMwh[t], buyPerMwh[t]);
            return perMwh;
        }
    }
}
