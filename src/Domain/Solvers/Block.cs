using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Eight variables of the <see cref="InteriorPoint"/> method. A missing bound has a distance of 1 and a dual of 0, so that no loop needs a
/// branch.
/// </summary>
internal struct Block
{
    // How far from a bound a variable of ordinary size is well inside it.
    private const double Margin = 2;

    // The distances to the bounds, the bounds' duals, and the steps of those.
    public Lanes Below, Above, Z, W, Dz, Dw;

    // The slope of the cost, less what the rows' duals pay.
    public Lanes Reduced;
    public Lanes Cost, Square;

    // The curvature without the bounds'. It is infinite for a variable that cannot move.
    public Lanes Stiffness;

    // Until it has a starting point, the bounds stand where their duals' steps will.
    [UnscopedRef]
    public ref Lanes Lower => ref Dz;

    [UnscopedRef]
    public ref Lanes Upper => ref Dw;

    public readonly Lanes HasLower => GreaterThan(Z, Lanes.Zero);

    public readonly Lanes HasUpper => GreaterThan(W, Lanes.Zero);

    /// <summary>One over the distance to each bound, and 0 where there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (Lanes OverBelow, Lanes OverAbove) Nearness()
    {
        var overBoth = Lanes.One / (Below * Above);
        return (HasLower & (Above * overBoth), HasUpper & (Below * overBoth));
    }

    /// <summary>The nearest value that one of them may take.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public double Within(int lane, double value) => double.MinNative(double.MaxNative(value, Lower.Lane(lane)), Upper.Lane(lane));

    /// <summary>What they could gain at some reduced costs, by a move of ordinary size.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Lanes Gain(Lanes x, Lanes reduced) =>
        MaxNative(reduced * MinNative(x - Lower, Create(Margin)), -reduced * MinNative(Upper - x, Create(Margin)));

    /// <summary>Starts well inside the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Begin(out Lanes x, double meanCost, double regularisation)
    {
        var mean = Create(meanCost);

        // Far up a steep square, it would take many iterations to come down.
        var margin = MinNative((Upper - Lower) * 0.5, MinNative(Create(Margin), Sqrt(mean / (Square * 4))));
        x = MinNative(MaxNative(Lanes.Zero, Lower + margin), Upper - margin);
        var slope = Cost + (Square * 2 * x);
        (Below, Above) = (x - Lower, Upper - x);
        Z = MaxNative(Lanes.Zero, slope) + (mean / MaxNative(Lanes.One, Below));
        W = MaxNative(Lanes.Zero, -slope) + (mean / MaxNative(Lanes.One, Above));
        MaskMissingBounds(ref x, regularisation);
    }

    /// <summary>
    /// Starts near x and <see cref="Reduced"/>, with the same product of distance and dual at every bound. Of the two, the one that is
    /// nearer to zero gives way. Where products differ widely, the first steps are tiny.
    /// </summary>
    /// <param name="distancePerDual">The rate at which the two are compared.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void BeginNear(ref Lanes x, double product, double distancePerDual, double regularisation)
    {
        var isLow = LessThan(x - Lower, Upper - x);
        var lead = ConditionalSelect(isLow, x - Lower - (Reduced * distancePerDual), Upper - x + (Reduced * distancePerDual));

        // The positive root of d² − lead × d = area, in the form that rounding does not cancel.
        var area = Create(product * distancePerDual);
        var larger = (Abs(lead) + Sqrt((lead * lead) + (area * 4))) * 0.5;
        var near = MinNative(ConditionalSelect(GreaterThan(lead, Lanes.Zero), larger, area / larger), (Upper - Lower) * 0.5);
        x = ConditionalSelect(IsFinite(Lower) | IsFinite(Upper), ConditionalSelect(isLow, Lower + near, Upper - near), x);
        (Below, Above) = (ConditionalSelect(isLow, near, x - Lower), ConditionalSelect(isLow, Upper - x, near));
        (Z, W) = (Create(product) / Below, Create(product) / Above);
        MaskMissingBounds(ref x, regularisation);
    }

    // Without 512-bit vectors, the compiler cannot inline all these operations into its callers.
    [MethodImpl(MethodImplOptions.AggressiveOptimization | MethodImplOptions.NoInlining)]
    private void MaskMissingBounds(ref Lanes x, double regularisation)
    {
        var moves = GreaterThan(Upper - Lower, Create(1e-11));
        Lanes hasLower = moves & IsFinite(Lower), hasUpper = moves & IsFinite(Upper);
        x = ConditionalSelect(moves, x, Lower);
        var added = ConditionalSelect(hasLower | hasUpper, Create(regularisation), Create(1e3 * regularisation));
        Stiffness = ConditionalSelect(moves, (Square * 2) + added, Create(double.PositiveInfinity));
        (Below, Above) = (ConditionalSelect(hasLower, Below, Lanes.One), ConditionalSelect(hasUpper, Above, Lanes.One));
        (Z, W, Dz, Dw) = (hasLower & Z, hasUpper & W, Lanes.Zero, Lanes.Zero);
    }
}
