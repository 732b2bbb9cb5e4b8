using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Solves a programme whose rows come in no useful order. Two rows are neighbours where they share a variable, and eliminating
/// one makes neighbours of all of its own; so the row with the fewest goes first.
/// </summary>
public static class MinimumDegree
{
    /// <summary>It leaves the programme sorted. The duals are in the order in which the rows were added.</summary>
    /// <exception cref="SolverException">As for <see cref="InteriorPoint.Solve"/>.</exception>
    public static Solution Solve(Programme programme, double tolerance)
    {
        var place = Sort(programme);
        var solution = new InteriorPoint(programme).Solve(tolerance);
        return solution with { Duals = Array.ConvertAll(place, row => solution.Duals[row]) };
    }

    /// <summary>Puts a programme's rows in that order, and returns the new place of each.</summary>
    public static int[] Sort(Programme programme)
    {
        var order = Order(programme);
        var (place, lower, upper) = (new int[order.Length], programme.RowLower.ToArray(), programme.RowUpper.ToArray());
        for (var i = 0; i < order.Length; i++)
            (place[order[i]], programme.RowLower[i], programme.RowUpper[i]) = (i, lower[order[i]], upper[order[i]]);
        foreach (ref var entry in CollectionsMarshal.AsSpan(programme.Entries))
            entry.Row = place[entry.Row];
        return place;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static int[] Order(Programme programme)
    {
        var neighbours = Neighbours(new SparseColumns(programme));
        var (order, seenBy) = (new int[neighbours.Length], new int[neighbours.Length]);
        var (queue, stamp) = (new PriorityQueue<int, long>(2 * order.Length), 0);
        long Rank(int row) => ((long)neighbours[row]!.Count << 32) + row;
        for (var row = 0; row < order.Length; row++)
            queue.Enqueue(row, Rank(row));

        for (var done = 0; queue.TryDequeue(out var row, out var rank);)
        {
            if (neighbours[row] is not { } around || rank != Rank(row))
                continue;
            (order[done++], neighbours[row]) = (row, null);
            foreach (var other in around)
            {
                var (theirs, before) = (neighbours[other]!, Rank(other));
                theirs.Remove(row);
                seenBy[other] = ++stamp;
                foreach (var known in theirs)
                    seenBy[known] = stamp;
                foreach (var gained in around)
                {
                    if (seenBy[gained] != stamp)
                        theirs.Add(gained);
                }

                if (Rank(other) != before)
                    queue.Enqueue(other, Rank(other));
            }
        }

        return order;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static List<int>?[] Neighbours(SparseColumns a)
    {
        var neighbours = new List<int>[a.Rows];
        for (var row = 0; row < a.Rows; row++)
            neighbours[row] = new List<int>(8);
        for (var j = 0; j < a.Columns; j++)
        {
            for (var e = a.Start[j]; e < a.Start[j + 1]; e++)
            {
                for (var other = e + 1; other < a.Start[j + 1]; other++)
                {
                    if (neighbours[a.Row[e]].Contains(a.Row[other]))
                        continue;
                    neighbours[a.Row[e]].Add(a.Row[other]);
                    neighbours[a.Row[other]].Add(a.Row[e]);
                }
            }
        }

        return neighbours;
    }
}
