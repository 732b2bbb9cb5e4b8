using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector512;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Eight variables of the <see cref="InteriorPoint"/> method. A missing bound has a distance of 1 and a dual of 0, so that no loop needs a
/// branch.
/// </summary>
internal struct Block
{
    // The distances to the bounds, the bounds' duals, and the steps of those.
    public Lanes Below, Above, Z, W, Dz, Dw;

    // The slope of the cost, less what the rows' duals pay.
    public Lanes Reduced;
    public Lanes Cost, Square;

    // The curvature without the bounds'. It is infinite for a variable that cannot move.
    public Lanes Stiffness;

    public readonly Lanes HasLower => GreaterThan(Z, Lanes.Zero);

    public readonly Lanes HasUpper => GreaterThan(W, Lanes.Zero);

    /// <summary>One over the distance to each bound, and 0 where there is none.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public readonly (Lanes OverBelow, Lanes OverAbove) Nearness()
    {
        var overBoth = Lanes.One / (Below * Above);
        return (HasLower & (Above * overBoth), HasUpper & (Below * overBoth));
    }

    /// <summary>Moves the variables and their duals by a share of the way to a point well inside the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(ref Lanes x, Lanes lower, Lanes upper, double meanCost, double freshShare, double regularisation)
    {
        var moves = GreaterThan(upper - lower, Create(1e-11));
        var hasLower = moves & IsFinite(lower);
        var hasUpper = moves & IsFinite(upper);
        var mean = Create(meanCost);

        // Far up a steep square, it would take many iterations to come down.
        var margin = MinNative((upper - lower) * 0.5, MinNative(Create(2.0), Sqrt(mean / (Square * 4))));
        var fresh = ConditionalSelect(moves, MinNative(MaxNative(Lanes.Zero, lower + margin), upper - margin), lower);
        var slope = Cost + (Square * 2 * fresh);
        var old = MinNative(MaxNative(x, lower), upper);
        x = ConditionalSelect(moves, old + ((fresh - old) * freshShare), lower);
        var added = ConditionalSelect(hasLower | hasUpper, Create(regularisation), Create(1e3 * regularisation));
        Stiffness = ConditionalSelect(moves, (Square * 2) + added, Create(double.PositiveInfinity));
        Below = ConditionalSelect(hasLower, x - lower, Lanes.One);
        Above = ConditionalSelect(hasUpper, upper - x, Lanes.One);
        Z = hasLower & (Z + ((MaxNative(Lanes.Zero, slope) + (mean / MaxNative(Lanes.One, fresh - lower)) - Z) * freshShare));
        W = hasUpper & (W + ((MaxNative(Lanes.Zero, -slope) + (mean / MaxNative(Lanes.One, upper - fresh)) - W) * freshShare));
    }
}
