using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>A programme's rows by column, each column in row order, followed by a slack column of −1 for every inequality.</summary>
internal sealed class SparseColumns
{
    public SparseColumns(Programme programme)
    {
        Rows = programme.RowLower.Count;
        SlackRows = [.. Enumerable.Range(0, Rows).Where(i => programme.RowLower[i] != programme.RowUpper[i])];
        Columns = programme.Lower.Count + SlackRows.Length;
        List<(int Row, int Variable, double Coefficient)> entries =
            [.. programme.Entries, .. SlackRows.Select((row, slack) => (row, programme.Lower.Count + slack, -1.0))];
        (Start, Row, Value) = (new int[Columns + 1], new int[entries.Count], new double[entries.Count]);
        foreach (var entry in entries)
            Start[entry.Variable + 1]++;
        for (var j = 0; j < Columns; j++)
            Start[j + 1] += Start[j];

        var filled = (int[])Start.Clone();
        foreach (var (row, variable, coefficient) in entries)
        {
            var e = filled[variable]++;
            for (; e > Start[variable] && Row[e - 1] > row; e--)
                (Row[e], Value[e]) = (Row[e - 1], Value[e - 1]);
            (Row[e], Value[e]) = (row, coefficient);
        }
    }

    public int Rows { get; }

    public int Columns { get; }

    public int[] SlackRows { get; }

    public int[] Start { get; }

    public int[] Row { get; }

    public double[] Value { get; }

    /// <summary>byRow −= A × byColumn.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SubtractProduct(double[] byColumn, double[] byRow)
    {
        var (start, row, value) = (Start, Row, Value);
        for (int j = 0, e = 0; j < Columns; j++)
        {
            for (var (x, end) = (byColumn[j], start[j + 1]); e < end; e++)
                byRow[row[e]] -= value[e] * x;
        }
    }

    /// <summary>byColumn = Aᵀ × byRow.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void TransposedProduct(double[] byRow, double[] byColumn)
    {
        var (start, row, value) = (Start, Row, Value);
        for (int j = 0, e = 0; j < Columns; j++)
        {
            var sum = 0.0;
            for (var end = start[j + 1]; e < end; e++)
                sum += value[e] * byRow[row[e]];
            byColumn[j] = sum;
        }
    }
}
