namespace Microgrids.Domain.Solvers;

/// <summary>
/// Where a programme's sections end, among its variables and its rows. The next programme of a sequence may have more in any section,
/// such as the row of a limit that has broken. This tells which of its variables and rows are the earlier ones.
/// </summary>
internal sealed class Sections(Programme programme)
{
    private readonly (int Variables, int Rows)[] ends = [.. programme.SectionEnds, (programme.Lower.Count, programme.RowLower.Count)];

    public bool AreThoseOf(Sections other) => ends.AsSpan().SequenceEqual(other.ends);

    /// <summary>By variable and by row, its number in an earlier programme, or −1. Null where that had other sections.</summary>
    public (int[] Variables, int[] Rows)? NumbersIn(Sections earlier) => ends.Length == earlier.ends.Length && ends.Length > 1
        ? (NumbersIn(earlier, end => end.Variables), NumbersIn(earlier, end => end.Rows))
        : null;

    private int[] NumbersIn(Sections earlier, Func<(int Variables, int Rows), int> count)
    {
        var numbers = new int[count(ends[^1])];
        for (int section = 0, k = 0, old = 0; section < ends.Length; old = count(earlier.ends[section++]))
        {
            for (int end = count(ends[section]), oldEnd = count(earlier.ends[section]); k < end; k++)
                numbers[k] = old < oldEnd ? old++ : -1;
        }
        return numbers;
    }
}
