using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>warnings.csv in a few lines: the first of each kind, and how many more there are.</summary>
internal sealed class WarningDigest
{
    private const int ShownOfAKind = 3;
    private readonly OrderedDictionary<string, int> counts = [];
    private readonly List<(string Kind, string Line)> shown = [];

    public WarningDigest(string folder)
    {
        using var rows = new CsvRows(folder, Tables.Warnings.Name);
        var kindColumn = rows.Column("kind");
        var message = rows.Column("message");
        while (rows.Next())
        {
            var kind = rows.Text(kindColumn);
            if ((counts[kind] = counts.GetValueOrDefault(kind) + 1) <= ShownOfAKind)
                shown.Add((kind, $"{rows.Text(0)}: {kind}: {rows.Text(message)}"));
            Dates.Add(rows.Text(0).Split('T')[0]);
        }
    }

    public int Count => counts.Values.Sum();

    /// <summary>The local dates that had a warning.</summary>
    public SortedSet<string> Dates { get; } = new(StringComparer.Ordinal);

    public IEnumerable<string> Lines => counts.SelectMany(kind => shown.Where(one => one.Kind == kind.Key).Select(one => one.Line)
        .Concat(kind.Value > ShownOfAKind ? [$"{kind.Value - ShownOfAKind:N0} more of the kind \"{kind.Key}\" are in warnings.csv"] : []));
}
