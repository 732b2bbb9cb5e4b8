using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// Where a programme's coefficients stand, whatever their values: by column, with the rows in the order of elimination, and followed
/// by a slack column for every inequality. A fixed variable has no column. It never changes, so programmes of one pattern share it.
/// </summary>
internal sealed class Sparsity
{
    private readonly int[] key;

    /// <param name="placeOfRow">A good order of elimination. Where it is null, one is found.</param>
    /// <param name="key">What tells this pattern from all others.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Sparsity(Programme programme, int[]? placeOfRow, int[] key)
    {
        this.key = key;
        VariableCount = programme.Lower.Count;
        Rows = programme.RowLower.Count;
        SlackRows = Differing(programme.RowLower, programme.RowUpper);
        Variables = Differing(programme.Lower, programme.Upper);
        Columns = Variables.Length + SlackRows.Length;
        var columnOf = new int[programme.Lower.Count];
        Array.Fill(columnOf, -1);
        for (var j = 0; j < Variables.Length; j++)
            columnOf[Variables[j]] = j;

        var entries = CollectionsMarshal.AsSpan(programme.Entries);
        var ofFixed = new List<int>();
        Start = new int[Columns + 1];
        for (var k = 0; k < entries.Length; k++)
        {
            Start[columnOf[entries[k].Variable] + 1]++;
            if (columnOf[entries[k].Variable] < 0)
                ofFixed.Add(k);
        }
        FixedEntries = [.. ofFixed];
        Start[0] = 0;
        for (var j = 0; j < Columns; j++)
            Start[j + 1] += Start[j] + (j < Variables.Length ? 0 : 1);
        Row = new int[Start[^1]];
        var columns = new int[Start[^1]];
        EntryAt = new int[Start[^1]];
        var filled = (int[])Start.Clone();
        for (var k = 0; k < entries.Length + SlackRows.Length; k++)
        {
            var slack = k - entries.Length;
            var column = slack < 0 ? columnOf[entries[k].Variable] : Variables.Length + slack;
            if (column < 0)
                continue;
            var e = filled[column]++;
            Row[e] = slack < 0 ? entries[k].Row : SlackRows[slack];
            columns[e] = column;
            EntryAt[e] = k;
        }

        PlaceOfRow = placeOfRow ?? Postorder.Of(MinimumDegree.Places(Rows, Start, Row), Start, Row);
        for (var e = 0; e < Row.Length; e++)
            Row[e] = PlaceOfRow[Row[e]];
        for (var j = 0; j < Columns; j++)
        {
            for (var e = Start[j] + 1; e < Start[j + 1]; e++)
            {
                for (var at = e; at > Start[j] && Row[at - 1] > Row[at]; at--)
                    (Row[at - 1], Row[at], EntryAt[at - 1], EntryAt[at]) = (Row[at], Row[at - 1], EntryAt[at], EntryAt[at - 1]);
            }

            for (var e = Start[j] + 1; e < Start[j + 1]; e++)
            {
                if (Row[e] == Row[e - 1])
                    throw new ArgumentException("A variable stands twice in one row.", nameof(programme));
            }
        }
        ByRow = new SparseMap(Rows, Row, columns);
        ByColumn = new SparseMap(Columns, columns, Row);
        Factor = new FactorPattern(this);
    }

    public int Rows { get; }

    public int Columns { get; }

    /// <summary>The programme's, with the fixed ones.</summary>
    public int VariableCount { get; }

    /// <summary>Those of the programme that can move, which are the first columns.</summary>
    public int[] Variables { get; }

    /// <summary>The programme's entries of the other variables.</summary>
    public int[] FixedEntries { get; }

    /// <summary>As the programme numbers them.</summary>
    public int[] SlackRows { get; }

    /// <summary>By row of the programme, its place in the order of elimination.</summary>
    public int[] PlaceOfRow { get; }

    /// <summary>Column j lies in <see cref="Row"/> from Start[j] up to Start[j + 1].</summary>
    public int[] Start { get; }

    public int[] Row { get; }

    /// <summary>The index of each among the programme's entries; beyond those for a slack.</summary>
    public int[] EntryAt { get; }

    /// <summary>The matrix, and its transpose.</summary>
    public SparseMap ByRow { get; }

    public SparseMap ByColumn { get; }

    public FactorPattern Factor { get; }

    /// <summary>Roughly how many numbers it holds.</summary>
    public int Size => (8 * Row.Length) + (4 * Factor.Tiles.Length) + (2 * Factor.Products.Size);

    /// <summary>Its order of elimination for a programme with a few other rows, which come last.</summary>
    /// <param name="rows">By row of that programme, its number in this one, or −1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int[] OrderFor(int[] rows)
    {
        var keptBefore = new int[Rows + 1];
        foreach (var row in rows)
        {
            if (row >= 0)
                keptBefore[PlaceOfRow[row] + 1] = 1;
        }
        for (var place = 0; place < Rows; place++)
            keptBefore[place + 1] += keptBefore[place];
        var places = new int[rows.Length];
        for (var i = 0; i < rows.Length; i++)
            places[i] = rows[i] >= 0 ? keptBefore[PlaceOfRow[rows[i]]] : keptBefore[Rows]++;
        return places;
    }

    public bool Has(ReadOnlySpan<int> otherKey) => otherKey.SequenceEqual(key);

    /// <summary>Whether a programme that had this pattern still has its variables without a column fixed.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool HasAllThatMove(Programme programme)
    {
        for (int j = 0, column = 0; j < programme.Lower.Count; j++)
        {
            if (column < Variables.Length && Variables[column] == j)
                column++;
            else if (programme.Lower[j] != programme.Upper[j])
                return false;
        }
        return true;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Differing(List<double> lower, List<double> upper)
    {
        var found = new List<int>(lower.Count);
        for (var k = 0; k < lower.Count; k++)
        {
            if (lower[k] != upper[k])
                found.Add(k);
        }
        return [.. found];
    }
}
