using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Mehrotra's predictor-corrector method for a convex <see cref="Programme"/> without whole numbers. With z and w the duals of
/// the lower and upper bounds, each step solves A Θ Aᵀ Δy = r, where 1 ÷ Θ = 2 × square cost + z ÷ (x − lower) + w ÷ (upper − x).
/// </summary>
/// <remarks>
/// It works in the programme's own typical size and cost, so its constants are shares of those. A thread uses the same arrays for one
/// programme after another, and no result depends on what they held.
/// </remarks>
internal sealed class InteriorPoint
{
    private const int MaxIterations = 120;
    private const double FreshShare = 1e-3;
    private const double RoughTolerance = 1e-2;

    // One that has solved a programme of more variables gives its memory back.
    private const int MostKeptColumns = 200_000;

    [ThreadStatic]
    private static InteriorPoint? idle;

    private readonly NormalEquations a = new();
    private Sparsity sparsity = null!;
    private Block[] allBlocks = [];
    private double[] x = [], theta = [], dx = [], pull = [], bestX = [], fixedValues = [];
    private double[] b = [], y = [], dy = [], rowResidual = [], correction = [], bestY = [];
    private double size, money, fixedCost;
    private int bounds, rows, padded;
    private bool isCareful;

    private Span<Block> Blocks => allBlocks.AsSpan(0, padded / Quad.Count);

    /// <summary>Where rounding stops the method short of the tolerance, its best point counts if it is within 1,000 times that.</summary>
    /// <param name="last">Holds the last optimum of this pattern to start from, if there is one, and gets the new one.</param>
    /// <returns>Null where it finds no optimum, also when it starts afresh, and then with more care.</returns>
    public static Solution? Solve(Sparsity sparsity, Programme programme, double tolerance, WarmStart? last, Predicate<Solution>? suffices)
    {
        var method = idle ?? new InteriorPoint();
        idle = null;
        method.Load(sparsity, programme);
        Solution? From(WarmStart? start, bool isCareful) =>
            method.Begin(programme, start, isCareful) ? method.Iterate(tolerance, suffices) : null;
        var solution = (last?.Sparsity == sparsity ? From(last, isCareful: false) : null)
            ?? From(null, isCareful: false) ?? From(null, isCareful: true);
        var solved = solution is null ? null : sparsity;
        last?.Keep(solved, method.size, method.money, InQuads(method.x), method.Blocks, method.y.AsSpan(0, method.rows));
        idle = sparsity.Columns <= MostKeptColumns ? method : null;
        return solution;
    }

    private void Load(Sparsity pattern, Programme programme)
    {
        sparsity = pattern;
        rows = pattern.Rows;
        padded = (pattern.Columns + Quad.Count - 1) / Quad.Count * Quad.Count;
        a.Load(pattern, programme);
        Buffers.Clear(ref theta, padded);
        Buffers.Clear(ref bestX, padded);
        Buffers.Clear(ref fixedValues, pattern.VariableCount);
        Buffers.Clear(ref b, rows);
        Buffers.Clear(ref dy, rows);
        Buffers.Clear(ref rowResidual, rows);
        Buffers.Clear(ref correction, rows);
        Buffers.Clear(ref bestY, rows);
    }

    private Solution? Iterate(double tolerance, Predicate<Solution>? suffices)
    {
        (double Objective, double Gap)? best = null;
        var bestError = 1e3 * tolerance;
        var roughTolerance = RoughTolerance;
        for (int iteration = 0, sinceBest = 0; iteration < MaxIterations && sinceBest < 5; iteration++)
        {
            var (error, gap, objective) = Measure();
            if (error < tolerance)
                return Unscaled(x, y, objective, gap);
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
                roughTolerance = error / 100;
                if (Unscaled(x, y, objective, gap) is var rough && suffices(rough))
                    return rough;
            }

            a.Factorise(theta);
            var (primal, dual) = Direction(0, corrected: false);
            var shrink = gap > 0 ? GapAfter(Math.Min(1, primal), Math.Min(1, dual)) / gap : 0;
            (primal, dual) = Direction(shrink * shrink * shrink * gap / Math.Max(1, bounds), corrected: true);
            var caution = Math.Clamp(1 - shrink, isCareful ? 0.9 : 0.98, 0.9995);
            Advance(Math.Min(1, caution * primal), Math.Min(1, caution * dual));
        }

