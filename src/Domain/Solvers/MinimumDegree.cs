using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Solves a programme whose rows come in no useful order. Two rows are neighbours where they share a variable, and eliminating
/// one makes neighbours of all of its own; so the row with the fewest goes first.
/// </summary>
public static class MinimumDegree
{
    /// <exception cref="SolverException">As for <see cref="InteriorPoint.Solve"/>.</exception>
    public static Solution Solve(Programme programme, double tolerance)
    {
        var order = Order(programme);
        var (sorted, place) = (new Programme(), new int[order.Length]);
        sorted.Lower.AddRange(programme.Lower);
        sorted.Upper.AddRange(programme.Upper);
        sorted.Cost.AddRange(programme.Cost);
        sorted.SquareCost.AddRange(programme.SquareCost);
        sorted.Entries.Capacity = programme.Entries.Count;
        foreach (var row in order)
            place[row] = sorted.Row(programme.RowLower[row], programme.RowUpper[row]);
        foreach (var (row, variable, coefficient) in programme.Entries)
            sorted.Add(place[row], variable, coefficient);
        var solution = new InteriorPoint(sorted).Solve(tolerance);
        return solution with { Duals = Array.ConvertAll(place, row => solution.Duals[row]) };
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
