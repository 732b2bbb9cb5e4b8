using System.Text.Json.Nodes;
using Microgrids.Domain.Figures;
using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Results;

/// <summary>How much of a network the result tables list. The journal and the summary never depend on it.</summary>
internal enum Detail
{
    Full,

    /// <summary>Only the buses with a load or an asset, and each step's most loaded lines.</summary>
    Meters,

    /// <summary>No table by bus, line or asset, and of those by microgrid only the monthly bills.</summary>
    Totals,
}

/// <summary>The key results.detail. No party's choice depends on it, so only a scenario's JSON holds it.</summary>
internal static class Details
{
    public const string Section = "results", Key = "detail", Path = $"{Section}.{Key}";
    public const int MeteredLines = 10;
    private static readonly string[] FineColumns = ["bus", "from", "asset", "generator", "microgrid", "payer"];

    public static string[] Names { get; } = [.. Enum.GetValues<Detail>().Select(Setting.NameOf)];

    /// <summary>Earlier versions had no such key, and wrote everything.</summary>
    public static Detail Named(string? name) => Enum.TryParse<Detail>(name, ignoreCase: true, out var detail) ? detail : Detail.Full;

    public static Detail In(string scenarioJson) => Named(JsonNode.Parse(scenarioJson)![Section]?[Key]?.ToString());

    public static string SetIn(this Detail detail, string scenarioJson)
    {
        var scenario = JsonNode.Parse(scenarioJson)!;
        scenario[Section] = new JsonObject { [Key] = Setting.NameOf(detail) };
        return scenario.ToJsonFile();
    }

    public static bool Includes(this Detail detail, Table table) =>
        detail != Detail.Totals || table == MonthlyBills.Table || !table.Columns.Intersect(FineColumns).Any();

    /// <summary>What a page cannot show of such a run, as a sentence without its full stop. Null where that is nothing.</summary>
    public static string? Omission(this Detail detail) => detail switch
    {
        Detail.Meters => $"{Path} is meters, so only buses with a load or an asset and each step's {MeteredLines} fullest lines are shown",
        Detail.Totals => $"{Path} is totals, so no chart goes by bus, line, asset or microgrid",
        _ => null,
    };
}
