using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

[Variant(11, "least-cost/call-for-data")]
public sealed record CallForData : Announcement
{
    public override string Describe() => "disclose all assets, loads and forecasts";
}

/// <summary>All that a microgrid knows of itself, from which an operator can schedule it.</summary>
/// <param name="PreSchedule">Where it pins the window's end and its commitment; in a step's redispatch, its last resorts.</param>
/// <param name="InForce">The plan that it would carry out, where the operator is to correct that.</param>
/// <param name="Given">The plan that it follows in any case, where it cannot be scheduled.</param>
[Variant(11, "least-cost/disclosure")]
public sealed record Disclosure(
    MicrogridSpec Spec,
    Levels Levels,
    MicrogridPlan? PreSchedule,
    DisclosedForecast[] Forecasts,
    MicrogridPlan? InForce = null,
    MicrogridPlan? Given = null,
    Restriction[]? Restrictions = null) : Bid
{
    public Restriction[] Restrictions { get; init; } = Restrictions ?? [];

    public static Disclosure Of(MicrogridView view)
    {
        var forecasts = view.Terms.SeriesWith(view.Spec.Profiles())
            .Select(name => (Name: name, Forecast: view.Outlook.Of(Profile.Named(name))))
            .Select(one => new DisclosedForecast(
                one.Name, one.Forecast.Means, one.Forecast.ErrorDayAhead, one.Forecast.BoundUp, one.Forecast.BoundDown));
        var pinning = view.Window.Stage == Stage.RealTime && view.Plans.Of(Stage.Pre) is { } pre
            ? pre with { Assets = Array.ConvertAll(view.OrdersOf(pre), orders => Pinning(orders, view.Window)), BusPricesPerMwh = [] }
            : null;
        return new Disclosure(view.Spec, view.Levels, pinning, [.. forecasts], Given: view.Given, Restrictions: view.Restrictions);
    }

    /// <summary>A disclosure without the tariff, which only moves money between parties, and so is no cost of supply.</summary>
    public static Disclosure OfCosts(MicrogridView view) =>
        Of(view with { Spec = view.Spec with { Tariff = null }, Levels = view.Levels with { Unmoved = null } });

    /// <summary>The microgrid's own view, as the operator can rebuild it.</summary>
    public MicrogridView ViewIn(OperatorView view, int index)
    {
        var forecasts =
            Forecasts.ToDictionary(one => one.Series, one => new Forecast(one.Means, one.ErrorDayAhead, one.BoundUp, one.BoundDown));
        MicrogridPlan[] plans = [.. new[] { PreSchedule, InForce }.OfType<MicrogridPlan>()];
        return new MicrogridView(view.Terms, view.Day, view.Window, new Outlook(view.Window, forecasts), index, Spec, Levels, plans, Given)
        {
            Restrictions = Restrictions,
        };
    }

    public override string Describe() => string.Join(", ", Spec.Assets.Where(asset => asset is not Shedding).CountBy(asset => asset.Kind)
        .Select(kind => $"{kind.Value} × {kind.Key.Word()}").Append($"{Spec.AllLoads().Length} × load"));

    // Of an asset that the operator has not touched, only the commitment and the levels up to its own end bind a later window.
    private static AssetPlan Pinning(AssetOrders orders, Window later) =>
        orders is { Plan: { Ordered: null, Uncorrected: null, LevelKwh: var levelsKwh }, Asset: not Shedding }
            ? AssetPlan.None with
            {
                LevelKwh = levelsKwh[..Math.Min(levelsKwh.Length, orders.Window.IntervalOf(later.EndStep) + 2)],
                On = orders.Plan.On,
            }
            : orders.Plan;
}

public sealed record DisclosedForecast(string Series, double[] Means, double ErrorDayAhead, double BoundUp = 0, double BoundDown = 0);

[Variant(11, "least-cost/orders")]
public sealed record Orders(Acceptance Acceptance) : Award
{
    public override string Describe() =>
        (Acceptance.Plan is null ? "its plan stands" : "a schedule for every asset") + (Acceptance.Cause is { } cause ? $" ({cause})" : "");
}
