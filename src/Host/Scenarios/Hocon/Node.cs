namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>A HOCON value. Once substitutions are resolved, only scalars, lists and objects are left.</summary>
internal abstract record Node(SourcePosition At);

internal sealed record Scalar(SourcePosition At, string Text, bool Quoted) : Node(At)
{
    public bool IsNull => !Quoted && Text == "null";
}

internal sealed record ListNode(SourcePosition At, IReadOnlyList<Node> Items) : Node(At);

internal sealed record ObjectNode(SourcePosition At, OrderedDictionary<string, Node> Fields) : Node(At)
{
    /// <summary>The object that a dotted key and its value stand for.</summary>
    public static ObjectNode Nest(IReadOnlyList<string> path, Node value, SourcePosition at) =>
        (ObjectNode)path.Reverse().Aggregate(value, (inner, key) => new ObjectNode(at, new() { [key] = inner }));

    /// <summary>A later value replaces an earlier one, but objects merge. This object keeps the value, and may change it.</summary>
    public void Set(string key, Node value, List<string> warnings)
    {
        switch (Fields.GetValueOrDefault(key), value)
        {
            case (ObjectNode earlier, ObjectNode later):
                earlier.SetAll(later, warnings);
                break;
            case (Scalar earlier, Scalar { IsNull: false, At.Line: > 0 } later) when earlier.At.File == later.At.File
                && earlier.Text != later.Text:
                warnings.Add($"{later.At}: {key} was already set in line {earlier.At.Line}; the later value counts");
                Fields[key] = value;
                break;
            case (null, _) or (_, Scalar or ListNode):
                Fields[key] = value;
                break;
            case (Layers earlier, _):
                earlier.Values.Add(value);
                break;
            case ({ } earlier, _):
                Fields[key] = new Layers(value.At, [earlier, value]);
                break;
        }
    }

    public void SetAll(ObjectNode later, List<string> warnings)
    {
        foreach (var (key, value) in later.Fields)
            Set(key, value, warnings);
    }
}

internal sealed record Substitution(SourcePosition At, IReadOnlyList<string> Path, bool Optional) : Node(At);

/// <summary>Values side by side: texts join, lists join, and objects merge.</summary>
internal sealed record Concatenation(SourcePosition At, IReadOnlyList<Node> Parts) : Node(At);

/// <summary>The values given to one key, earliest first, where substitutions must be resolved before they can merge.</summary>
internal sealed record Layers(SourcePosition At, List<Node> Values) : Node(At);
