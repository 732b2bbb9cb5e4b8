using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Mehrotra's predictor-corrector method for a convex <see cref="Programme"/> without whole numbers. With z and w the duals of
/// the lower and upper bounds, each step solves A Θ Aᵀ Δy = r, where 1 ÷ Θ = 2 × square cost + z ÷ (x − lower) + w ÷ (upper − x).
/// </summary>
/// <remarks>
/// Rows are eliminated in the order in which they were added, so add the local ones first and those that couple them last.
/// Use units that keep variables near 1, and give variables a bound where one is known. Between solves, costs and bounds may
/// change, but no coefficient, and an equality stays one. Among equal optima it returns one in the middle, not a vertex.
/// </remarks>
public sealed class InteriorPoint
{
    private const int MaxIterations = 120;
    private const double Regularisation = 1e-9;
    private const double FreshShare = 1e-3;
    private readonly Programme programme;
    private readonly SparseColumns a;
    private readonly NormalEquations normal;
    private readonly Block[] blocks;
    private readonly double[] x, theta, dx, pull;
    private readonly double[] b, y, dy, rowResidual;
    private int bounds;

    public InteriorPoint(Programme programme)
    {
        this.programme = programme;
        a = new SparseColumns(programme);
        normal = new NormalEquations(a);
        blocks = new Block[(a.Columns + Lanes.Count - 1) / Lanes.Count];
        var padded = blocks.Length * Lanes.Count;
        (x, theta, dx, pull) = (new double[padded], new double[padded], new double[padded], new double[padded]);
        (b, y, dy, rowResidual) = (new double[a.Rows], new double[a.Rows], new double[a.Rows], new double[a.Rows]);
    }

    /// <exception cref="SolverException">The programme is infeasible or unbounded, or too badly scaled.</exception>
    public Solution Solve(double tolerance = 1e-8) =>
        TrySolve(tolerance) ?? throw new SolverException("the interior-point method found no optimum");

    /// <summary>Where rounding stops the method short of the tolerance, its best point counts if it is within 1,000 times that.</summary>
    public Solution? TrySolve(double tolerance = 1e-8) => Start() ? Iterate(tolerance) : null;

    /// <summary>Starts from the last optimum, if any, drawn a little towards the middle. No variable's bound may have changed.</summary>
    public Solution SolveAgain(double tolerance = 1e-8)
    {
        static Lanes Blend(Lanes fresh, Lanes old) => (fresh * FreshShare) + (old * (1 - FreshShare));
        if (bounds == 0)
            return Solve(tolerance);
        var (lastBlocks, lastX, lastY) = (blocks.ToArray(), x.ToArray(), y.ToArray());
        if (!Start())
            return Solve(tolerance);
        var xs = InLanes(x);
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            ref var last = ref lastBlocks[k];
            xs[k] = Blend(xs[k], InLanes(lastX)[k]);
            (v.Below, v.Above) = (Blend(v.Below, last.Below), Blend(v.Above, last.Above));
            (v.Z, v.W) = (Blend(v.Z, last.Z), Blend(v.W, last.W));
        }

