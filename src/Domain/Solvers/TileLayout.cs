using System.Numerics;
using System.Runtime.CompilerServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Finds the tiles of a factor, panel by panel. Its column j holds the rows of each column of A that starts at row j, and those of each
/// earlier column of its own whose second entry is j.
/// </summary>
internal sealed class TileLayout
{
    private const int Width = Tile.Width;
    private readonly Sparsity a;
    private readonly int[] start;
    private readonly List<TilePlace> tiles = [];

    // A tile's entries have a byte for each column, with a bit for each row. These are those of the tiles laid, and by level those of
    // the open panel.
    private readonly List<ulong> laid = [];
    private readonly ulong[] open;
    private readonly int[] openLevels;
    private int openCount, panels;

    // By row, a linked list of the columns that it takes in: those of A, and after them the factor's.
    private readonly int[] firstOf, next;

    private TileLayout(Sparsity a, int[] start)
    {
        (this.a, this.start) = (a, start);
        open = new ulong[(a.Rows + Width - 1) / Width];
        openLevels = new int[open.Length];
        firstOf = new int[a.Rows];
        next = new int[a.Columns + a.Rows];
        Array.Fill(firstOf, -1);
    }

    /// <summary>The factor's tiles, followed by those of some columns of A.</summary>
    /// <param name="start">Gets each panel's first tile, and last their number.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static TilePlace[] Of(Sparsity a, int[] appended, int[] start)
    {
        var layout = new TileLayout(a, start);
        for (var v = 0; v < a.Columns; v++)
        {
            if (a.Start[v] < a.Start[v + 1])
                layout.Pass(v, a.Row[a.Start[v]]);
        }
        for (var j = 0; j < a.Rows; j++)
        {
            layout.Gather(j);
            layout.CloseAfter(j, a.Rows);
        }
        for (var k = 0; k < appended.Length; k++)
        {
            layout.MarkColumnOfA(appended[k], k);
            layout.CloseAfter(k, appended.Length);
        }
        return [.. layout.tiles];
    }

    private static ulong RowsOf(ulong entries, int column) => (byte)(entries >> (Width * (column & 7)));

    private void Pass(int source, int toRow) => (next[source], firstOf[toRow]) = (firstOf[toRow], source);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Mark(int level, ulong rows, int column)
    {
        if (open[level] == 0 && rows != 0)
            openLevels[openCount++] = level;
        open[level] |= rows << (Width * (column & 7));
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void MarkColumnOfA(int v, int column)
    {
        foreach (var row in a.Row.AsSpan(a.Start[v]..a.Start[v + 1]))
            Mark(row >> 3, 1UL << (row & 7), column);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(int j)
    {
        Mark(panels, 1UL << (j & 7), j);
        for (var source = firstOf[j]; source >= 0; source = next[source])
        {
            var child = source - a.Columns;
            if (child < 0)
            {
                MarkColumnOfA(source, j);
            }
            else if (child >> 3 == panels)
            {
                foreach (var level in openLevels.AsSpan(0, openCount))
                    Mark(level, RowsOf(open[level], child), j);
            }
            else
            {
                for (var tile = start[child >> 3] + 1; tile < start[(child >> 3) + 1]; tile++)
                    Mark(tiles[tile].Level, RowsOf(laid[tile], child), j);
            }
        }

        var second = a.Rows;
        foreach (var level in openLevels.AsSpan(0, openCount))
        {
            if ((RowsOf(open[level], j) & (level == panels ? ~1UL << (j & 7) : ~0UL)) is not 0 and var rows)
                second = Math.Min(second, (level * Width) + BitOperations.TrailingZeroCount(rows));
        }
        if (second < a.Rows)
            Pass(a.Columns + j, second);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void CloseAfter(int column, int columns)
    {
        if ((column + 1) % Width != 0 && column + 1 != columns)
            return;
        Array.Sort(openLevels, 0, openCount);
        foreach (var level in openLevels.AsSpan(0, openCount))
        {
            int rows = 0, filled = 0;
            for (var k = 0; k < Width; k++)
                (rows, filled) = (rows | (int)RowsOf(open[level], k), filled | ((RowsOf(open[level], k) == 0 ? 0 : 1) << k));
            tiles.Add(new TilePlace(level, (byte)rows, (byte)filled));
            laid.Add(open[level]);
            open[level] = 0;
        }
        openCount = 0;
        start[++panels] = tiles.Count;
    }
}

/// <param name="Level">Which eight rows a tile has.</param>
/// <param name="Rows">With <paramref name="Columns"/>, a bit for each of them that holds an entry.</param>
internal readonly record struct TilePlace(int Level, byte Rows, byte Columns);
