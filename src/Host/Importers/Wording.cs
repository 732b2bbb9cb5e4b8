using Fastenshtein;

namespace Microgrids.Host.Importers;

/// <summary>The phrases that refusals share. They keep a message to one short line, whatever the input holds.</summary>
internal static class Wording
{
    private const int LongestQuote = 80;

    public static string Quote(ReadOnlySpan<char> text)
    {
        var shown = string.Concat(
            text[..Math.Min(text.Length, LongestQuote)].ToArray().Select(letter => char.IsControl(letter) ? '?' : letter));
        return text.Length > LongestQuote ? $"\"{shown}...\"" : $"\"{shown}\"";
    }

    public static string List(IEnumerable<string> items, int most = 30)
    {
        var first = items.Take(most + 1).ToList();
        return first.Count > most ? string.Join(", ", first[..most]) + ", ..." : string.Join(", ", first);
    }

    public static string QuotedList(IEnumerable<string> texts, int most = 30) => List(texts.Select(text => Quote(text)), most);

    /// <summary>The name that a wrong one most likely stands for: a typo, or the same name with another unit or none.</summary>
    public static string? Nearest(string wrong, IEnumerable<string> names)
    {
        var typed = wrong[..Math.Min(wrong.Length, LongestQuote)].ToLowerInvariant();
        return names
            .Select(name => (Name: name, Distance: Levenshtein.Distance(typed, name.ToLowerInvariant())))
            .Where(near => near.Distance <= Math.Max(2, typed.Length / 3) && near.Distance < typed.Length
                || near.Name.StartsWith(typed + '-', StringComparison.Ordinal))
            .OrderBy(near => near.Distance).ThenBy(near => near.Name, StringComparer.Ordinal)
            .Select(near => near.Name).FirstOrDefault();
    }

    public static string Suggestion(string wrong, IEnumerable<string> names) =>
        Nearest(wrong, names) is { } name ? $"; did you mean {name}?" : "";

    /// <summary>The nearest right name, or else all of them.</summary>
    public static string Choices(string wrong, IReadOnlyCollection<string> names) =>
        Suggestion(wrong, names) is { Length: > 0 } suggestion ? suggestion : names.Count > 0 ? $"; choose from {List(names)}" : "";

    /// <summary>Bus names, with runs of numbers as ranges: 1-18, 20, north.</summary>
    public static string Ranges(IEnumerable<string> buses)
    {
        var runs = new List<(string First, string Last)>();
        foreach (var bus in buses.InNaturalOrder())
        {
            if (runs.Count > 0 && long.TryParse(runs[^1].Last, out var last) && bus == $"{last + 1}")
                runs[^1] = (runs[^1].First, bus);
            else
                runs.Add((bus, bus));
        }
        return List(runs.Select(run => run.First == run.Last ? run.First : $"{run.First}-{run.Last}"), 12);
    }
}
