namespace Microgrids.Host.Importers.Tables;

/// <summary>Matches a name to headers, which may differ in letter case, spaces and punctuation, or go on with a unit.</summary>
internal static class ColumnNames
{
    /// <summary>
    /// The columns that match best: letter for letter, then by their letters and digits, then without a unit, then by their start.
    /// </summary>
    public static List<int> Matches(IReadOnlyList<string> headers, string name, bool byPrefix = true)
    {
        var key = Key(name);
        Func<string, bool>[] tests =
        [
            header => header == name,
            header => key.Length > 0 && Key(header) == key,
            header => key.Length > 0 && Key(header.Split('(', '[')[0]) == key,
            header => byPrefix && key.Length > 0 && Key(header).StartsWith(key, StringComparison.Ordinal),
        ];
        return tests.Select(test => Enumerable.Range(0, headers.Count).Where(column => test(headers[column])).ToList())
            .FirstOrDefault(columns => columns.Count > 0) ?? [];
    }

    /// <summary>What a user means by a name, which may also be a position: "#3" is the third, unless a header reads so.</summary>
    public static List<int> Choices(IReadOnlyList<string> headers, string name) => IsPosition(name) && !headers.Contains(name)
        ? [.. Enumerable.Range(0, headers.Count).Where(column => name == $"#{column + 1}")]
        : Matches(headers, name);

    public static bool IsPosition(string name) => name is ['#', _, ..] && name[1..].All(char.IsAsciiDigit);

    public static string Key(string header) => string.Concat(header.Where(char.IsLetterOrDigit)).ToLowerInvariant();
}
