using System.Text.Json.Nodes;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Summaries;

namespace Microgrids.Host.Results;

/// <summary>The running totals behind summary.json, as a tree in the order in which its keys first came.</summary>
internal sealed class Summary
{
    private readonly OrderedDictionary<string, Summary> children = [];
    private Figure? total;

    // The child that was asked for last. A party's figures come one after another.
    private (string? Key, Summary Node) recent;

    public void Add(Figure figure)
    {
        var node = this;
        foreach (var key in figure.Path)
            node = node.ChildAt(key);
        if (node.total is null || figure is not { Value: 0, Tally: Tally.Sum })
            node.total = node.total?.With(figure.Value) ?? figure;
    }

    /// <summary>The totals so far. Adding them to an empty summary restores this one.</summary>
    public IEnumerable<Figure> Totals() => total is null ? children.Values.SelectMany(child => child.Totals()) : [total];

    public JsonNode? ToJson()
    {
        if (total is not null)
            return Number(total.Value);
        var json = new JsonObject(children.Select(child => KeyValuePair.Create(child.Key, child.Value.ToJson())));

        // What follows from several totals cannot be tallied step by step.
        if (TotalOf("supply_cost") + TotalOf("left_over_cost") is { } netCost)
        {
            var paidToGrid = children["parties"].children[Payment.Grid].TotalOf("profit");
            json["net_cost"] = Number(netCost);
            json["system_cost"] = Number(netCost - paidToGrid + TotalOf(StepFigures.GridCost) ?? double.NaN);
        }
        if ((TotalOf(SelfSupply.Import), TotalOf(SelfSupply.Export), TotalOf(SelfSupply.Output)) is ({ } import, { } export, { } output))
        {
            var supply = new SelfSupply(import, export, output);
            json["self_sufficiency"] = Number(supply.Sufficiency);
            json["self_consumption"] = Number(supply.Consumption);
        }
        if (children.GetValueOrDefault(Burdens.Key)?.children.Values is { } borne)
        {
            foreach (var (key, value) in Burdens.Evenness([.. borne.Select(one => (Func<string, double?>)one.TotalOf)]))
                json[key] = Number(value);
        }
        return json;
    }

    private Summary ChildAt(string key)
    {
        if (!ReferenceEquals(key, recent.Key))
            recent = (key, children.TryGetValue(key, out var child) ? child : children[key] = new Summary());
        return recent.Node;
    }

    private double? TotalOf(string key) => children.GetValueOrDefault(key)?.total?.Value;

    private static JsonValue? Number(double value) => double.IsFinite(value) ? JsonValue.Create(Math.Round(value, 6) + 0.0) : null;
}
