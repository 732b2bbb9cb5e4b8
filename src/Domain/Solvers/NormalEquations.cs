using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Solves A Θ Aᵀ y = r for a fixed sparse A and changing diagonal Θ, by a left-looking L D Lᵀ factorisation.
/// Rows are eliminated in the order given.
/// </summary>
internal sealed class NormalEquations
{
    private readonly SparseColumns a;

    // Column j of L lies in start[j]..start[j + 1], its diagonal first; uses[useStart[j]..] are the entries of row j of L.
    private readonly int[] start;
    private readonly int[] rowOf;
    private readonly int[] useStart;
    private readonly (int Column, int Entry)[] uses;
    private readonly (int Entry, int Variable, double Product)[] products;
    private readonly double[] factor;
    private readonly double[] inversePivot;
    private readonly double[] work;

    public NormalEquations(SparseColumns a)
    {
        this.a = a;
        (start, rowOf) = Pattern(a);
        (factor, inversePivot, work) = (new double[rowOf.Length], new double[a.Rows], new double[a.Rows]);
        (useStart, uses) = Transposed();
        products = Products();
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Factorise(double[] theta)
    {
        var (l, rows, w) = (factor, rowOf, work);
        Array.Clear(l);
        foreach (var (entry, variable, product) in products)
            l[entry] += product * theta[variable];

        for (var j = 0; j < w.Length; j++)
        {
            var (first, end) = (start[j], start[j + 1]);
            for (var e = first; e < end; e++)
                w[rows[e]] = l[e];
            for (var u = useStart[j]; u < useStart[j + 1]; u++)
            {
                var (column, entry) = uses[u];
                var (scale, stop) = (l[entry] * inversePivot[column], start[column + 1]);
                for (var e = entry; e < stop; e++)
                    w[rows[e]] -= scale * l[e];
            }

            // A pivot lost in rounding belongs to a row that the others already imply.
            inversePivot[j] = w[j] > 1e-15 * l[first] ? 1 / w[j] : 0;
            for (var e = first; e < end; e++)
                l[e] = w[rows[e]];
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void SolveInPlace(double[] y)
    {
        var (l, rows) = (factor, rowOf);
        for (var j = 0; j < y.Length; j++)
        {
            var (scaled, end) = (y[j] * inversePivot[j], start[j + 1]);
            for (var e = start[j] + 1; e < end; e++)
                y[rows[e]] -= scaled * l[e];
        }

        for (var j = y.Length - 1; j >= 0; j--)
        {
            var (sum, end) = (y[j], start[j + 1]);
            for (var e = start[j] + 1; e < end; e++)
                sum -= l[e] * y[rows[e]];
            y[j] = sum * inversePivot[j];
        }
    }

    // Column j of L holds the rows of every variable that starts at row j, and those of the columns whose second entry is j.
    private static (int[] Start, int[] RowOf) Pattern(SparseColumns a)
    {
        var (start, rowOf) = (new int[a.Rows + 1], new List<int>(4 * a.Rows));
        var (firstOf, next, seenIn) = (new int[a.Rows], new int[a.Columns + a.Rows], new int[a.Rows]);
        Array.Fill(firstOf, -1);
        Array.Fill(seenIn, -1);
        for (var v = 0; v < a.Columns; v++)
        {
            if (a.Start[v] < a.Start[v + 1])
                (next[v], firstOf[a.Row[a.Start[v]]]) = (firstOf[a.Row[a.Start[v]]], v);
        }

        for (var j = 0; j < a.Rows; j++)
        {
            rowOf.Add(seenIn[j] = j);
            for (var source = firstOf[j]; source >= 0; source = next[source])
            {
                var child = source - a.Columns;
                var (from, to) = child < 0 ? (a.Start[source], a.Start[source + 1]) : (start[child] + 1, start[child + 1]);
                for (var e = from; e < to; e++)
                {
                    var row = child < 0 ? a.Row[e] : rowOf[e];
                    if (seenIn[row] != j)
                        rowOf.Add(row);
                    seenIn[row] = j;
                }
            }

            start[j + 1] = rowOf.Count;
            rowOf.Sort(start[j], rowOf.Count - start[j], null);
            if (rowOf.Count > start[j] + 1)
                (next[a.Columns + j], firstOf[rowOf[start[j] + 1]]) = (firstOf[rowOf[start[j] + 1]], a.Columns + j);
        }

        return (start, [.. rowOf]);
    }

    private (int[] Start, (int Column, int Entry)[] Uses) Transposed()
    {
        var first = new int[a.Rows + 1];
        foreach (var row in rowOf)
            first[row + 1]++;
        for (var j = 0; j < a.Rows; j++)
            first[j + 1] += first[j] - 1;
        var (filled, entries) = ((int[])first.Clone(), new (int, int)[rowOf.Length - a.Rows]);
        for (var j = 0; j < a.Rows; j++)
        {
            for (var e = start[j] + 1; e < start[j + 1]; e++)
                entries[filled[rowOf[e]]++] = (j, e);
        }

        return (first, entries);
    }

    private (int, int, double)[] Products()
    {
        var all = new List<(int, int, double)>(2 * a.Row.Length);
        for (var v = 0; v < a.Columns; v++)
        {
            for (var e = a.Start[v]; e < a.Start[v + 1]; e++)
            {
                for (int other = e, entry = start[a.Row[e]]; other < a.Start[v + 1]; other++)
                {
                    while (rowOf[entry] != a.Row[other])
                        entry++;
                    all.Add((entry, v, a.Value[e] * a.Value[other]));
                }
            }
        }

        return [.. all];
    }
}
