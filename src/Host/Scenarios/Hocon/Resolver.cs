using Microgrids.Host.Importers;

namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>
/// Replaces each substitution by the final value at its path. The environment is never consulted, so a file means the same
/// everywhere.
/// </summary>
internal sealed class Resolver(ObjectNode root)
{
    private readonly HashSet<Node> open = new(ReferenceEqualityComparer.Instance);
    private long size;

    public ObjectNode Resolve() => (ObjectNode)Resolve(root)!;

    /// <summary>A fresh copy without substitutions, or null for an optional one that finds nothing.</summary>
    private Node? Resolve(Node node)
    {
        Grow(node, 1);
        if (node is Scalar)
            return node;
        if (!open.Add(node))
        {
            var cycle = open.OfType<Substitution>().ToList();
            throw cycle[0].At.Problem($"the substitutions form a cycle: {Wording.List(cycle.Select(Written))}");
        }
        if (open.Count > 4 * InputLimits.Nesting)
            throw node.At.Problem($"substitutions nest deeper than the limit of {InputLimits.Nesting}");
        var resolved = node switch
        {
            ObjectNode parent => Resolve(parent),
            ListNode list => list with { Items = ResolveAll(list.Items) },
            Substitution reference => Follow(reference),
            Concatenation joined => Join(joined, ResolveAll(joined.Parts)),
            _ => Merge(ResolveAll(((Layers)node).Values)),
        };
        open.Remove(node);
        return resolved;
    }

    private List<Node> ResolveAll(IEnumerable<Node> nodes) => [.. nodes.Select(Resolve).OfType<Node>()];

    private ObjectNode Resolve(ObjectNode parent)
    {
        var copy = new ObjectNode(parent.At, []);
        foreach (var (key, value) in parent.Fields)
        {
            if (Resolve(value) is { } resolved)
                copy.Fields[key] = resolved;
        }
        return copy;
    }

    private Node? Follow(Substitution reference)
    {
        Node? found = root;
        foreach (var key in reference.Path)
        {
            var parent = (found is null or ObjectNode ? found : Resolve(found)) as ObjectNode;
            found = parent?.Fields.GetValueOrDefault(key);
            if (found is null && !reference.Optional)
            {
                throw reference.At.Problem(
                    $"{Written(reference)} names nothing{Wording.Suggestion(key, parent?.Fields.Keys.ToArray() ?? [])}");
            }
        }
        return found is null ? null : Resolve(found);
    }

    private Node? Join(Concatenation joined, List<Node> parts)
    {
        var values = parts.FindAll(part => part is not Scalar { Quoted: false } gap || !string.IsNullOrWhiteSpace(gap.Text));
        if (values.Count <= 1 || values.TrueForAll(value => value is ObjectNode))
            return Merge(values);
        if (values.TrueForAll(value => value is ListNode))
            return new ListNode(joined.At, [.. values.Cast<ListNode>().SelectMany(list => list.Items)]);
        if (!values.TrueForAll(value => value is Scalar))
            throw joined.At.Problem("values of different kinds stand side by side; is a comma or a new line missing?");
        var texts = parts.Cast<Scalar>().Select(part => part.Text).ToList();
        Grow(joined, texts.Sum(text => (long)text.Length));
        return new Scalar(joined.At, string.Concat(texts), Quoted: true);
    }

    private static Node? Merge(List<Node> values)
    {
        if (values is not [.., ObjectNode last])
            return values.LastOrDefault();
        var merged = new ObjectNode(last.At, []);
        foreach (var layer in values.Skip(values.FindLastIndex(value => value is not ObjectNode) + 1))
            merged.SetAll((ObjectNode)layer, warnings: []);
        return merged;
    }

    private void Grow(Node node, long amount)
    {
        if ((size += amount) > InputLimits.ScenarioValues)
        {
            throw node.At.Problem(
                $"with its substitutions, the scenario has more than the limit of {InputLimits.ScenarioValues:N0} values");
        }
    }

    private static string Written(Substitution reference) => $"${{{string.Join('.', reference.Path)}}}";
}
