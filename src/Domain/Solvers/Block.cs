using System.Runtime.CompilerServices;
using static System.Runtime.Intrinsics.Vector256;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Four variables of the <see cref="InteriorPoint"/> method. A missing bound has a distance of 1 and a dual of 0, so that no loop needs a
/// branch.
/// </summary>
internal struct Block
{
    public Quad Cost, Square, Moves, HasLower, HasUpper, Below, Above, OverBelow, OverAbove, Z, W, Dz, Dw, Reduced;

    /// <summary>Moves the variables and their duals by a share of the way to a point well inside the bounds.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Begin(ref Quad x, Quad lower, Quad upper, double meanCost, double freshShare)
    {
        var moves = GreaterThan(upper - lower, Create(1e-11));
        var hasLower = moves & IsFinite(lower);
        var hasUpper = moves & IsFinite(upper);
        var mean = Create(meanCost);

        // Far up a steep square, it would take many iterations to come down.
        var margin = MinNative((upper - lower) * 0.5, MinNative(Create(2.0), Sqrt(mean / (Square * 4))));
        var fresh = ConditionalSelect(moves, MinNative(MaxNative(Quad.Zero, lower + margin), upper - margin), lower);
        var slope = Cost + (Square * 2 * fresh);
        var old = MinNative(MaxNative(x, lower), upper);
        x = ConditionalSelect(moves, old + ((fresh - old) * freshShare), lower);
        Moves = moves & Quad.One;
        HasLower = hasLower & Quad.One;
        HasUpper = hasUpper & Quad.One;
        Below = ConditionalSelect(hasLower, x - lower, Quad.One);
        Above = ConditionalSelect(hasUpper, upper - x, Quad.One);
        Z = hasLower & (Z + ((MaxNative(Quad.Zero, slope) + (mean / MaxNative(Quad.One, fresh - lower)) - Z) * freshShare));
        W = hasUpper & (W + ((MaxNative(Quad.Zero, -slope) + (mean / MaxNative(Quad.One, upper - fresh)) - W) * freshShare));
    }
}
