using System.Globalization;
using System.Text.Json;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Decisions;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Time;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Results;

/// <summary>A finished run, as read from its result files. Keys are dotted paths, as in parties.operator.profit.</summary>
/// <param name="Figures">The numbers of summary.json.</param>
/// <param name="Settings">The values of scenario.json.</param>
/// <param name="Parties">The grid, the operator, and the others in natural order.</param>
internal sealed record FinishedRun(
    string Folder, OrderedDictionary<string, double> Figures, OrderedDictionary<string, string> Settings, string[] Parties)
{
    /// <summary>Sums that studies need, besides the summary's own figures.</summary>
    public const string MicrogridsCost = "microgrids_cost", UnclearedWindows = "uncleared_windows",
        DayAheadObjective = "day_ahead_objective";

    public const string NetCost = "net_cost", SystemCost = "system_cost";

    /// <summary>What the members of a community save against their bills alone.</summary>
    public const string MembersSaving = "members_saving";

    /// <summary>A figure that a run has only beside a run of hindsight.</summary>
    public const string AboveHindsight = "above_hindsight";

    /// <summary>Figures that a run has only beside its study's baseline.</summary>
    public const string Saving = "saving", SavingPerYear = "saving_per_year", MicrogridsSaving = "microgrids_saving",
        WorseOff = "worse_off";

    /// <summary>Figures of a run with investments. The last two need a baseline.</summary>
    public const string Annuity = "annuity", Npv = "npv", PaybackYears = "payback_years";

    public Investment[] Investments { get; private init; } = [];

    /// <summary>Null unless it is joined from the runs of some periods.</summary>
    public Year? Year { get; init; }

    /// <summary>The runs of <see cref="Year"/>, each scaled to 365 days.</summary>
    public FinishedRun[] Periods { get; init; } = [];

    public int Days => int.Parse(Settings["time.days"], CultureInfo.InvariantCulture);

    /// <summary>Null where the scenario has neither a rate nor investments.</summary>
    public double? DiscountRate =>
        Settings.GetValueOrDefault(InvestmentSettings.RateKey) is { } rate ? double.Parse(rate, CultureInfo.InvariantCulture) : null;

    public string? Currency => Settings.GetValueOrDefault(InvestmentSettings.CurrencyKey);

    /// <summary>A checksum for each data file's name, where they have been read from the journal.</summary>
    public Dictionary<string, string> DataDigests { get; init; } = [];

    /// <summary>Their ids, in natural order.</summary>
    public string[] Microgrids { get; private init; } = [];

    /// <summary>Those that are members of a community. Empty under any other mechanism.</summary>
    public string[] Members => Array.FindAll(Microgrids, id => Figures.ContainsKey($"members.{id}.saving"));

    /// <summary>The parties that stand for the microgrids: each one's owner, or else itself.</summary>
    public IEnumerable<string> Owners => Parties.Except([Payment.Grid, Payment.Operator]);

    public bool HasOwners => Owners.Count() != Microgrids.Length || Microgrids.Except(Parties).Any();

    /// <summary>Results of earlier versions have only the owner's cost for a microgrid that has one.</summary>
    public bool KnowsEachMicrogridsCost => Array.TrueForAll(Microgrids, id => double.IsFinite(CostOfMicrogrid(id)));

    public string? Mechanism => Settings.GetValueOrDefault("market.mechanism");

    public Detail Detail => Details.Named(Settings.GetValueOrDefault(Details.Path));

    public bool IsIslanded => bool.TryParse(Settings.GetValueOrDefault("grid.islanded"), out var islanded) && islanded;

    /// <summary>The net cost. Results of earlier versions have only the cost of supply.</summary>
    public double BorneCost => Figures.GetValueOrDefault(NetCost, this["supply_cost"]);

    /// <summary>The system cost, or what results of earlier versions have nearest to it.</summary>
    public double RankedCost => Figures.GetValueOrDefault(SystemCost, BorneCost);

    public static FinishedRun Read(string folder)
    {
        if (!Directory.Exists(folder))
            throw new InputException($"there is no folder {folder}");
        if (File.Exists(Path.Combine(folder, ResultFiles.SummaryName)))
            return Of(folder, Json(folder, ResultFiles.SummaryName));
        if (File.Exists(Path.Combine(folder, Studies.Sweep.CommandName)))
            throw new InputException($"{folder} is no run's folder, but a sweep's; its runs are {Shell.Quoted(folder)}/runs/*");
        throw new InputException(File.Exists(Path.Combine(folder, Runs.RunFolder.JournalName))
            ? $"the run in {folder} is not finished; continue it with: {Shell.Command("resume", folder)}"
            : $"{folder} is no run's folder: it has no {ResultFiles.SummaryName}");
    }

    public static FinishedRun Of(string folder, JsonElement summary)
    {
        if (!summary.TryGetProperty("parties", out var parties) || parties.ValueKind != JsonValueKind.Object)
            throw new InputException($"{Path.Combine(folder, ResultFiles.SummaryName)}: holds no results of a step");
        var names = parties.EnumerateObject().Select(party => party.Name).InNaturalOrder();
        var scenario = Json(folder, ResultFiles.ScenarioName);
        var run = new FinishedRun(folder, [], [], [.. names.OrderBy(party => party is not (Payment.Grid or Payment.Operator))])
        {
            Investments = InvestmentSettings.In(scenario),
            Microgrids = scenario.TryGetProperty("microgrids", out var listed) && listed.ValueKind == JsonValueKind.Object
                ? [.. listed.EnumerateObject().Select(one => one.Name).InNaturalOrder()]
                : [],
        };
        Flatten(summary, "", (key, value) => run.Figures[key] = value.ValueKind == JsonValueKind.Number ? value.GetDouble() : double.NaN);
        Flatten(scenario, "", (key, value) => run.Settings[key] = Written(value));
        if (run.DiscountRate is { } rate)
            run.Figures[Annuity] = run.Investments.Sum(investment => investment.AnnuityAt(rate));
        run.Figures[MicrogridsCost] = run["supply_cost"] - run[$"parties.{Payment.Operator}.cost"];
        run.Figures[UnclearedWindows] = Enum.GetValues<WindowStatus>().Skip(1).Sum(status => run[$"windows.{status.Word()}"]);
        var plansOverlap =
            run.Settings.Keys.Any(key => key == "horizon.look-ahead-hours" || key.StartsWith("events.", StringComparison.Ordinal));
        if (run.Settings.GetValueOrDefault("horizon.mode") == "day-ahead" && !plansOverlap)
            run.Figures[DayAheadObjective] = SumOfObjectives(folder);
        return run;
    }

    /// <summary>NaN where the summary has no such figure.</summary>
    public double this[string key] => Figures.GetValueOrDefault(key, double.NaN);

    /// <summary>An amount of the whole run, scaled to a year.</summary>
    public double PerYear(double amount) => amount * Year.Length / Days;

    /// <summary>Its payments and own costs, less what it received. NaN where the run has no such party.</summary>
    public double CostOf(string party) => this[$"parties.{party}.cost"];

    /// <summary>NaN where the run has no such microgrid, or has only its owner's cost.</summary>
    public double CostOfMicrogrid(string id) => Figures.GetValueOrDefault($"microgrids.{id}.cost", CostOf(id));

    /// <summary>Only day-ahead windows that end at midnight do not overlap. NaN where one has no objective.</summary>
    private static double SumOfObjectives(string folder)
    {
        using var rows = new CsvRows(folder, Tables.Windows.Name);
        var stage = rows.Column("stage");
        var objective = rows.Column("objective");
        var sum = 0.0;
        while (rows.Next())
            sum += rows.Text(stage) == Stage.Pre.Word() ? rows.Number(objective) : 0;
        return sum;
    }

    private static string Written(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.Array => $"[{string.Join(", ", value.EnumerateArray().Select(Written))}]",
        JsonValueKind.Object => $"{{ {string.Join(", ", value.EnumerateObject().Select(key => $"{key.Name} = {Written(key.Value)}"))} }}",
        _ => value.ToString(),
    };

    private static void Flatten(JsonElement parent, string prefix, Action<string, JsonElement> keep)
    {
        foreach (var child in parent.EnumerateObject())
        {
            if (child.Value.ValueKind == JsonValueKind.Object)
                Flatten(child.Value, $"{prefix}{child.Name}.", keep);
            else
                keep(prefix + child.Name, child.Value);
        }
    }

    private static JsonElement Json(string folder, string name)
    {
        var path = Path.Combine(folder, name);
        try
        {
            var json = JsonElement.Parse(File.ReadAllText(path));
            return json.ValueKind == JsonValueKind.Object ? json : throw new JsonException("it is no object");
        }
        catch (Exception damage) when (damage is JsonException or FileNotFoundException)
        {
            throw new InputException($"{path}: cannot be read: {damage.Message}");
        }
    }
}
