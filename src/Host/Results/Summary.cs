using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;
using Microgrids.Domain.Records;

namespace Microgrids.Host.Results;

/// <summary>The running totals behind summary.json, as a tree in the order in which its keys first came.</summary>
internal sealed class Summary
{
    private readonly OrderedDictionary<string, Summary> children = [];
    private Figure? total;

    /// <summary>The one layout of every JSON result.</summary>
    public static JsonSerializerOptions Layout { get; } =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public void Add(Figure figure)
    {
        var node = this;
        foreach (var key in figure.Path)
            node = node.children.TryGetValue(key, out var child) ? child : node.children[key] = new Summary();
        node.total = node.total?.With(figure.Value) ?? figure;
    }

    /// <summary>The totals so far. Adding them to an empty summary restores this one.</summary>
    public IEnumerable<Figure> Totals() => total is null ? children.Values.SelectMany(child => child.Totals()) : [total];

    public JsonNode? ToJson()
    {
        if (total is not null)
            return Number(total.Value);
        var json = new JsonObject(children.Select(child => KeyValuePair.Create(child.Key, child.Value.ToJson())));

        // A sum and a last value tally differently, so the two are added only here.
        if (children.GetValueOrDefault("supply_cost")?.total is { } supply
            && children.GetValueOrDefault("left_over_cost")?.total is { } leftOver)
            json["net_cost"] = Number(supply.Value + leftOver.Value);
        return json;
    }

    private static JsonValue? Number(double value) => double.IsFinite(value) ? JsonValue.Create(Math.Round(value, 6) + 0.0) : null;
}
