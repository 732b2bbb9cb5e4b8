using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>The powers of a microgrid's assets under a plan: as near to it as their limits and the view's values allow.</summary>
public sealed class Dispatch
{
    /// <param name="weatherScale">A factor on the forecasts of sun and wind.</param>
    public Dispatch(MicrogridView view, MicrogridPlan? plan, double weatherScale = 1)
        : this(view, view.OrdersOf(plan), weatherScale)
    {
    }

    public Dispatch(MicrogridView view, AssetOrders[] orders, double weatherScale = 1)
    {
        View = view;
        Orders = orders;
        Portfolio = view.Capabilities(weatherScale).CommittedBy(orders);
        Places = Portfolio.Places;
        InjectedMw = new double[orders.Length][];
        for (var a = 0; a < orders.Length; a++)
            InjectedMw[a] = Portfolio.Shapes[a].Follow(view.Window, orders[a]);

        var shed = Portfolio.Shedding;
        if (orders[shed].Plan.ByBus.Length > 0)
        {
            var shedKw = new BusShedding(Portfolio).Follow(orders[shed], InjectedMw);
            InjectedMw[shed] = view.Window.Each(t => shedKw.TotalAt(t) / 1e3);
            Places = [.. Places];
            Places[shed] = shedKw.PerUnit();
        }
        else if (orders[shed].Plan.Kw.Length > 0)
        {
            double LeftMw(int t) => (Portfolio.DemandKw.TotalAt(t) / 1e3) - Portfolio.Deferring().Sum(a => InjectedMw[a][t]);
            InjectedMw[shed] = view.Window.Each(t => Math.Min(InjectedMw[shed][t], Math.Max(0, LeftMw(t))));
        }
        Control = SiteControl.ActOn(this);
    }

    public MicrogridView View { get; }

    public Asset[] Assets => View.Spec.Assets;

    /// <summary>By asset.</summary>
    public AssetOrders[] Orders { get; }

    /// <summary>With its units committed as they run.</summary>
    public Portfolio Portfolio { get; }

    /// <summary>By asset, where each unit of its power lands. Shedding lands on the buses that the plan names.</summary>
    public BusPowers[] Places { get; }

    /// <summary>By asset and interval.</summary>
    public double[][] InjectedMw { get; }

    /// <summary>What its own devices did to these powers. Null where they had nothing to keep.</summary>
    internal SiteControl? Control { get; }

    /// <summary>The reactive power that an asset sets, besides what comes with its active power.</summary>
    public double MvarOf(int asset, int t) => Portfolio.Shapes[asset] is Unit unit
        ? Math.Clamp(Orders[asset].KvarAt(Portfolio.Window.FirstStepOf(t)) / 1e3 ?? 0, unit.LeastMvar, unit.MostMvar)
            + (Control?.InverterMvar[asset] ?? 0)
        : 0;

    public Levels LevelsAfter() => new([.. Portfolio.Shapes.Select((shape, a) =>
        shape.StateAfter(Portfolio.Window, InjectedMw[a]) with { RestKw = RestKwOf(a) })]);

    /// <summary>A plan for these powers in the view's window, which keeps its orders for reactive power and for shedding by bus.</summary>
    public MicrogridPlan PlanOf(double[][] injectedMw)
    {
        var plan = Portfolio.PlanOf(injectedMw);
        double[] Kept(AssetOrders orders, double[] values) =>
            values.Length == 0 ? [] : View.Window.Each(t => orders.At(values, View.Window.FirstStepOf(t)) ?? 0);
        return plan with
        {
            Assets = [.. plan.Assets.Zip(Orders, (own, orders) => own with
            {
                Kvar = Kept(orders, orders.Plan.Kvar),
                ByBus = Array.ConvertAll(orders.Plan.ByBus, bus => bus with { Kw = Kept(orders, bus.Kw) }),
            })],
        };
    }

    // A generator without an order holds its power, but not one that it gave only to keep a limit.
    private double? RestKwOf(int asset) => Portfolio.Shapes[asset] is Unit { Resort: LastResort.None } unit
        && (Control is not null || unit.RestMw is not null) && Orders[asset].KwAt(View.Window.FirstStep) is null
        && (unit.RestMw ?? unit.BeforeMw ?? 0) is var restMw && InjectedMw[asset][^1] != restMw
            ? 1e3 * restMw
            : null;
}
