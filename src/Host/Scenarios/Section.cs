using System.Text.Json.Nodes;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios;

/// <summary>
/// One object of a scenario. Reading a key makes it known, checks it, and writes its value or default to <see cref="Json"/>.
/// A wrong value is recorded and reading goes on with a placeholder, which for a number is NaN, so that it fails no further comparison.
/// </summary>
internal sealed class Section(ObjectNode node, string id, string path, Mistakes mistakes)
{
    private readonly List<string> known = [];
    private readonly Dictionary<string, Section> children = [];
    private bool keysAreIds;

    /// <summary>The last part of its key, which in a collection is the user's name for it.</summary>
    public string Id => id;

    /// <summary>Its full key.</summary>
    public string Path => path;

    public JsonObject Json { get; } = [];

    public string PathOf(string key) => path.Length > 0 ? $"{path}.{key}" : key;

    public bool Has(string key) => Given(key) is not null;

    /// <summary>The key's value, unchecked and not yet written to <see cref="Json"/>; null where it is not given.</summary>
    public Setting? Optional(string key)
    {
        if (!keysAreIds && !known.Contains(key))
            known.Add(key);
        return Given(key) is { } value ? new Setting(value, PathOf(key), mistakes) : null;
    }

    public Setting? Required(string key)
    {
        if (!Has(key))
            Refuse(key, "is missing");
        return Optional(key);
    }

    public double Number(string key, Allowed allowed, double? fallback = null) =>
        Keep(key, Get(key, fallback is null) is { } setting ? setting.Number(allowed) : fallback) ?? double.NaN;

    public double? OptionalNumber(string key, Allowed allowed) => Optional(key) is null ? null : Number(key, allowed);

    public int Integer(string key, int least, int most, int? fallback = null)
    {
        var whole = new Allowed(
            number => double.IsInteger(number) && number >= least && number <= most, $"a whole number from {least} to {most}");
        return Number(key, whole, fallback) is var read && double.IsNaN(read) ? fallback ?? least : (int)read;
    }

    public bool Flag(string key, bool fallback)
    {
        var flag = Optional(key) is { } setting
            ? setting.OneOf(["true", "false", "yes", "no", "on", "off"]) is "true" or "yes" or "on"
            : fallback;
        Json[key] = flag;
        return flag;
    }

    public string? Text(string key, string? fallback = null) =>
        Keep(key, Get(key, fallback is null) is { } setting ? setting.Text() : fallback);

    public string? OptionalText(string key) => Optional(key) is null ? null : Text(key);

    public string? OneOf(string key, IReadOnlyCollection<string> names, string fallback) =>
        Keep(key, Optional(key) is { } setting ? setting.OneOf(names) : fallback);

    /// <summary>A member of an enum, written in lower case with hyphens.</summary>
    public T Choice<T>(string key, T fallback)
        where T : struct, Enum
    {
        var members = Enum.GetValues<T>().ToDictionary(Setting.NameOf);
        return OneOf(key, members.Keys, Setting.NameOf(fallback)) is { } name ? members[name] : fallback;
    }

    public T? OptionalChoice<T>(string key)
        where T : struct, Enum => Optional(key) is null ? null : Choice(key, default(T));

    /// <summary>The items of a list, which goes to <see cref="Json"/> as it was given. Empty where the key is not given.</summary>
    public IReadOnlyList<Setting> List(string key)
    {
        if (Optional(key) is not { } list)
            return [];
        if (list.Items.Count == 0)
            list.Refuse("the list is empty");
        Json[key] = new JsonArray([.. list.Items.Select(item => item.ToJson())]);
        return list.Items;
    }

    /// <summary>An object within this one. Where it is not given, it is empty, so its defaults apply.</summary>
    public Section Child(string key)
    {
        if (children.TryGetValue(key, out var child))
            return child;
        var setting = Optional(key);
        if (setting is { Node: not ObjectNode })
            setting.Expected("an object in { }");
        // The keys that a mistaken value lacks are no further mistakes.
        var childMistakes = setting is { Node: not ObjectNode } ? new Mistakes() : mistakes;
        children[key] = child = new Section(setting?.Node as ObjectNode ?? new ObjectNode(node.At, []), key, PathOf(key), childMistakes);
        Json[key] = child.Json;
        return child;
    }

    public Section? OptionalChild(string key) => Optional(key) is null ? null : Child(key);

    /// <summary>The keys of an object whose keys the user chooses, in ordinal order.</summary>
    public string[] Ids()
    {
        keysAreIds = true;
        var ids = node.Fields.Keys.Where(Has).Order(StringComparer.Ordinal).ToArray();
        foreach (var wrong in ids.Where(name => string.IsNullOrWhiteSpace(name) || name.Length > 200 || name.Any(char.IsControl)))
            mistakes.Add(node.Fields[wrong].At, path, $"{Wording.Quote(wrong)} is no id: an id has 1 to 200 printable letters");
        foreach (var added in ids.Where(name => node.Fields[name] is ObjectNode { At: var at } && at == SourcePosition.CommandLine))
        {
            if (Wording.Nearest(added, ids.Where(name => node.Fields[name].At != SourcePosition.CommandLine)) is { } meant)
                mistakes.NoteLikelyTypo(PathOf(added), $"the scenario has no {added}, so this adds one; did you mean {meant}?");
        }
        return ids;
    }

    /// <summary>The members of a collection, in the ordinal order of their ids.</summary>
    public Section[] Entries(string key) => OptionalChild(key) is { } collection ? [.. collection.Ids().Select(collection.Child)] : [];

    /// <summary>The members of a collection that have one of these ids. Any other is refused, without reading its keys.</summary>
    public IEnumerable<Section> EntriesAmong(string key, string[] ids, string refusal)
    {
        var collection = OptionalChild(key);
        foreach (var id in collection?.Ids() ?? [])
        {
            if (ids.Contains(id))
                yield return collection!.Child(id);
            else
                collection!.Refuse(id, refusal + Wording.Choices(id, ids));
        }
    }

    public void Refuse(string key, string message) => new Setting(Given(key) ?? node, PathOf(key), mistakes).Refuse(message);

    public void Refuse(string message) => new Setting(node, path, mistakes).Refuse(message);

    /// <summary>Refuses a key further down, at the nearest line that the user wrote.</summary>
    public void Refuse(IReadOnlyList<string> keys, string message)
    {
        var nearest = keys.Aggregate((Node)node, (found, key) => (found as ObjectNode)?.Fields.GetValueOrDefault(key) ?? found);
        mistakes.Add(nearest.At, PathOf(string.Join('.', keys)), message);
    }

    public void RefuseUnknownKeys()
    {
        foreach (var key in node.Fields.Keys.Where(key => !keysAreIds && Has(key) && !known.Contains(key)))
        {
            if (Wording.Nearest(key, known) is not null || !mistakes.TakeForRemark(node.Fields[key].At, key))
                Refuse(key, $"unknown key{Wording.Choices(key, known)}");
        }
        foreach (var child in children.Values)
            child.RefuseUnknownKeys();
    }

    private Node? Given(string key) => node.Fields.GetValueOrDefault(key) is { } value and not Scalar { IsNull: true } ? value : null;

    private Setting? Get(string key, bool required) => required ? Required(key) : Optional(key);

    private double? Keep(string key, double? number)
    {
        Json[key] = number;
        return number;
    }

    private string? Keep(string key, string? text)
    {
        Json[key] = text;
        return text;
    }
}
