using Microgrids.Domain.Assets;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Clearing;

/// <summary>What a microgrid means to do in a window.</summary>
/// <param name="Assets">In the order of <see cref="MicrogridSpec.Assets"/>. Those beyond its end have no orders.</param>
/// <param name="BusPricesPerMwh">For each interval that will be carried out, the nodal prices on its own feeder.</param>
/// <param name="PeakKw">The peak of its import that it expects to pay for, where its meter has charges.</param>
/// <param name="LaterPeakKw">That of the next month, where the window reaches it.</param>
/// <param name="DisplacementCost">What it costs that redispatch has left its assets at other levels than the market would have.</param>
public sealed record MicrogridPlan(
    Window Window,
    AssetPlan[] Assets,
    Trajectory[] BusPricesPerMwh,
    Detail? Detail,
    double? PeakKw = null,
    double? LaterPeakKw = null,
    double? DisplacementCost = null) : IWindowed
{
    public AssetPlan this[int asset] => asset < Assets.Length ? Assets[asset] : AssetPlan.None;

    public static MicrogridPlan Idle(Window window) => new(window, [], [], null);
}

/// <summary>The state of a microgrid's assets between two steps.</summary>
/// <param name="Assets">In the order of <see cref="MicrogridSpec.Assets"/>. Those beyond its end have none.</param>
/// <param name="PeakKw">The month's highest import so far, where its meter has charges.</param>
/// <param name="ReadingKwh">The import so far in the meter's interval for that peak.</param>
/// <param name="Unmoved">What all this would be if redispatch had moved nothing. Null where that is the same.</param>
public sealed record Levels(AssetState[] Assets, double? PeakKw = null, double ReadingKwh = 0, Levels? Unmoved = null)
{
    public AssetState this[int asset] => asset < Assets.Length ? Assets[asset] : AssetState.None;

    public static Levels AtStart(MicrogridSpec spec) => new(Array.ConvertAll(spec.Assets, asset => asset.AtStart()));
}

/// <summary>All that a microgrid carries from one step to the next.</summary>
/// <param name="IsOnItsOwn">Whether the market's newest schedule did not reach it.</param>
public sealed record MicrogridState(
    Levels Levels, MicrogridPlan[] Plans, Restriction[]? Restrictions = null, bool IsOnItsOwn = false, Declaration[]? Declared = null)
{
    /// <summary>Its agent's declarations that stand.</summary>
    public Declaration[] Declared { get; init; } = Declared ?? [];

    public Restriction[] Restrictions { get; init; } = Restrictions ?? [];

    public MicrogridState After(Acceptance acceptance) => this with
    {
        Plans = acceptance.Plan is { } plan ? Plans.With(plan) : Plans,
        Restrictions = acceptance.Restriction is { } restriction ? Restrictions.With(restriction) : Restrictions,
        IsOnItsOwn = acceptance.IsOnItsOwn ?? IsOnItsOwn,
    };

    public MicrogridState After(int step, Levels levels) =>
        this with { Levels = levels, Plans = Plans.From(step + 1), Restrictions = Restrictions.From(step + 1) };
}