        lastY.CopyTo(y, 0);
        return Iterate(tolerance) ?? Solve(tolerance);
    }

    private Solution? Iterate(double tolerance)
    {
        var (best, bestError) = ((Solution?)null, 1e3 * tolerance);
        for (int iteration = 0, sinceBest = 0; iteration < MaxIterations && sinceBest < 5; iteration++)
        {
            var (error, gap, objective) = Measure();
            if (error < bestError)
                (best, bestError, sinceBest) = (new Solution(x[..programme.Lower.Count], [.. y], objective, objective - gap), error, 0);
            else if (best is not null)
                sinceBest++;
            if (error < tolerance || !double.IsFinite(error))
                break;

            normal.Factorise(theta);
            var (primal, dual) = Direction(0, corrected: false);
            var shrink = gap > 0 ? GapAfter(Math.Min(1, primal), Math.Min(1, dual)) / gap : 0;
            (primal, dual) = Direction(shrink * shrink * shrink * gap / Math.Max(1, bounds), corrected: true);
            var caution = Math.Clamp(1 - shrink, 0.9, 0.9995);
            Advance(Math.Min(1, caution * primal), Math.Min(1, caution * dual));
        }

        return best;
    }

    private static Span<Lanes> InLanes(double[] values) => MemoryMarshal.Cast<double, Lanes>(values.AsSpan());

    // Added in a fixed order, which a processor's own reduction does not promise.
    private static double Sum(Lanes v) => v[0] + v[1] + v[2] + v[3] + v[4] + v[5] + v[6] + v[7];

    private static double Largest(Lanes v)
    {
        var half = Vector256.Max(v.GetLower(), v.GetUpper());
        return Math.Max(Math.Max(half[0], half[1]), Math.Max(half[2], half[3]));
    }

    private bool Start()
    {
        var (own, size) = (programme.Lower.Count, 0.0);
        programme.Cost.ForEach(cost => size += Math.Sqrt(Math.Abs(cost)));
        var typicalCost = Math.Max(1e-3, size * size / Math.Max(1.0, (double)own * own));
        Array.Clear(blocks);
        Array.Clear(y);
        programme.RowLower.CopyTo(b);
        Array.ForEach(a.SlackRows, row => b[row] = 0);
        bounds = 0;
        for (var j = 0; j < x.Length; j++)
        {
            var (lower, upper, cost, square) = j < own
                ? (programme.Lower[j], programme.Upper[j], programme.Cost[j], programme.SquareCost[j])
                : j < a.Columns ? (programme.RowLower[a.SlackRows[j - own]], programme.RowUpper[a.SlackRows[j - own]], 0, 0)
                : (0, 0, 0, 0);
            if (lower > upper + 1e-9)
                return false;
            x[j] = blocks[j / Lanes.Count].Start(j % Lanes.Count, lower, upper, cost, square, typicalCost, ref bounds);
        }

        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Error, double Gap, double Objective) Measure()
    {
        b.CopyTo(rowResidual, 0);
        a.SubtractProduct(x, rowResidual);
        a.TransposedProduct(y, pull);
        Span<Lanes> xs = InLanes(x), pulls = InLanes(pull), thetas = InLanes(theta);
        Lanes gap = default, objective = default, dualError = default, extent = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var slope = v.Cost + (v.Square * xs[k] * 2);
            v.Reduced = (slope - pulls[k]) * v.Moves;
            (v.OverBelow, v.OverAbove) = (v.HasLower / v.Below, v.HasUpper / v.Above);
            var curvature = (v.Square * 2) + (v.Z * v.OverBelow) + (v.W * v.OverAbove);
            thetas[k] = v.Moves / (curvature + Vector512.Create(Regularisation)
                + ((Lanes.One - Vector512.Max(v.HasLower, v.HasUpper)) * 1e-6));
            gap += (v.Z * v.Below) + (v.W * v.Above);
            objective += (v.Cost + (v.Square * xs[k])) * xs[k];
            dualError = Vector512.Max(dualError, Vector512.Abs(v.Reduced - v.Z + v.W) / (Lanes.One + Vector512.Abs(slope) + v.Z + v.W));
            extent = Vector512.Max(extent, Vector512.Abs(xs[k]));
        }

        var rowError = 0.0;
        foreach (var residual in rowResidual)
            rowError = Math.Max(rowError, Math.Abs(residual));
        var (totalGap, total) = (Sum(gap), Sum(objective));
        var error = Math.Max(Math.Max(rowError / (1 + Largest(extent)), 0.1 * Largest(dualError)), totalGap / (1 + Math.Abs(total)));
        return (error, totalGap, total);
    }

    /// <summary>The Newton step towards products z × (x − lower) of <paramref name="target"/>, and how far it may be taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Primal, double Dual) Direction(double target, bool corrected)
    {
        Span<Lanes> steps = InLanes(dx), pulls = InLanes(pull), thetas = InLanes(theta);
        var (aim, second) = (Vector512.Create(target), corrected ? 1.0 : 0);
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            v.Dz = (aim - (steps[k] * v.Dz * second)) * v.OverBelow;
            v.Dw = (aim + (steps[k] * v.Dw * second)) * v.OverAbove;
            steps[k] = thetas[k] * (v.Dz - v.Dw - v.Reduced);
        }

        rowResidual.CopyTo(dy, 0);
        a.SubtractProduct(dx, dy);
        normal.SolveInPlace(dy);
        a.TransposedProduct(dy, pull);
        Lanes primal = default, dual = default, squares = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var step = steps[k] += thetas[k] * pulls[k];
            v.Dz -= v.Z + (v.Z * v.OverBelow * step);
            v.Dw -= v.W - (v.W * v.OverAbove * step);
            primal = Vector512.MaxNative(primal, Vector512.MaxNative(-step * v.OverBelow, step * v.OverAbove));
            dual = Vector512.MaxNative(
                dual, Vector512.MaxNative(-v.Dz / (v.Z + (Lanes.One - v.HasLower)), -v.Dw / (v.W + (Lanes.One - v.HasUpper))));
            squares += v.Square;
        }

        // Squares tie the dual residual to x, so both sides then move alike.
        var (toPrimal, toDual) = (1 / Math.Max(1e-9, Largest(primal)), 1 / Math.Max(1e-9, Largest(dual)));
        return Sum(squares) > 0 ? (Math.Min(toPrimal, toDual), Math.Min(toPrimal, toDual)) : (toPrimal, toDual);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GapAfter(double primal, double dual)
    {
        var steps = InLanes(dx);
        Lanes gap = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            gap += ((v.Z + (v.Dz * dual)) * (v.Below + (steps[k] * primal))) + ((v.W + (v.Dw * dual)) * (v.Above - (steps[k] * primal)));
        }

        return Sum(gap);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Advance(double primal, double dual)
    {
        Span<Lanes> xs = InLanes(x), steps = InLanes(dx);
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var step = steps[k] * primal;
            xs[k] += step;
            v.Below += step * v.HasLower;
            v.Above -= step * v.HasUpper;
            v.Z += v.Dz * dual;
            v.W += v.Dw * dual;
        }

        for (var i = 0; i < y.Length; i++)
            y[i] += dual * dy[i];
    }

    /// <summary>Eight variables. A missing bound has a distance of 1 and a dual of 0, so that no loop needs a branch.</summary>
    private struct Block
    {
        public Lanes Cost, Square, Moves, HasLower, HasUpper, Below, Above, OverBelow, OverAbove, Z, W, Dz, Dw, Reduced;

        public double Start(int lane, double lower, double upper, double cost, double square, double typicalCost, ref int bounds)
        {
            var moves = upper - lower > 1e-11;
            var (hasLower, hasUpper) = (moves && double.IsFinite(lower), moves && double.IsFinite(upper));
            var margin = Math.Min((upper - lower) / 2, 1);
            var value = moves ? Math.Min(Math.Max(0, lower + margin), upper - margin) : lower;
            var (below, above, slope) = (hasLower ? value - lower : 1, hasUpper ? upper - value : 1, cost + (2 * square * value));
            Cost.Lane(lane) = cost;
            Square.Lane(lane) = square;
            Moves.Lane(lane) = moves ? 1 : 0;
            (HasLower.Lane(lane), HasUpper.Lane(lane)) = (hasLower ? 1 : 0, hasUpper ? 1 : 0);
            (Below.Lane(lane), Above.Lane(lane)) = (below, above);
            Z.Lane(lane) = hasLower ? Math.Max(0, slope) + (typicalCost / Math.Max(1, below)) : 0;
            W.Lane(lane) = hasUpper ? Math.Max(0, -slope) + (typicalCost / Math.Max(1, above)) : 0;
            bounds += (hasLower ? 1 : 0) + (hasUpper ? 1 : 0);
            return value;
        }
    }
}
