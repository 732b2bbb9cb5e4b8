using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>What a microgrid can do, from what it knows.</summary>
public static class Portfolios
{
    /// <summary>What its assets can do from their present state, whatever was planned for them.</summary>
    /// <param name="weatherScale">A factor on the forecasts of sun and wind.</param>
    public static Portfolio Capabilities(this MicrogridView view, double weatherScale = 1)
    {
        if (view.Given is not null)
            return GivenLoad.Of(new Dispatch(view with { Given = null }, view.Given, weatherScale));
        var around = new Surroundings(
            view.Spec, view.Terms.LastResorts, view.Terms.Horizon, view.Day, view.Window, view.Outlook, weatherScale)
        {
            OutOfService = view.Terms.Events.Length == 0 ? null : view.OutagesOf,
            DarkAt = view.Terms.Blackouts.Length == 0 ? null : view.DarkAt,
        };
        var assets = view.Spec.Assets;
        var shapes = new Shape[assets.Length];
        var places = new BusPowers[assets.Length];
        for (var a = 0; a < assets.Length; a++)
        {
            places[a] = assets[a].PlaceIn(around);
            shapes[a] = assets[a].ShapeIn(around, view.Levels[a]);
            if (around.OutagesOf(assets[a]) is { } isOut)
                shapes[a] = shapes[a].OutOfServiceIn(isOut);
        }
        var charges = view.Spec.Tariff is { } tariff
            ? MeterCharges.Of(tariff, around, view.Levels.Unmoved ?? view.Levels, view.BuyPerMwh)
            : null;
        return new Portfolio(
            view.Window, around.DemandKw, shapes, places, MaxExchangeKw(view), MeterCharges.Under(MeterLimits.Of(view), charges))
            .SheddingWhatIsMadeUp();
    }

    /// <summary>
    /// What it can offer in the window. A pre-schedule ends with every level where the run began, and its commitment is open. Any
    /// other window keeps the pre-schedule's commitment and the operator's orders, ends on its levels, and takes the peaks that it
    /// expects as paid for.
    /// </summary>
    public static Portfolio Portfolio(this MicrogridView view, double weatherScale = 1, bool reopensCommitment = false)
    {
        var pre = view.Window.Stage == Stage.Pre ? null : view.Plans.Of(Stage.Pre);
        var orders = view.OrdersOf(pre);
        var isPinned = view.PinningPlan() is not null;
        var able = view.Capabilities(weatherScale).With<Reservoir>((reservoir, a) =>
            ((isPinned || orders[a].Plan.Uncorrected is not null) && orders[a].LevelKwhAt(view.Window.EndStep) is { } pinnedKwh
                ? reservoir with { EndMwh = pinnedKwh / 1e3, RoomErrorDayAhead = 0 }
                : reservoir).WithinReach(view.Window));
        if (able.HasExchangeLimit)
            able = able.YieldingToLoad(view);
        if (view.Window.Stage == Stage.Pre)
            return able;
        if (able.Charges is { } charges && pre is not null)
            able = able with { Charges = Expected(view, charges, pre, orders) };
        return reopensCommitment ? able : able.CommittedBy(orders).With<Shape>((shape, a) =>
            view.Given is null && orders[a].OrderedIn(view.Window) is { } range ? shape.Within(view.Window, range, orders[a]) : shape);
    }

    private static MeterCharges Expected(MicrogridView view, MeterCharges charges, MicrogridPlan pre, AssetOrders[] orders)
    {
        var moved = Array.FindAll(orders, own => own.Plan.MovedKw.Length > 0 && own.Plan.Ordered is not null);
        return charges with
        {
            PaidPeakKw = Math.Max(charges.PaidPeakKw, pre.PeakKw ?? 0),
            LaterPaidPeakKw = pre.LaterPeakKw ?? 0,
            MovedMw = moved.Length == 0
                ? []
                : view.Window.Each(t => moved.Sum(own => own.MovedKwAt(view.Window.FirstStepOf(t)) ?? 0) / 1e3),
        };
    }

    private static double[] MaxExchangeKw(MicrogridView view)
    {
        if (view.Terms.Events.Length == 0)
            return view.Spec.MaxExchangeKw is { } limitKw ? [limitKw] : [];
        var limitsKw = view.Window.Each(t => view.SpecAt(t).MaxExchangeKw);
        return Array.TrueForAll(limitsKw, kw => kw is null) ? [] : Array.ConvertAll(limitsKw, kw => kw ?? double.PositiveInfinity);
    }
}
