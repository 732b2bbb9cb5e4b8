using System.Text.Json;

namespace Microgrids.Host.Importers.Feeders;

/// <summary>The tables of a network that pandapower's to_json wrote. Each is a JSON text within the JSON.</summary>
internal sealed class PandapowerFile
{
    private readonly string path;
    private readonly JsonElement network;

    public PandapowerFile(SourceFile file)
    {
        path = file.Path;
        var root = Parse(file.Text(InputLimits.FeederBytes), null);
        network = Member(root, "_object") is { } inner ? Unwrap(inner, "_object") : root;
        if (!Kinds.Contains("bus"))
            throw new InputException($"{path} is not a network from pandapower's to_json: it has no table of buses");
    }

    public IEnumerable<string> Kinds => network.ValueKind == JsonValueKind.Object
        ? network.EnumerateObject().Where(table => Member(table.Value, "_class")?.ToString() is "DataFrame" or "GeoDataFrame")
            .Select(table => table.Name)
            .Where(kind => !kind.StartsWith("res_", StringComparison.Ordinal) && !kind.EndsWith("_geodata", StringComparison.Ordinal))
            .Where(MayHoldElements)
        : [];

    public double FrequencyHz =>
        Member(network, "f_hz") is { } stated && Element.NumberOf(Member(stated, "_object") ?? stated) is > 0 and var hertz
            ? hertz
            : throw new InputException($"{path}: f_hz must be a number above 0");

    public string? Option(string name) => Member(network, "user_pf_options") is { } options ? Member(options, name)?.ToString() : null;

    public List<Element> Table(string kind)
    {
        if (Member(network, kind) is not { } frame)
            return [];
        var table = Unwrap(Member(frame, "_object") ?? frame, kind);
        var (columns, indices, rows) = (List("columns"), List("index"), List("data"));
        if (indices.Length != rows.Length
            || !rows.All(row => row.ValueKind == JsonValueKind.Array && row.GetArrayLength() == columns.Length))
            throw Damaged();
        var columnOf = columns.Index().DistinctBy(column => column.Item.ToString())
            .ToDictionary(column => column.Item.ToString(), column => column.Index);
        return [.. indices.Zip(rows, (index, row) => new Element(path, kind, Element.NameOf(index), columnOf, row))];

        JsonElement[] List(string name) =>
            Member(table, name) is { ValueKind: JsonValueKind.Array } list ? [.. list.EnumerateArray()] : throw Damaged();

        InputException Damaged() => new($"{path}: the table {kind} is not in the form that pandapower's to_json writes");
    }

    private static JsonElement? Member(JsonElement parent, string name) =>
        parent.ValueKind == JsonValueKind.Object && parent.TryGetProperty(name, out var member) ? member : null;

    /// <summary>
    /// A table with a MultiIndex is written column by column, and one with shapes as GeoJSON. Unless it says what is in service,
    /// it holds curves, profiles or a user's own data.
    /// </summary>
    private bool MayHoldElements(string kind)
    {
        var frame = network.GetProperty(kind);
        return (Member(frame, "orient")?.ToString() is null or "split" && Member(frame, "_class")?.ToString() is "DataFrame")
            || Member(frame, "_object")?.ToString().Contains("\"in_service\"", StringComparison.Ordinal) == true;
    }

    private JsonElement Unwrap(JsonElement value, string name) =>
        value.ValueKind == JsonValueKind.String ? Parse(value.ToString(), name) : value;

    private JsonElement Parse(string json, string? table)
    {
        try
        {
            return JsonElement.Parse(JsonText.Mended(json));
        }
        catch (JsonException fault)
        {
            throw new InputException(table is null
                ? $"{path}:{fault.LineNumber + 1}: the JSON is damaged or cut short"
                : $"{path}: the JSON of the table {table} is damaged");
        }
    }
}
