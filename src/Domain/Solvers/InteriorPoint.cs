using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Mehrotra's predictor-corrector method for a convex <see cref="Programme"/> without whole numbers. With z and w the duals of
/// the lower and upper bounds, each step solves A Θ Aᵀ Δy = r, where 1 ÷ Θ = 2 × square cost + z ÷ (x − lower) + w ÷ (upper − x).
/// </summary>
/// <remarks>
/// It works on a <see cref="ScaledProgramme"/>, so its constants are shares of a typical size and cost. A thread uses the same arrays for
/// one programme after another, and no result depends on what they held.
/// </remarks>
internal sealed class InteriorPoint
{
    private const int MaxIterations = 120;
    private const double RoughTolerance = 1e-2;

    // In a warm start, a distance from a bound of so many typical sizes counts like a dual of the mean cost.
    private const double WarmDistance = 500;

    // One that has solved a programme of more variables gives its memory back.
    private const int MostKeptColumns = 200_000;

    [ThreadStatic]
    private static InteriorPoint? idle;

    private readonly ScaledProgramme scaled = new();
    private readonly NormalEquations a;
    private double[] x = [], theta = [], dx = [], pull = [], bestX = [];
    private double[] y = [], dy = [], correction = [], bestY = [];
    private int bounds, rows, padded;
    private bool isCareful;

    private InteriorPoint() => a = scaled.A;

    private Span<Block> Blocks => scaled.Blocks;

    /// <summary>Where rounding stops the method short of the tolerance, its best point counts if it is within 1,000 times that.</summary>
    /// <returns>Null where it finds no optimum, also when it starts afresh, and then with more care.</returns>
    public static Solution? Solve(Sparsity sparsity, Programme programme, double tolerance, WarmStart? start, Predicate<Solution>? suffices)
    {
        var method = idle ?? new InteriorPoint();
        idle = null;
        Solution? From(WarmStart? warm, bool isCareful)
        {
            if (!method.scaled.Load(sparsity, programme))
                return null;
            method.Begin(warm, isCareful);
            return method.Iterate(tolerance, suffices);
        }

        var solution = (start is null ? null : From(start, isCareful: false))
            ?? From(null, isCareful: false) ?? From(null, isCareful: true);
        idle = sparsity.Columns <= MostKeptColumns ? method : null;
        return solution;
    }

    private Solution? Iterate(double tolerance, Predicate<Solution>? suffices)
    {
        (double Objective, double Gap)? best = null;
        var bestError = 1e3 * tolerance;
        var roughTolerance = RoughTolerance;
        double primal = 0, dual = 0;
        for (int iteration = 0, sinceBest = 0; iteration < MaxIterations && sinceBest < 5; iteration++)
        {
            var (gap, objective) = Advance(primal, dual);
            var error = gap / (1 + Math.Abs(objective));

            // Until the gap is small, it does not matter how well the rest holds.
            if (error < Math.Max(bestError, suffices is null ? 0 : roughTolerance))
                error = Math.Max(error, Infeasibility());
            if (error < tolerance)
                return scaled.Unscaled(x, y, objective, gap);
            if (!double.IsFinite(error))
                break;
            sinceBest += best is null ? 0 : 1;
            if (error < bestError)
            {
                best = (objective, gap);
                bestError = error;
                sinceBest = 0;
                Array.Copy(x, bestX, padded);
                Array.Copy(y, bestY, rows);
            }
            if (error < roughTolerance && suffices is not null)
            {
                roughTolerance = error / 10;
                if (scaled.Unscaled(x, y, objective, gap) is var rough && suffices(rough))
                    return rough;
            }

            a.Factorise(theta);
            var (shrink, reach) = Predict(gap);
            (primal, dual) = Correct(shrink * shrink * shrink * gap / Math.Max(1, bounds), Math.Min(1, 3 * reach));
            var caution = Math.Clamp(1 - shrink, isCareful ? 0.9 : 0.99, 0.9995);
            (primal, dual) = (Math.Min(1, caution * primal), Math.Min(1, caution * dual));
        }

        return best is { } nearest ? scaled.Unscaled(bestX, bestY, nearest.Objective, nearest.Gap) : null;
    }

