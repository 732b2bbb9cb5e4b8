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
    private readonly Aligned<Block> allBlocks = new();
    private double[] x = [], theta = [], dx = [], pull = [], bestX = [], fixedValues = [];
    private double[] b = [], y = [], dy = [], correction = [], bestY = [];
    private double size, money, fixedCost;
    private int bounds, rows, padded;
    private bool isCareful;

    private Span<Block> Blocks => allBlocks.Span;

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
        last?.Keep(solved, method.size, method.money, InLanes(method.x), method.Blocks, method.y.AsSpan(0, method.rows));
        idle = sparsity.Columns <= MostKeptColumns ? method : null;
        return solution;
    }

    private void Load(Sparsity pattern, Programme programme)
    {
        sparsity = pattern;
        rows = pattern.Rows;
        padded = (pattern.Columns + Lanes.Count - 1) / Lanes.Count * Lanes.Count;
        a.Load(pattern, programme);
        Buffers.Clear(ref theta, padded);
        Buffers.Clear(ref bestX, padded);
        Buffers.Clear(ref fixedValues, pattern.VariableCount);
        Buffers.Clear(ref b, rows);
        Buffers.Clear(ref bestY, rows);
    }

    private Solution? Iterate(double tolerance, Predicate<Solution>? suffices)
    {
        (double Objective, double Gap)? best = null;
        var bestError = 1e3 * tolerance;
        var roughTolerance = RoughTolerance;
        double primal = 0, dual = 0;

        // This sets the first reduced costs.
        _ = Infeasibility();
        for (int iteration = 0, sinceBest = 0; iteration < MaxIterations && sinceBest < 5; iteration++)
        {
            var (gap, objective) = Advance(primal, dual);
            var error = gap / (1 + Math.Abs(objective));

            // Until the gap is small, it does not matter how well the rest holds.
            if (error < Math.Max(bestError, suffices is null ? 0 : roughTolerance))
                error = Math.Max(error, Infeasibility());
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
            var shrink = Predict(gap);
            (primal, dual) = Correct(shrink * shrink * shrink * gap / Math.Max(1, bounds));
            var caution = Math.Clamp(1 - shrink, isCareful ? 0.9 : 0.98, 0.9995);
            (primal, dual) = (Math.Min(1, caution * primal), Math.Min(1, caution * dual));
        }

        return best is { } nearest ? Unscaled(bestX, bestY, nearest.Objective, nearest.Gap) : null;
    }

    private static Span<Lanes> InLanes(double[] values) => MemoryMarshal.Cast<double, Lanes>(values.AsSpan());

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
        allBlocks.Resize(padded / Lanes.Count);
        Blocks.Clear();
        Buffers.Clear(ref x, padded);
        Buffers.Clear(ref dx, padded);
        Buffers.Clear(ref pull, padded);
        Buffers.Clear(ref y, rows);
        Buffers.Clear(ref dy, rows + Tile.Width);
        Buffers.Clear(ref correction, rows + Tile.Width);
        warm?.CopyTo(InLanes(x), Blocks, y);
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
            ref var block = ref blocks[j / Lanes.Count];
            (lower[j], upper[j], block.Cost.Lane(j), block.Square.Lane(j)) = programme.BoundsAndCostsOf(variables[j]);
        }
        for (var j = variables.Length; j < sparsity.Columns; j++)
        {
            lower[j] = programme.RowLower[sparsity.SlackRows[j - variables.Length]];
            upper[j] = programme.RowUpper[sparsity.SlackRows[j - variables.Length]];
        }

        Span<Lanes> xs = InLanes(x), lowers = InLanes(lower), uppers = InLanes(upper);
        var (freshShare, regularisation) = (warm is null ? 1 : FreshShare, isCareful ? 1e-7 : 1e-9);
        var counted = Lanes.Zero;
        for (var k = 0; k < blocks.Length; k++)
        {
            if (Vector512.GreaterThanAny(lowers[k], uppers[k] + Vector512.Create(1e-9 * size)))
                return false;
            ref var block = ref blocks[k];
            block.Cost *= 1 / money;
            block.Square *= size / money;
            block.Begin(ref xs[k], lowers[k] * (1 / size), uppers[k] * (1 / size), meanCost, freshShare, regularisation);
            counted += (block.HasLower & Lanes.One) + (block.HasUpper & Lanes.One);
            lowers[k] = uppers[k] = Lanes.Zero;
        }
        bounds = (int)counted.Total();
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

    // How far the rows and the duals are from holding. It also rids the reduced costs of the rounding that steps have added up.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Infeasibility()
    {
        a.Residual(b, x, correction);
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
        return (gap.Total(), objective.Total() + fixedCost);
    }

    // The share of the gap that a step straight at the optimum would leave. Dz and Dw keep what its linear terms miss.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Predict(double gap)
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
        return gap > 0 ? Math.Max(0, 1 - toDual + (change / gap)) : 0;
    }

    /// <summary>The Newton step towards products z × (x − lower) of <paramref name="target"/>, and how far it may be taken.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double Primal, double Dual) Correct(double target)
    {
        Span<Lanes> xs = InLanes(x), steps = InLanes(dx), pulls = InLanes(pull), thetas = InLanes(theta);
        var blocks = Blocks;
        var aim = Vector512.Create(target);
        for (var k = 0; k < blocks.Length; k++)
        {
            ref var v = ref blocks[k];
            var (overBelow, overAbove) = v.Nearness();
            steps[k] = xs[k] + (thetas[k] * ((v.Dz = (aim - v.Dz) * overBelow) - (v.Dw = (aim + v.Dw) * overAbove) - v.Reduced));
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
        a.Residual(b, dx, dy);
        a.SolveInPlace(dy);
        a.TransposedProduct(dy, pull);
        for (var refinement = 0; isCareful && refinement < 2; refinement++)
        {
            for (var j = 0; j < padded; j++)
                pull[j] = dx[j] + (theta[j] * pull[j]);
            a.Residual(b, pull, correction);
            a.SolveInPlace(correction);
            for (var i = 0; i < rows; i++)
                dy[i] += correction[i];
            a.TransposedProduct(dy, pull);
        }
    }
}
