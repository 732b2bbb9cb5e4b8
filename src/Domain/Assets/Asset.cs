using Microgrids.Domain.Figures;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>
/// A thing in a microgrid that a plan can steer. It tells what it can do as a <see cref="Shape"/>, and nothing that plans, clears
/// or delivers knows more of it than that.
/// </summary>
public abstract record Asset(string Id) : Schedulable, IDeclarable
{
    public abstract AssetKind Kind { get; }

    /// <summary>The item under which results count its own costs.</summary>
    public abstract CostItem CostItem();

    /// <summary>Null for one that is spread over several buses.</summary>
    public abstract int? SoleBus();

    /// <summary>The most that it can ever draw or inject, where that does not follow a series.</summary>
    public virtual double LargestKw() => 0;

    /// <summary>Whether what it needs tomorrow morning must be planned today.</summary>
    public virtual bool NeedsLookAhead() => false;

    /// <summary>The time in steps from which it is in use.</summary>
    public virtual double FirstUse() => 0;

    /// <summary>The asset without what its owner cannot know yet, or need not know any more.</summary>
    public virtual Asset AsKnown(Knowledge knowledge) => this;

    /// <summary>The steps at which its owner learns of something that the plans did not know.</summary>
    public virtual IEnumerable<int> NewsSteps() => [];

    public virtual DeclarableKey[] DeclarableKeys() => [];

    /// <summary>Why it cannot be as declared. Null where it can.</summary>
    /// <param name="stated">Itself with all declared values.</param>
    public virtual string? ObjectionTo(Declaration declared, Asset stated) => null;

    /// <summary>Itself with the declared values, mended so that it can still follow the plans that are made for it.</summary>
    public virtual Asset PlannedAs(Asset stated, double storedKwh) => stated;

    /// <summary>Whether it can hold the voltage of a part that is cut off.</summary>
    public virtual bool CanFormGrid() => false;

    /// <summary>The series that it depends on, besides the microgrid's loads.</summary>
    public virtual IEnumerable<Profile> Profiles() => [];

    public virtual AssetState AtStart() => AssetState.None;

    /// <summary>What it can do in a window that it enters in this state.</summary>
    public abstract Shape ShapeIn(Surroundings around, AssetState state);

    /// <summary>Where each unit of its power lands.</summary>
    public virtual BusPowers PlaceIn(Surroundings around) => BusPowers.At(SoleBus()!.Value, 0, around.Window.Intervals);

    /// <summary>What results show as its charge.</summary>
    public virtual double? StoredKwh(AssetState state) => null;

    /// <summary>The energy at its bus that would bring it back to its first level. Negative for energy to spare.</summary>
    /// <param name="actual">The values of the step that left it in this state.</param>
    public virtual double ShortKwh(AssetState state, Outlook actual) => 0;

    /// <summary>What that energy is worth.</summary>
    public virtual EndPrices EndPricesAt(LeftOverPrices prices) => new(prices.OwedPerMwh, prices.SparePerMwh);

    /// <summary>What a step that left it in this state adds to the summary.</summary>
    public virtual IEnumerable<Figure> Figures(Moment step, AssetState state) => [];

    /// <summary>The result files of its own kind.</summary>
    public virtual IEnumerable<Table> Tables() => [];

    /// <summary>What such a step adds to <see cref="Tables"/>.</summary>
    public virtual IEnumerable<Row> Rows(Moment step, string owner, AssetState state) => [];

    /// <summary>Whether it can take over a state that was recorded under other settings.</summary>
    public virtual bool CanHold(AssetState state) => true;
}

public enum CostItem
{
    Wear,
    Discomfort,
    Fuel,
    Shedding,
    Curtailment,
}
