using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// The <see cref="Tile"/>s of L in L D Lᵀ = A Θ Aᵀ, for any diagonal Θ. Those of eight columns are a panel. A short column of A adds
/// each pair of its entries by itself. Long ones have too many pairs, so they are kept in panels after those of L, and update later
/// panels just as they do.
/// </summary>
internal sealed class FactorPattern
{
    private const int LongColumn = 8;
    private const int Width = Tile.Width;

    [ThreadStatic]
    private static int[]? numberBuffer;

    public FactorPattern(Sparsity a)
    {
        Panels = (a.Rows + Width - 1) / Width;
        LongColumns = LongOf(a);
        Start = new int[Panels + ((LongColumns.Length + Width - 1) / Width) + 1];
        Tiles = TileLayout.Of(a, LongColumns, Start);
        Products = Pairs(a);
        FirstUpdate = new int[Tiles.Length + 1];
        Updates = ListUpdates();
    }

    /// <summary>How many L has.</summary>
    public int Panels { get; }

    /// <summary>Sorted so that those which end alike stand together.</summary>
    public int[] LongColumns { get; }

    /// <summary>Panel p has the tiles from Start[p] up to Start[p + 1], from the top down.</summary>
    public int[] Start { get; }

    public TilePlace[] Tiles { get; }

    /// <summary>The short columns' part of A Θ Aᵀ, as a map from Θ to the entries of L. Its terms are their pairs, in turn.</summary>
    public SparseMap Products { get; }

    /// <summary>
    /// By tile, from <see cref="FirstUpdate"/> on: each tile of its panel whose product with it is not empty, and the later tile that this
    /// is subtracted from. Searching for that would take as long as the product.
    /// </summary>
    public (int Lower, int Target)[] Updates { get; }

    public int[] FirstUpdate { get; }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static bool IsLong(Sparsity a, int column) => a.Start[column + 1] - a.Start[column] >= LongColumn;

    /// <summary>Where an entry stands among the numbers of all tiles.</summary>
    /// <param name="tile">One of its panel, at or above its own. It is moved on to that.</param>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int PlaceOf(int row, int column, ref int tile)
    {
        while (Tiles[tile].Level != row >> 3)
            tile++;
        return (((tile * Width) + (column & 7)) * Width) + (row & 7);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] LongOf(Sparsity a)
    {
        var found = new List<int>();
        for (var v = 0; v < a.Columns; v++)
        {
            if (IsLong(a, v))
                found.Add(v);
        }
        found.Sort((one, other) => CompareFromEnd(a, one, other));
        return [.. found];
    }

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

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (int, int)[] ListUpdates()
    {
        var most = 0;
        for (var panel = 0; panel + 1 < Start.Length; panel++)
            most += (Start[panel + 1] - Start[panel]) * (Start[panel + 1] - Start[panel] + (panel < Panels ? -1 : 1)) / 2;
        var (updates, count, tiles) = (new (int, int)[most], 0, Tiles);
        for (var panel = 0; panel + 1 < Start.Length; panel++)
        {
            for (int upper = Start[panel], end = Start[panel + 1]; upper < end; FirstUpdate[++upper] = count)
            {
                // A tile on the diagonal passes nothing on.
                var (level, _, columns) = tiles[upper];
                for (int lower = upper, target = Start[level]; lower < end && level != panel; lower++)
                {
                    if ((tiles[lower].Columns & columns) == 0)
                        continue;
                    while (tiles[target].Level != tiles[lower].Level)
                        target++;
                    updates[count++] = (lower, target);
                }
            }
        }
        return updates;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private SparseMap Pairs(Sparsity a)
    {
        var count = 0;
        for (var v = 0; v < a.Columns; v++)
            count += IsLong(a, v) ? 0 : (a.Start[v + 1] - a.Start[v]) * (a.Start[v + 1] - a.Start[v] + 1) / 2;
        int[] entries = new int[count], columns = new int[count], rowOf = a.Row;
        numberBuffer ??= [];
        Buffers.Clear(ref numberBuffer, Start[Panels] * Width * Width);
        var numberAt = numberBuffer;
        var places = new List<int>(count / 2);
        for (int v = 0, term = 0; v < a.Columns; v++)
        {
            var end = IsLong(a, v) ? 0 : a.Start[v + 1];
            for (var e = a.Start[v]; e < end; e++)
            {
                for (int other = e, tile = Start[rowOf[e] / Width]; other < end; other++, term++)
                {
                    var place = PlaceOf(rowOf[other], rowOf[e], ref tile);
                    if (numberAt[place] == 0)
                    {
                        places.Add(place);
                        numberAt[place] = places.Count;
                    }
                    entries[term] = numberAt[place] - 1;
                    columns[term] = v;
                }
            }
        }
        return new SparseMap(places.Count, entries, columns, places);
    }
}
