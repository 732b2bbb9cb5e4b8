using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Finds an order in which to eliminate rows. The rows of a column form a clique, and eliminating a row merges all its cliques into one;
/// so the row with the fewest neighbours goes first.
/// </summary>
/// <remarks>
/// A long row, such as the balance of a whole street, takes part only once the shorter ones have about as many neighbours as it has
/// entries. Keeping it up to date from the start would be most of the work.
/// </remarks>
internal sealed class MinimumDegree
{
    private const int FirstLongest = 32, EntriesPerNeighbour = 3;

    // Clique c holds members[cliques[c].First] and those after it. One that has been merged has none.
    private readonly List<int> members;
    private readonly Clique[] cliques;

    // Row r lies in the cliques from cliquesOf[firstOf[r]] on. It never gets more than it starts with.
    private readonly int[] cliquesOf, firstOf, countOf;

    // The rows that take part and are left, in a linked list for each degree. The others have a degree of −1.
    private readonly int[] degree, next, previous, firstWithDegree;
    private readonly int[] place, seenAt, countedAt, beyond;
    private readonly List<int> together = [];
    private int cliqueCount, admitted, placed, lowest, counts;

    private MinimumDegree(int rows, int[] start, int[] rowOf)
    {
        members = new List<int>(2 * rowOf.Length);
        members.AddRange(rowOf);
        cliqueCount = start.Length - 1;
        cliques = new Clique[cliqueCount + rows];
        for (var c = 0; c < cliqueCount; c++)
            cliques[c] = new Clique { First = start[c], Count = start[c + 1] - start[c] is > 1 and var count ? count : 0 };
        cliquesOf = new int[rowOf.Length];
        firstOf = new int[rows + 1];
        foreach (var row in rowOf)
            firstOf[row + 1]++;
        for (var row = 0; row < rows; row++)
            firstOf[row + 1] += firstOf[row];
        countOf = new int[rows];
        degree = new int[rows];
        next = new int[rows];
        previous = new int[rows];
        firstWithDegree = new int[rows + 1];
        place = new int[rows];
        seenAt = new int[rows];
        countedAt = new int[rows];
        beyond = new int[rows];
        Array.Fill(degree, -1);
        Array.Fill(firstWithDegree, -1);
    }

    /// <summary>By row, its place in the order. Column j holds the rows from start[j] up to start[j + 1].</summary>
    public static int[] Places(int rows, int[] start, int[] rowOf)
    {
        var order = new MinimumDegree(rows, start, rowOf);
        for (long shortest = 0, longest = FirstLongest; order.placed < rows; shortest = longest + 1, longest *= 2)
        {
            order.Admit(shortest, longest);
            while (order.placed < order.admitted && (order.admitted == rows || EntriesPerNeighbour * order.LowestDegree() <= longest))
                order.EliminateNext();
        }
        return order.place;
    }

    private Span<int> MembersOf(int clique) => CollectionsMarshal.AsSpan(members).Slice(cliques[clique].First, cliques[clique].Count);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Admit(long shortest, long longest)
    {
        bool IsAdmitted(int row) => firstOf[row + 1] - firstOf[row] is var length && length >= shortest && length <= longest;
        for (var c = 0; c < cliqueCount; c++)
        {
            foreach (var row in MembersOf(c))
            {
                if (IsAdmitted(row))
                    cliquesOf[firstOf[row] + countOf[row]++] = c;
            }
        }

        for (var row = place.Length - 1; row >= 0; row--)
        {
            if (!IsAdmitted(row))
                continue;
            var neighbours = 0;
            countedAt[row] = ++counts;
            foreach (var c in cliquesOf.AsSpan(firstOf[row], countOf[row]))
                neighbours += CountNew(MembersOf(c));
            Queue(row, neighbours);
            admitted++;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private int CountNew(Span<int> rows)
    {
        var count = 0;
        foreach (var row in rows)
        {
            count += countedAt[row] == counts ? 0 : 1;
            countedAt[row] = counts;
        }
        return count;
    }

    private int LowestDegree()
    {
        while (firstWithDegree[lowest] < 0)
            lowest++;
        return lowest;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void EliminateNext()
    {
        var pivot = firstWithDegree[LowestDegree()];
        Dequeue(pivot);
        together.Clear();
        together.Add(pivot);
        var merged = Merge(pivot);

        // A row with no neighbour beyond the new clique costs no fill, and goes at once.
        var around = MembersOf(merged);
        var left = 0;
        foreach (var row in around)
        {
            if (degree[row] >= 0 && (beyond[row] = Rejoin(row, merged)) == 0)
            {
                Dequeue(row);
                together.Add(row);
            }
            else
            {
                around[left++] = row;
            }
        }

        // Their order among themselves is free. As they were added, hours follow each other, and a block's entries share tiles.
        together.Sort();
        foreach (var row in together)
            place[row] = placed++;
        cliques[merged].Count = left;
        foreach (var row in around[..left])
        {
            if (degree[row] < 0)
                continue;
            Dequeue(row);
            Queue(row, left - 1 + beyond[row]);
        }
    }

    // The new clique's members are marked with its number.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Merge(int pivot)
    {
        var merged = cliqueCount++;
        var first = members.Count;
        seenAt[pivot] = cliqueCount;
        foreach (var c in cliquesOf.AsSpan(firstOf[pivot], countOf[pivot]))
        {
            foreach (var row in MembersOf(c))
            {
                if (seenAt[row] != cliqueCount)
                    members.Add(row);
                seenAt[row] = cliqueCount;
            }
            cliques[c].Count = 0;
        }
        cliques[merged] = new Clique { First = first, Count = members.Count - first };
        return merged;
    }

    // Puts the new clique in the place of those that it holds, and returns how many neighbours the others add.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Rejoin(int row, int merged)
    {
        var kept = firstOf[row];
        var added = 0;
        counts++;
        foreach (var c in cliquesOf.AsSpan(firstOf[row], countOf[row]))
        {
            ref var clique = ref cliques[c];
            var own = MembersOf(c);
            if (clique.SortedAt != cliqueCount)
            {
                clique.SortedAt = cliqueCount;
                clique.Beyond = 0;
                foreach (ref var other in own)
                {
                    if (seenAt[other] != cliqueCount)
                        Swap(ref other, ref own[clique.Beyond++]);
                }
            }

            if (clique.Beyond == 0)
                clique.Count = 0;
            else
                cliquesOf[kept++] = c;
            added += CountNew(own[..clique.Beyond]);
        }
        cliquesOf[kept] = merged;
        countOf[row] = kept + 1 - firstOf[row];
        return added;
    }

    private static void Swap(ref int one, ref int other) => (one, other) = (other, one);

    private void Queue(int row, int neighbours)
    {
        degree[row] = neighbours;
        lowest = Math.Min(lowest, degree[row]);
        previous[row] = -1;
        next[row] = firstWithDegree[degree[row]];
        if (next[row] >= 0)
            previous[next[row]] = row;
        firstWithDegree[degree[row]] = row;
    }

    private void Dequeue(int row)
    {
        (previous[row] < 0 ? ref firstWithDegree[degree[row]] : ref next[previous[row]]) = next[row];
        if (next[row] >= 0)
            previous[next[row]] = previous[row];
        degree[row] = -1;
    }

    private struct Clique
    {
        // Its first members, so many, lay beyond the clique that was the newest when it was last sorted.
        public int First, Count, Beyond, SortedAt;
    }
}