    private static Span<Lanes> InLanes(double[] values) => MemoryMarshal.Cast<double, Lanes>(values.AsSpan());

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Begin(WarmStart? warm, bool withCare)
    {
        var blocks = Blocks;
        (isCareful, rows, padded) = (withCare, scaled.Rows, blocks.Length * Lanes.Count);
        Buffers.Clear(ref x, padded);
        Buffers.Clear(ref dx, padded);
        Buffers.Clear(ref pull, padded);
        Buffers.Clear(ref theta, padded);
        Buffers.Clear(ref bestX, padded);
        Buffers.Clear(ref y, rows);
        Buffers.Clear(ref bestY, rows);
        Buffers.Clear(ref dy, rows + Tile.Width);
        Buffers.Clear(ref correction, rows + Tile.Width);
        var (product, regularisation) = (warm is null ? 0 : Take(warm), isCareful ? 1e-7 : 1e-9);
        Span<Lanes> xs = InLanes(x), pulls = InLanes(pull);
        var counted = Lanes.Zero;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            if (warm is null)
                v.Begin(out xs[k], scaled.MeanCost, regularisation);
            else
                v.BeginNear(ref xs[k], product, WarmDistance / scaled.MeanCost, regularisation);
            v.Reduced = v.Cost + (v.Square * xs[k] * 2) - pulls[k];
            counted += (v.HasLower & Lanes.One) + (v.HasUpper & Lanes.One);
        }
        bounds = (int)counted.Total();
    }

    // Returns the product of distance and dual to start with. The further a start is from this programme's optimum, the more room it needs.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Take(WarmStart warm)
    {
        scaled.Scale(warm, x, y, correction);
        a.TransposedProduct(y, pull);
        Span<Lanes> xs = InLanes(x), pulls = InLanes(pull);
        var blocks = Blocks;
        var (gain, missed) = (Lanes.Zero, 0.0);
        for (var k = 0; k < blocks.Length; k++)
            gain += blocks[k].Gain(xs[k], blocks[k].Cost + (blocks[k].Square * xs[k] * 2) - pulls[k]);
        foreach (var residual in correction.AsSpan(0, rows))
            missed += Math.Abs(residual);
        var share = ((0.15 * gain.Total() / scaled.MeanCost) + (0.01 * missed)) / Math.Max(1, padded);
        return Math.Clamp(share, 1e-6, 1e-2) * scaled.MeanCost;
    }

    // How far the rows and the duals are from holding. It also rids the reduced costs of the rounding that steps have added up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Infeasibility()
    {
        a.Residual(scaled.B, x, correction);
        a.TransposedProduct(y, pull);
        Span<Lanes> xs = InLanes(x), pulls = InLanes(pull);
        var blocks = Blocks;
        Lanes dualError = default, extent = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var slope = v.Cost + (v.Square * xs[k] * 2);
            v.Reduced = slope - pulls[k];
            var error = Vector512.Abs(v.Reduced - v.Z + v.W) / (Lanes.One + Vector512.Abs(slope) + v.Z + v.W);
            dualError = Vector512.MaxNative(dualError, error & Vector512.IsFinite(v.Stiffness));
            extent = Vector512.MaxNative(extent, Vector512.Abs(xs[k]));
        }

        var rowError = 0.0;
        foreach (var residual in correction.AsSpan(0, rows))
            rowError = Math.Max(rowError, Math.Abs(residual));
        return Math.Max(rowError / (1 + extent.Largest()), 0.1 * dualError.Largest());
    }

    // Takes shares of the step, and leaves in dx where the next would lead without the rows.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Gap, double Objective) Advance(double primal, double dual)
    {
        Span<Lanes> xs = InLanes(x), steps = InLanes(dx), pulls = InLanes(pull), thetas = InLanes(theta);
        var blocks = Blocks;
        Lanes gap = default, objective = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var step = steps[k] * primal;
            var at = xs[k] += step;
            var below = v.Below += step & v.HasLower;
            var above = v.Above -= step & v.HasUpper;
            var z = v.Z += v.Dz * dual;
            var w = v.W += v.Dw * dual;
            var reduced = v.Reduced += (v.Square * step * 2) - (pulls[k] * dual);
            var yields = thetas[k] = below * above / ((v.Stiffness * (below * above)) + (z * above) + (w * below));
            steps[k] = at - (yields * reduced);
            gap += (z * below) + (w * above);
            objective += (v.Cost + (v.Square * at)) * at;
        }

        for (var i = 0; i < rows; i++)
            y[i] += dual * dy[i];
        return (gap.Total(), objective.Total() + scaled.FixedCost);
    }

    // The share of the gap that a step straight at the optimum would leave, and how far it gets. Dz and Dw keep what its linear terms miss.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Shrink, double Reach) Predict(double gap)
    {
        MeetRows();
        Span<Lanes> pulls = InLanes(pull), thetas = InLanes(theta);
        var blocks = Blocks;
        Lanes primal = Lanes.One, dual = Lanes.One, linear = default, square = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var step = thetas[k] * (pulls[k] - v.Reduced);
            var (overBelow, overAbove) = v.Nearness();
            Lanes down = -step * overBelow, up = step * overAbove;
            primal = Vector512.MaxNative(primal, Vector512.MaxNative(down, up));
            dual = Vector512.MaxNative(dual, Lanes.One - Vector512.MinNative(down, up));
            linear += step * (v.Z - v.W);
            square += (v.Dz = step * v.Z * (down - Lanes.One)) - (v.Dw = step * v.W * (up - Lanes.One));
        }

        double toPrimal = 1 / primal.Largest(), toDual = 1 / dual.Largest();
        if (isCareful)
            toPrimal = toDual = Math.Min(toPrimal, toDual);
        var change = ((toPrimal - toDual) * linear.Total()) + (toPrimal * toDual * square.Total());
        return (gap > 0 ? Math.Max(0, 1 - toDual + (change / gap)) : 0, Math.Min(toPrimal, toDual));
    }

    /// <summary>The Newton step towards products z × (x − lower) of <paramref name="target"/>, and how far it may be taken.</summary>
    /// <param name="trust">The share of the predicted second-order terms to keep. They mislead where the prediction got nowhere.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Primal, double Dual) Correct(double target, double trust)
    {
        Span<Lanes> xs = InLanes(x), steps = InLanes(dx), pulls = InLanes(pull), thetas = InLanes(theta);
        var blocks = Blocks;
        var aim = Vector512.Create(target);
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var (overBelow, overAbove) = v.Nearness();
            (v.Dz, v.Dw) = ((aim - (v.Dz * trust)) * overBelow, (aim + (v.Dw * trust)) * overAbove);
            steps[k] = xs[k] + (thetas[k] * (v.Dz - v.Dw - v.Reduced));
        }

        MeetRows();
        Lanes primal = default, dual = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var step = steps[k] = thetas[k] * (v.Dz - v.Dw - v.Reduced + pulls[k]);
            var (overBelow, overAbove) = v.Nearness();
            Lanes down = -step * overBelow, up = step * overAbove;
            var dz = v.Dz += v.Z * (down - Lanes.One);
            var dw = v.Dw += v.W * (up - Lanes.One);
            primal = Vector512.MaxNative(primal, Vector512.MaxNative(down, up));
            dual = Vector512.MaxNative(dual, Vector512.MaxNative(v.HasLower & (-dz / v.Z), v.HasUpper & (-dw / v.W)));
        }

        // Squares tie the dual residual to x. Moving both sides alike is sure to shrink it, but takes more steps.
        var toPrimal = 1 / Math.Max(1e-9, primal.Largest());
        var toDual = 1 / Math.Max(1e-9, dual.Largest());
        return isCareful ? (Math.Min(toPrimal, toDual), Math.Min(toPrimal, toDual)) : (toPrimal, toDual);
    }

    // Finds the step of the rows' duals that pulls the point in dx onto the rows. With care, it solves again for what rounding has left.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void MeetRows()
    {
        a.Residual(scaled.B, dx, dy);
        a.SolveInPlace(dy);
        a.TransposedProduct(dy, pull);
        for (var refinement = 0; isCareful && refinement < 2; refinement++)
        {
            for (var j = 0; j < padded; j++)
                pull[j] = dx[j] + (theta[j] * pull[j]);
            a.Residual(scaled.B, pull, correction);
            a.SolveInPlace(correction);
            for (var i = 0; i < rows; i++)
                dy[i] += correction[i];
            a.TransposedProduct(dy, pull);
        }
    }
}
