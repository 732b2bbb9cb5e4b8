using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios;

/// <summary>Collects what is wrong with a scenario, so that one attempt shows all of it.</summary>
internal sealed class Mistakes
{
    private const int MostShown = 50;
    private readonly List<(Position At, string Text)> found = [];

    public int Count => found.Count;

    public bool IsFull => found.Count > 20 * MostShown;

    public void Add(Position at, string key, string message) =>
        found.Add((at, key.Length > 0 ? $"{at}: {key}: {message}" : $"{at}: {message}"));

    public void ThrowIfAny()
    {
        var lines = found.OrderBy(mistake => mistake.At.File, StringComparer.Ordinal).ThenBy(mistake => mistake.At.Line)
            .Select(mistake => mistake.Text).Distinct().ToList();
        if (lines.Count > 0)
            throw new InputException(lines.Count > MostShown ? [.. lines[..MostShown], "and more"] : lines);
    }
}
