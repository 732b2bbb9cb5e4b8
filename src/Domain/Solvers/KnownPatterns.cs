using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// The patterns that were analysed lately. Window after window has the same ones, and the analysis costs as much as a solve.
/// It depends on the pattern alone, so no result depends on what is remembered.
/// </summary>
internal static class KnownPatterns
{
    private const int MaxSize = 8_000_000;

    // A larger programme that comes in order is quick to analyse, and seldom comes again.
    private const int MostOrderedEntries = 500;
    private static readonly Dictionary<int, Sparsity> ByHash = [];
    private static int size;

    [ThreadStatic]
    private static int[]? keyBuffer;

    /// <param name="last">It is returned where it fits.</param>
    /// <param name="order">May give an order of elimination that another programme left. The pattern is then not remembered.</param>
    public static Sparsity Of(Programme programme, bool isOrdered, Sparsity? last = null, Func<int[]?>? order = null)
    {
        var key = KeyOf(programme, isOrdered);
        if (last?.Has(key) == true)
            return last;
        int[]? AsAdded() => isOrdered ? [.. Enumerable.Range(0, programme.RowLower.Count)] : null;
        if (programme.Entries.Count > MostOrderedEntries && (AsAdded() ?? order?.Invoke()) is { } given)
            return new Sparsity(programme, given, [.. key]);
        var hash = default(HashCode);
        hash.AddBytes(MemoryMarshal.AsBytes(key));
        var code = hash.ToHashCode();
        lock (ByHash)
        {
            if (ByHash.TryGetValue(code, out var known) && known.Has(key))
                return known;
        }
        var found = new Sparsity(programme, AsAdded(), [.. key]);
        lock (ByHash)
        {
            if ((size += found.Size) > MaxSize)
            {
                ByHash.Clear();
                size = found.Size;
            }
            return ByHash[code] = found;
        }
    }

    // Two programmes have the same pattern where these numbers are the same.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Span<int> KeyOf(Programme programme, bool isOrdered)
    {
        var rows = programme.RowLower.Count;
        var variables = programme.Lower.Count;
        var length = (2 * programme.Entries.Count) + ((rows + variables + 31) / 32) + 3;
        keyBuffer ??= [];
        Buffers.Clear(ref keyBuffer, length);
        var key = keyBuffer.AsSpan(0, length);
        key[0] = rows;
        key[1] = variables;
        key[2] = isOrdered ? 1 : 0;
        var k = 3;
        foreach (ref readonly var entry in CollectionsMarshal.AsSpan(programme.Entries))
        {
            key[k++] = entry.Row;
            key[k++] = entry.Variable;
        }
        for (var i = 0; i < rows; i++)
            key[k + (i / 32)] |= (programme.RowLower[i] == programme.RowUpper[i] ? 1 : 0) << i;
        for (var j = 0; j < variables; j++)
            key[k + ((rows + j) / 32)] |= (programme.Lower[j] == programme.Upper[j] ? 1 : 0) << (rows + j);
        return key;
    }
}