        return best is { } nearest ? Unscaled(bestX, bestY, nearest.Objective, nearest.Gap) : null;
    }

    private static Span<Quad> InQuads(double[] values) => MemoryMarshal.Cast<double, Quad>(values.AsSpan());

    // Added in a fixed order, which a processor's own reduction does not promise.
    private static double Sum(Quad v) => v[0] + v[1] + v[2] + v[3];

    private static double Largest(Quad v) => Math.Max(Math.Max(v[0], v[1]), Math.Max(v[2], v[3]));

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private Solution Unscaled(double[] scaledValues, double[] scaledDuals, double objective, double gap)
    {
        var values = fixedValues[..sparsity.VariableCount];
        var variables = sparsity.Variables;
        var duals = new double[rows];
        for (var j = 0; j < variables.Length; j++)
            values[variables[j]] = size * scaledValues[j];
        for (var i = 0; i < duals.Length; i++)
            duals[i] = money * scaledDuals[sparsity.PlaceOfRow[i]];
        return new Solution(values, duals, size * money * objective, size * money * (objective - gap));
    }

    // A fresh start lies well inside the bounds. A warm one is the last optimum, drawn by a small share towards that.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Begin(Programme programme, WarmStart? warm, bool withCare)
    {
        isCareful = withCare;
        size = warm?.Size ?? programme.TypicalSize();
        money = warm?.Money ?? programme.UnitOfMoney(size);
        Buffers.Clear(ref allBlocks, padded / Quad.Count);
        Buffers.Clear(ref x, padded);
        Buffers.Clear(ref dx, padded);
        Buffers.Clear(ref pull, padded);
        Buffers.Clear(ref y, rows);
        warm?.CopyTo(InQuads(x), Blocks, y);
        TakeRows(programme);
        var roots = 0.0;
        foreach (var cost in CollectionsMarshal.AsSpan(programme.Cost))
            roots += Math.Sqrt(Math.Abs(cost) / money);
        var meanCost = Math.Max(0.1, 4 * roots * roots / Math.Max(1.0, (double)programme.Cost.Count * programme.Cost.Count));

        // Until the first step, two arrays that it will overwrite hold the bounds.
        double[] lower = dx, upper = pull;
        var blocks = Blocks;
        var variables = sparsity.Variables;
        for (var j = 0; j < variables.Length; j++)
        {
            ref var block = ref blocks[j / Quad.Count];
            (lower[j], upper[j], block.Cost.Lane(j), block.Square.Lane(j)) = programme.BoundsAndCostsOf(variables[j]);
        }
        for (var j = variables.Length; j < sparsity.Columns; j++)
        {
            lower[j] = programme.RowLower[sparsity.SlackRows[j - variables.Length]];
            upper[j] = programme.RowUpper[sparsity.SlackRows[j - variables.Length]];
        }

        Span<Quad> xs = InQuads(x), lowers = InQuads(lower), uppers = InQuads(upper);
        var counted = Quad.Zero;
        for (var k = 0; k < blocks.Length; k++)
        {
            if (Vector256.GreaterThanAny(lowers[k], uppers[k] + Vector256.Create(1e-9 * size)))
                return false;
            ref var block = ref blocks[k];
            block.Cost *= 1 / money;
            block.Square *= size / money;
            block.Begin(ref xs[k], lowers[k] * (1 / size), uppers[k] * (1 / size), meanCost, warm is null ? 1 : FreshShare);
            counted += block.HasLower + block.HasUpper;
            lowers[k] = uppers[k] = Quad.Zero;
        }
        bounds = (int)Sum(counted);
        return true;
    }

    // The right-hand sides, less what the fixed variables add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeRows(Programme programme)
    {
        var placeOfRow = sparsity.PlaceOfRow;
        for (var i = 0; i < placeOfRow.Length; i++)
            b[placeOfRow[i]] = programme.RowLower[i] == programme.RowUpper[i] ? programme.RowLower[i] / size : 0;
        CollectionsMarshal.AsSpan(programme.Lower).CopyTo(fixedValues);
        foreach (var variable in sparsity.Variables)
            fixedValues[variable] = 0;
        fixedCost = programme.CostOf(fixedValues) / (size * money);
        foreach (var k in sparsity.FixedEntries)
        {
            var (row, variable, coefficient) = programme.Entries[k];
            b[placeOfRow[row]] -= coefficient * fixedValues[variable] / size;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Error, double Gap, double Objective) Measure()
    {
        a.Residual(b, x, rowResidual);
        a.TransposedProduct(y, pull);
        Span<Quad> xs = InQuads(x), pulls = InQuads(pull), thetas = InQuads(theta);
        var blocks = Blocks;
        var regularisation = isCareful ? 1e-7 : 1e-9;
        Quad gap = default, objective = default, dualError = default, extent = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var slope = v.Cost + (v.Square * xs[k] * 2);
            v.Reduced = (slope - pulls[k]) * v.Moves;
            v.OverBelow = v.HasLower / v.Below;
            v.OverAbove = v.HasUpper / v.Above;
            var curvature = (v.Square * 2) + (v.Z * v.OverBelow) + (v.W * v.OverAbove);
            thetas[k] = v.Moves / (curvature + Vector256.Create(regularisation)
                + ((Quad.One - Vector256.MaxNative(v.HasLower, v.HasUpper)) * (1e3 * regularisation)));
            gap += (v.Z * v.Below) + (v.W * v.Above);
            objective += (v.Cost + (v.Square * xs[k])) * xs[k];
            dualError =
                Vector256.MaxNative(dualError, Vector256.Abs(v.Reduced - v.Z + v.W) / (Quad.One + Vector256.Abs(slope) + v.Z + v.W));
            extent = Vector256.MaxNative(extent, Vector256.Abs(xs[k]));
        }

        var rowError = 0.0;
        foreach (var residual in rowResidual.AsSpan(0, rows))
            rowError = Math.Max(rowError, Math.Abs(residual));
        var totalGap = Sum(gap);
        var total = Sum(objective) + fixedCost;
        var error = Math.Max(Math.Max(rowError / (1 + Largest(extent)), 0.1 * Largest(dualError)), totalGap / (1 + Math.Abs(total)));
        return (error, totalGap, total);
    }

    /// <summary>The Newton step towards products z × (x − lower) of <paramref name="target"/>, and how far it may be taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Primal, double Dual) Direction(double target, bool corrected)
    {
        Span<Quad> steps = InQuads(dx), pulls = InQuads(pull), thetas = InQuads(theta);
        var blocks = Blocks;
        var aim = Vector256.Create(target);
        var second = corrected ? 1.0 : 0;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            v.Dz = (aim - (steps[k] * v.Dz * second)) * v.OverBelow;
            v.Dw = (aim + (steps[k] * v.Dw * second)) * v.OverAbove;
            steps[k] = thetas[k] * (v.Dz - v.Dw - v.Reduced);
        }

        a.Residual(rowResidual, dx, dy);
        a.SolveInPlace(dy);
        a.TransposedProduct(dy, pull);
        for (var refinement = 0; isCareful && refinement < 2; refinement++)
            Refine();
        Quad primal = default, dual = default;
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var step = steps[k] += thetas[k] * pulls[k];
            v.Dz -= v.Z + (v.Z * v.OverBelow * step);
            v.Dw -= v.W - (v.W * v.OverAbove * step);
            primal = Vector256.MaxNative(primal, Vector256.MaxNative(-step * v.OverBelow, step * v.OverAbove));
            dual = Vector256.MaxNative(
                dual, Vector256.MaxNative(-v.Dz / (v.Z + (Quad.One - v.HasLower)), -v.Dw / (v.W + (Quad.One - v.HasUpper))));
        }

        // Squares tie the dual residual to x. Moving both sides alike is sure to shrink it, but takes more steps.
        var toPrimal = 1 / Math.Max(1e-9, Largest(primal));
        var toDual = 1 / Math.Max(1e-9, Largest(dual));
        return isCareful ? (Math.Min(toPrimal, toDual), Math.Min(toPrimal, toDual)) : (toPrimal, toDual);
    }

    // Solves again for what rounding has left of the rows' residual.
    private void Refine()
    {
        for (var j = 0; j < padded; j++)
            pull[j] = dx[j] + (theta[j] * pull[j]);
        a.Residual(rowResidual, pull, correction);
        a.SolveInPlace(correction);
        for (var i = 0; i < rows; i++)
            dy[i] += correction[i];
        a.TransposedProduct(dy, pull);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double GapAfter(double primal, double dual)
    {
        var steps = InQuads(dx);
        var blocks = Blocks;
        Quad gap = default;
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
        Span<Quad> xs = InQuads(x), steps = InQuads(dx);
        var blocks = Blocks;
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

        for (var i = 0; i < rows; i++)
            y[i] += dual * dy[i];
    }
}
