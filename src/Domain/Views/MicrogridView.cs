using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Contingencies;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Views;

/// <summary>What a microgrid knows when a window opens.</summary>
/// <param name="Index">Its place in the order of the microgrids.</param>
/// <param name="Plans">Its earlier plans that cover the window's first step, the newest last.</param>
/// <param name="Given">A plan that it follows whatever the market says, which makes it a given load.</param>
public sealed record MicrogridView(
    Terms Terms,
    Day Day,
    Window Window,
    Outlook Outlook,
    int Index,
    MicrogridSpec Spec,
    Levels Levels,
    MicrogridPlan[] Plans,
    MicrogridPlan? Given = null) : View(Terms, Day, Window, Outlook)
{
    /// <summary>The operator's ranges that stand, the newest last.</summary>
    public Restriction[] Restrictions { get; init; } = [];

    /// <summary>Null until a step's power flow has been solved for its devices.</summary>
    public Sensed? Sensed { get; init; }

    /// <summary>By interval, whether one of its buses is dark. Null where it never is.</summary>
    public bool[]? DarkAt(int bus) => Terms.Blackouts.At(Spec.Own?.AtBus ?? bus, Window);

    /// <summary>By interval, whether one of its assets is out of service. Null where it never is.</summary>
    public bool[]? OutagesOf(AssetKind kind, string id) =>
        Terms.Events.Length == 0 ? null : Terms.Events.OutagesOf(Spec.Id, kind, id, Window);

    /// <summary>The view from which it bids and discloses.</summary>
    public MicrogridView AsDeclared() => Spec.Declares.Length == 0 ? this : this with { Spec = Spec.AsDeclared(a => Levels[a].LevelKwh) };

    /// <summary>With its limits as they stand in an interval.</summary>
    public MicrogridSpec SpecAt(int t) => Terms.Events.Length == 0 ? Spec : Terms.Events.Change(Spec, Window.FirstStepOf(t));

    /// <summary>The pre-schedule that goes on beyond this window, and so gives it the levels to end on.</summary>
    public MicrogridPlan? PinningPlan() =>
        Window.Stage != Stage.Pre && Plans.Of(Stage.Pre) is { } pre && Window.EndStep < pre.Window.EndStep ? pre : null;

    /// <summary>By asset, what a plan orders. Without a plan, nothing.</summary>
    public AssetOrders[] OrdersOf(MicrogridPlan? plan)
    {
        var assets = Spec.Assets;
        var planned = plan ?? MicrogridPlan.Idle(Window);
        var orders = new AssetOrders[assets.Length];
        for (var a = 0; a < assets.Length; a++)
            orders[a] = new AssetOrders(assets[a], planned[a], planned.Window, Day);
        return orders;
    }
}

/// <summary>What a microgrid's devices measure in a step.</summary>
/// <param name="InverterPu">The voltage at each plant in service that follows a curve.</param>
/// <param name="LossKw">On its own feeder, which its meter sees too.</param>
public sealed record Sensed(double[] InverterPu, double LossKw);
