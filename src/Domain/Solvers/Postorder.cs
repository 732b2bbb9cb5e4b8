using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Rearranges an order of elimination, at the same fill, so that rows which belong together share <see cref="Tile"/>s. A row's parent is
/// the first later row that its elimination changes, and each row comes right after its descendants.
/// </summary>
internal static class Postorder
{
    /// <summary>By row, its new place. Column j holds the rows from start[j] up to start[j + 1].</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static int[] Of(int[] places, int[] start, int[] rowOf)
    {
        var (parent, family) = Tree(places, start, rowOf);
        int[] freeBelow = new int[places.Length + 1], moved = new int[places.Length];
        freeBelow[^1] = places.Length;
        for (var k = places.Length - 1; k >= 0; k--)
        {
            freeBelow[k] = moved[k] = freeBelow[parent[k]] - 1;
            freeBelow[parent[k]] -= family[k];
        }
        return Array.ConvertAll(places, place => moved[place]);
    }

    // By place, the parent's, which for a root is one past the last; and how many rows it makes with its descendants.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Parent, int[] Family) Tree(int[] places, int[] start, int[] rowOf)
    {
        // By place, a linked list of its entries, each with the first place of its column.
        var none = places.Length;
        int[] firstOf = new int[none], next = new int[rowOf.Length], leader = new int[rowOf.Length];
        Array.Fill(firstOf, -1);
        for (var j = 0; j + 1 < start.Length; j++)
        {
            var first = none;
            for (var e = start[j]; e < start[j + 1]; e++)
                first = Math.Min(first, places[rowOf[e]]);
            for (var e = start[j]; e < start[j + 1]; e++)
                (leader[e], next[e], firstOf[places[rowOf[e]]]) = (first, firstOf[places[rowOf[e]]], e);
        }

        int[] parent = new int[none], ancestor = new int[none], family = new int[none];
        for (var k = 0; k < none; k++)
        {
            (parent[k], ancestor[k], family[k]) = (none, none, 1);
            for (var e = firstOf[k]; e >= 0; e = next[e])
            {
                for (int i = leader[e], above; i < k; i = above)
                {
                    (above, ancestor[i]) = (ancestor[i], k);
                    if (above == none)
                        (parent[i], family[k]) = (k, family[k] + family[i]);
                }
            }
        }
        return (parent, family);
    }
}
