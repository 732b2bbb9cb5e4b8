using Microgrids.Host.Importers;

namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>
/// Reads a scenario's text with its includes and overrides into one resolved object.
/// Akka's parser is not used for this: it keeps no line numbers, and hangs or overflows on some mistakes.
/// </summary>
internal sealed class HoconReader(List<string> warnings)
{
    private readonly List<string> openFiles = [];
    private long letters;
    private int values;
    private int includes;

    public List<string> Warnings => warnings;

    public ObjectNode Read(SourceFile file, IReadOnlyList<string> overrides, ObjectNode? changes = null)
    {
        var root = Parse(file, 0);
        // Merging changes the nodes, so it gets a copy. A key that is set again here needs no warning.
        if (changes is not null)
            root.SetAll(new Resolver(changes).Resolve(), []);
        foreach (var setting in overrides)
        {
            var (path, value) = new Parser(new Scanner(setting, SourcePosition.CommandLine), this).Override(setting);
            // Any key may stand under templates, so nothing else would notice a typo there.
            if (path is ["templates", _, ..] && value is not Scalar { IsNull: true } && Missing(root, path) is { } hint)
                warnings.Add($"{SourcePosition.CommandLine}: the scenario has no {string.Join('.', path)}, so this adds it{hint}");
            if (value is not Scalar { IsNull: true } || CanRemove(root, path))
                root.SetAll(ObjectNode.Nest(path, value, SourcePosition.CommandLine), warnings);
        }
        return new Resolver(root).Resolve() with { At = new SourcePosition(file.Path, 0) };
    }

    public ObjectNode Include(string name, SourcePosition at, int depth)
    {
        if (++includes > InputLimits.Includes || depth > InputLimits.Nesting)
            throw at.Problem($"includes pass the limit of {InputLimits.Includes:N0} files, or of {InputLimits.Nesting} levels");
        SourceFile file;
        try
        {
            file = SourceFile.Load(at.Locate(name), InputLimits.ScenarioBytes);
        }
        catch (InputException refusal)
        {
            throw at.Problem(refusal.Message);
        }
        var earlier = openFiles.FindIndex(open => Path.GetFullPath(open) == Path.GetFullPath(file.Path));
        return earlier < 0
            ? Parse(file, depth)
            : throw at.Problem($"the includes form a cycle: {string.Join(" -> ", [.. openFiles[earlier..], file.Path])}");
    }

    public void CountValue(SourcePosition at)
    {
        if (++values > InputLimits.ScenarioValues)
            throw at.Problem($"the scenario has more than the limit of {InputLimits.ScenarioValues:N0} values");
    }

    /// <summary>A typo in the key would otherwise leave the scenario as it was, in silence.</summary>
    private bool CanRemove(ObjectNode root, List<string> path)
    {
        // A population's members are not written out yet. It warns of such typos itself.
        if (path is ["microgrids", _, ..] && root.Fields.ContainsKey(Populations.Population.Key))
            return true;
        if (Missing(root, path) is not { } hint)
            return true;
        warnings.Add($"{SourcePosition.CommandLine}: there is no {string.Join('.', path)} to remove{hint}");
        return false;
    }

    /// <summary>Null where the key exists, and otherwise a suggestion, which may be empty.</summary>
    private static string? Missing(ObjectNode root, List<string> path)
    {
        Node? found = new Resolver(root).Resolve();
        foreach (var key in path)
        {
            var fields = (found as ObjectNode)?.Fields ?? [];
            if (!fields.TryGetValue(key, out found))
                return Wording.Suggestion(key, fields.Keys);
        }
        return null;
    }

    private ObjectNode Parse(SourceFile file, int depth)
    {
        var text = file.Text(InputLimits.ScenarioBytes);
        if ((letters += text.Length) > InputLimits.ScenarioBytes)
        {
            throw new InputException(
                $"{file.Path}: the scenario and its includes pass the limit of {InputLimits.ScenarioBytes / 1_000_000} MB");
        }
        openFiles.Add(file.Path);
        var root = new Parser(new Scanner(text, new SourcePosition(file.Path, 1)), this).Document(depth);
        openFiles.RemoveAt(openFiles.Count - 1);
        return root;
    }
}
