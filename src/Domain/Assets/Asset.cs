using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>
/// A thing in a microgrid that a plan can steer. It tells what it can do as a <see cref="Shape"/>, and nothing that plans, clears
/// or delivers knows more of it than that.
/// </summary>
public abstract record Asset(string Id)
{
    public abstract AssetKind Kind { get; }

    /// <summary>The item under which results count its own costs.</summary>
    public abstract CostItem CostItem();

    /// <summary>Null for one that is spread over several buses.</summary>
    public abstract int? SoleBus();

    /// <summary>The series that it depends on, besides the microgrid's loads.</summary>
    public virtual IEnumerable<Profile> Profiles() => [];

    public virtual AssetState AtStart() => AssetState.None;

    /// <summary>What it can do in a window that it enters in this state.</summary>
    public abstract Shape ShapeIn(Surroundings around, AssetState state);

    /// <summary>Where each unit of its power lands.</summary>
    public virtual BusPowers PlaceIn(Surroundings around) => BusPowers.At(SoleBus()!.Value, 0, around.Window.Intervals);

    /// <summary>Whether it can act in a step. A plan of longer intervals is carried out in those steps alone.</summary>
    public virtual bool ActsAt(Day day, int step) => true;

    /// <summary>What results show as its charge.</summary>
    public virtual double? StoredKwh(AssetState state) => null;

    /// <summary>The energy at its bus that would bring it back to its first level. Negative for energy to spare.</summary>
    public virtual double ShortKwh(AssetState state) => 0;

    /// <summary>Whether it can take over a state that was recorded under other settings.</summary>
    public virtual bool CanHold(AssetState state) => true;
}

/// <summary>What an asset carries from one step to the next.</summary>
/// <param name="LevelKwh">A reservoir's.</param>
/// <param name="Kw">What a unit gave in the last step. Null before the run's first step, which has no ramp limit.</param>
public sealed record AssetState(double LevelKwh, double? Kw, bool IsOn)
{
    public static AssetState None { get; } = new(0, null, false);
}

public enum CostItem
{
    Wear,
    Discomfort,
    Fuel,
    Shedding,
    Curtailment,
}
