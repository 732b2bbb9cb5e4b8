using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Where the entries of L stand in L D Lᵀ = A Θ Aᵀ, for any diagonal Θ. A short column of A adds each pair of its entries by itself. A long
/// one has too many pairs, so it is kept after those of L, and updates later columns just as they do.
/// </summary>
internal sealed class FactorPattern
{
    private const int LongColumn = 8;

    public FactorPattern(Sparsity a)
    {
        LongColumns = [.. Enumerable.Range(0, a.Columns).Where(v => IsLong(a, v))];
        Array.Sort(LongColumns, (one, other) => CompareFromEnd(a, one, other));
        (Start, Row) = Pattern(a, LongColumns);
        (UseStart, Uses) = Transposed(a.Rows);
        GroupUses();
        Products = Pairs(a);
    }

    /// <summary>Sorted so that those which end alike stand together.</summary>
    public int[] LongColumns { get; }

    /// <summary>Column j lies in <see cref="Row"/> from Start[j] up to Start[j + 1], its diagonal first.</summary>
    public int[] Start { get; }

    public int[] Row { get; }

    /// <summary>Row j's entries lie in <see cref="Uses"/>: the long columns' from UseStart[2j], L's from UseStart[2j + 1].</summary>
    public int[] UseStart { get; }

    public Use[] Uses { get; }

    /// <summary>The short columns' part of A Θ Aᵀ, as a map from Θ to the entries of L. Its terms are their pairs, in turn.</summary>
    public SparseMap Products { get; }

    public static bool IsLong(Sparsity a, int column) => a.Start[column + 1] - a.Start[column] >= LongColumn;

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int CompareFromEnd(Sparsity a, int one, int other)
    {
        for (int e = a.Start[one + 1] - 1, f = a.Start[other + 1] - 1; e >= a.Start[one] && f >= a.Start[other]; e--, f--)
        {
            if (a.Row[e] != a.Row[f])
                return a.Row[e] - a.Row[f];
        }
        return a.Start[one + 1] - a.Start[one] - (a.Start[other + 1] - a.Start[other]) is not 0 and var longer ? longer : one - other;
    }

    // Column j of L holds the rows of every variable that starts at row j, and those of the columns whose second entry is j.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Start, int[] RowOf) Pattern(Sparsity a, int[] longColumns)
    {
        var start = new int[a.Rows + longColumns.Length + 1];
        var rowOf = new List<int>(3 * a.Row.Length / 2);
        var firstOf = new int[a.Rows];
        var next = new int[a.Columns + a.Rows];
        var seenIn = new int[a.Rows];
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
            var isSorted = true;
            for (var source = firstOf[j]; source >= 0; source = next[source])
            {
                var child = source - a.Columns;
                var (from, to) = child < 0 ? (a.Start[source], a.Start[source + 1]) : (start[child] + 1, start[child + 1]);
                for (var e = from; e < to; e++)
                {
                    var row = child < 0 ? a.Row[e] : rowOf[e];
                    if (seenIn[row] == j)
                        continue;
                    isSorted &= row > rowOf[^1];
                    rowOf.Add(row);
                    seenIn[row] = j;
                }
            }

            start[j + 1] = rowOf.Count;
            if (!isSorted)
                CollectionsMarshal.AsSpan(rowOf)[start[j]..].Sort();
            if (rowOf.Count > start[j] + 1)
                (next[a.Columns + j], firstOf[rowOf[start[j] + 1]]) = (firstOf[rowOf[start[j] + 1]], a.Columns + j);
        }

        foreach (var (k, v) in longColumns.Index())
        {
            rowOf.AddRange(a.Row.AsSpan(a.Start[v]..a.Start[v + 1]));
            start[a.Rows + k + 1] = rowOf.Count;
        }
        return (start, [.. rowOf]);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int[] Start, Use[] Uses) Transposed(int rows)
    {
        var start = Start;
        var rowOf = Row;
        var first = new int[(2 * rows) + 1];
        for (var j = 0; j + 1 < start.Length; j++)
        {
            var ofFactor = j < rows ? 1 : 0;
            for (var e = start[j] + ofFactor; e < start[j + 1]; e++)
                first[(2 * rowOf[e]) + ofFactor + 1]++;
        }
        for (var k = 1; k < first.Length; k++)
            first[k] += first[k - 1];
        var filled = (int[])first.Clone();
        var entries = new Use[first[^1]];
        for (var j = 0; j + 1 < start.Length; j++)
        {
            var ofFactor = j < rows ? 1 : 0;
            for (var e = start[j] + ofFactor; e < start[j + 1]; e++)
                entries[filled[(2 * rowOf[e]) + ofFactor]++] = new Use(j, e, start[j + 1] - e, 1);
        }

        return (first, entries);
    }

    // Two columns that are alike from one row on stay so, which spares comparing them again.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void GroupUses()
    {
        var alikeWith = new int[Start.Length];
        for (var k = 1; k < UseStart.Length; k++)
        {
            for (var u = UseStart[k] - 2; u >= UseStart[k - 1]; u--)
            {
                var use = Uses[u];
                var next = Uses[u + 1];
                if (use.Tail != next.Tail || use.Tail < 4 || (alikeWith[use.Column] != next.Column
                    && !Row.AsSpan(use.Entry, use.Tail).SequenceEqual(Row.AsSpan(next.Entry, use.Tail))))
                    continue;
                alikeWith[use.Column] = next.Column;
                Uses[u] = use with { Alike = next.Alike + 1 };
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseMap Pairs(Sparsity a)
    {
        var count = 0;
        for (var v = 0; v < a.Columns; v++)
            count += IsLong(a, v) ? 0 : (a.Start[v + 1] - a.Start[v]) * (a.Start[v + 1] - a.Start[v] + 1) / 2;
        int[] entries = new int[count], columns = new int[count], rowOf = a.Row, inFactor = Row;
        for (int v = 0, term = 0; v < a.Columns; v++)
        {
            var end = IsLong(a, v) ? 0 : a.Start[v + 1];
            for (var e = a.Start[v]; e < end; e++)
            {
                for (int other = e, entry = Start[rowOf[e]]; other < end; other++, term++)
                {
                    entry += other == e ? 0 : inFactor.AsSpan(entry).IndexOf(rowOf[other]);
                    entries[term] = entry;
                    columns[term] = v;
                }
            }
        }
        return new SparseMap(Start[a.Rows], entries, columns);
    }
}

/// <summary>An entry of L, as its row sees it.</summary>
/// <param name="Tail">How many entries its column has from this one on.</param>
/// <param name="Alike">How many of the row's entries, from this one on, have their tails in the same rows.</param>
internal readonly record struct Use(int Column, int Entry, int Tail, int Alike);
