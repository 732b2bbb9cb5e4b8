using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// A programme as the <see cref="InteriorPoint"/> method needs it: A x = b with a slack for each inequality, without its fixed variables,
/// and in its own typical size and cost. It takes one programme after another into the same arrays.
/// </summary>
internal sealed class ScaledProgramme
{
    private readonly Aligned<Block> blocks = new();
    private Sparsity sparsity = null!;
    private double[] fixedValues = [], b = [];
    private double size, money;

    public NormalEquations A { get; } = new();

    public double[] B => b;

    public int Rows => sparsity.Rows;

    /// <summary>Its columns. Idle ones fill up the last block.</summary>
    public Span<Block> Blocks => blocks.Span;

    /// <summary>That of the fixed variables.</summary>
    public double FixedCost { get; private set; }

    /// <summary>The scale of the bounds' duals. A few penalties raise it less than they would a plain mean.</summary>
    public double MeanCost { get; private set; }

    /// <returns>False where a lower bound lies above its upper one.</returns>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Load(Sparsity pattern, Programme programme)
    {
        sparsity = pattern;
        size = programme.TypicalSize();
        money = programme.UnitOfMoney(size);
        A.Load(pattern, programme);
        TakeRows(programme);
        var roots = 0.0;
        foreach (var cost in CollectionsMarshal.AsSpan(programme.Cost))
            roots += Math.Sqrt(Math.Abs(cost));
        MeanCost = Math.Max(0.1, 4 * roots * roots / money / Math.Max(1.0, (double)programme.Cost.Count * programme.Cost.Count));

        blocks.Resize((pattern.Columns + Lanes.Count - 1) / Lanes.Count);
        var all = Blocks;
        all.Clear();
        var variables = pattern.Variables;
        for (var j = 0; j < variables.Length; j++)
        {
            ref var v = ref all[j / Lanes.Count];
            (v.Lower.Lane(j), v.Upper.Lane(j), v.Cost.Lane(j), v.Square.Lane(j)) = programme.BoundsAndCostsOf(variables[j]);
        }
        for (var j = variables.Length; j < pattern.Columns; j++)
        {
            all[j / Lanes.Count].Lower.Lane(j) = programme.RowLower[pattern.SlackRows[j - variables.Length]];
            all[j / Lanes.Count].Upper.Lane(j) = programme.RowUpper[pattern.SlackRows[j - variables.Length]];
        }

        foreach (ref var v in all)
        {
            (v.Lower, v.Upper, v.Cost, v.Square) = (v.Lower / size, v.Upper / size, v.Cost / money, v.Square * (size / money));
            if (Vector512.GreaterThanAny(v.Lower, v.Upper + Vector512.Create(1e-9)))
                return false;
        }
        return true;
    }

    /// <summary>Puts a start into x, y and the blocks' reduced costs. Each slack takes up as much of its row as it can.</summary>
    /// <param name="residual">Gets b − A x.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Scale(WarmStart start, double[] x, double[] y, double[] residual)
    {
        var all = Blocks;
        var (variables, placeOfRow) = (sparsity.Variables, sparsity.PlaceOfRow);
        var (perSize, perMoney) = (1 / size, 1 / money);
        for (var i = 0; i < placeOfRow.Length; i++)
            y[placeOfRow[i]] = start.Duals[i] * perMoney;
        for (var j = 0; j < variables.Length; j++)
        {
            ref var v = ref all[j / Lanes.Count];
            (x[j], v.Reduced.Lane(j)) = (v.Within(j, start.Values[variables[j]] * perSize), start.ReducedCosts[variables[j]] * perMoney);
        }

        A.Residual(b, x, residual);
        for (var j = variables.Length; j < sparsity.Columns; j++)
        {
            ref var v = ref all[j / Lanes.Count];
            var row = placeOfRow[sparsity.SlackRows[j - variables.Length]];
            (x[j], v.Reduced.Lane(j)) = (v.Within(j, -residual[row]), y[row]);
            residual[row] += x[j];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Solution Unscaled(double[] x, double[] y, double objective, double gap)
    {
        var values = fixedValues[..sparsity.VariableCount];
        var variables = sparsity.Variables;
        var duals = new double[Rows];
        for (var j = 0; j < variables.Length; j++)
            values[variables[j]] = size * x[j];
        for (var i = 0; i < duals.Length; i++)
            duals[i] = money * y[sparsity.PlaceOfRow[i]];
        return new Solution(values, duals, size * money * objective, size * money * (objective - gap));
    }

    // The right-hand sides, less what the fixed variables add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TakeRows(Programme programme)
    {
        Buffers.Clear(ref fixedValues, sparsity.VariableCount);
        Buffers.Clear(ref b, Rows);
        var placeOfRow = sparsity.PlaceOfRow;
        for (var i = 0; i < placeOfRow.Length; i++)
            b[placeOfRow[i]] = programme.RowLower[i] == programme.RowUpper[i] ? programme.RowLower[i] / size : 0;
        CollectionsMarshal.AsSpan(programme.Lower).CopyTo(fixedValues);
        foreach (var variable in sparsity.Variables)
            fixedValues[variable] = 0;
        FixedCost = programme.CostOf(fixedValues) / (size * money);
        foreach (var k in sparsity.FixedEntries)
        {
            var (row, variable, coefficient) = programme.Entries[k];
            b[placeOfRow[row]] -= coefficient * fixedValues[variable] / size;
        }
    }
}
