using Microgrids.Domain;
using Microgrids.Domain.Settlement;
using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>A run's report.html: its result files, read back and drawn.</summary>
internal static class RunReport
{
    public const string FileName = "report.html";

    /// <summary>The payments of more microgrids than this are drawn as their sum.</summary>
    private const int MaxPayersDrawn = 12;

    /// <param name="windows">Gets the dates that had warnings.</param>
    /// <returns>The tables that say where the feeder is nearest to its limits, and what its events cost.</returns>
    public static TableBlock[] Write(FinishedRun run, Scenario scenario, Func<IEnumerable<string>, WindowPicker> windows)
    {
        var steps = TimeAxis.Of(run);
        var map = FeederMaps.Of(scenario);
        var warnings = new WarningDigest(run.Folder);
        var axis = steps.Fitting(10 + (7 * scenario.Microgrids.Length) + (4 * map.Sops.Length));
        var axisByBus = steps.Fitting(map.Buses.Length);
        var limits = scenario.Grid.Limits;
        var period = scenario.Period;
        var findBottlenecks = Task.Run(() => new Bottlenecks(run.Folder, limits, steps.StepMinutes));
        var voltages = new ChartData(axisByBus, Tables.Buses.Name, "v_pu", Aggregation.FarthestFromOne, "bus");
        var loadings = new ChartData(axisByBus, Tables.Lines.Name, "loading", Aggregation.Largest, "line")
        {
            Transform = share => 100 * share,
        };
        var charts = ChartPlans.Draw(run.Folder, axis, ChartPlans.All, voltages, loadings);
        IEnumerable<Block> Drawn(params ChartPlan[] plans) =>
            plans.Select(plan => charts[plan].WithoutIdleLines()).Where(chart => !chart.IsBlank());

        var bottlenecks = findBottlenecks.GetAwaiter().GetResult();
        var hasLines = map.Buses.Length > scenario.Microgrids.Length + 1 || scenario.Grid.Feeder.Buses.Length > 1;
        TableBlock[] nearestToLimits = hasLines ? [.. bottlenecks.Rankings()] : [];
        TableBlock[] eventLosses = [.. EventsTable.Of(run)];
        IEnumerable<Block> feeder =
        [
            bottlenecks.Summary(run),
            .. nearestToLimits,
            map,
            .. Loadings([.. loadings.Lines()], bottlenecks),
            charts[ChartPlans.VoltageRange] with { Limits = [.. new[] { limits.MinVoltagePu, limits.MaxVoltagePu }.OfType<double>()] },
            HeatmapOf("Voltage by bus and time", "voltage", limits.MinVoltagePu, limits.MaxVoltagePu, [.. voltages.Lines()]),
        ];
        Block[] page =
        [
            Outcome(run, scenario.Timeline().Steps, warnings),
            Headlines.Tiles(run),
            .. Section("Feeder", hasLines ? feeder : []),
            .. Section("Interventions", [.. eventLosses, .. Drawn(ChartPlans.Interventions)]),
            .. Section("Prices and exchanges", Drawn(ChartPlans.Market)),
            .. Section("Assets", Drawn(ChartPlans.Assets)),
            .. Section("Losses and network devices", hasLines ? Drawn(ChartPlans.Network) : []),
            .. Section("Money",
                [Payments(run.Folder, scenario.Microgrids.Length), new TableBlock("Accounts", AccountsTable.Of(run), IsNarrow: true)]),
            .. Section("Mechanism", [.. Drawn(ChartPlans.Mechanism), windows(warnings.Dates)]),
        ];
        var subtitle = $"{run.Mechanism}, {run.Settings.GetValueOrDefault("horizon.mode")}; "
            + $"{period.Days} {(period.Days == 1 ? "day" : "days")} from {period.Start} ({period.Zone}) "
            + $"in steps of {steps.StepMinutes} minutes";
        new Page(scenario.Name, subtitle, page) { Microgrids = [.. scenario.Microgrids.Select(spec => spec.Id).InNaturalOrder()] }
            .Save(run.Folder, FileName);
        return [.. nearestToLimits, .. eventLosses];
    }

    private static Block[] Section(string title, IEnumerable<Block> blocks) =>
        blocks.ToList() is [_, ..] some ? [new Heading(title), .. some] : [];

    private static Block[] Loadings(ChartLine[] lines, Bottlenecks worst) => lines is [] ? [] :
    [
        new TimeChart("The most loaded lines over time", "loading (%)",
            [.. worst.LineNames.SelectMany(name => lines.Where(line => line.Name == name))])
        {
            Limits = [100],
        },
        HeatmapOf("Loading by line and time", "loading", null, 100, lines),
    ];

    private static Heatmap HeatmapOf(string title, string quantity, double? least, double? most, ChartLine[] rows) =>
        new(title, quantity, least, most, rows[0].Axis, [.. rows.Select(row => row.Name)], [.. rows.Select(row => row.Values)]);

    private static Notice Outcome(FinishedRun run, int plannedSteps, WarningDigest warnings)
    {
        var windows = run.Figures.Where(figure => figure.Key.StartsWith("windows.", StringComparison.Ordinal) && figure.Value > 0);
        var isWhole = run["steps"] == plannedSteps;
        var title = (isWhole ? "Finished" : $"Not finished: {run["steps"]:N0} of {plannedSteps:N0} steps")
            + $". Windows: {string.Join(", ", windows.Select(status => $"{status.Value:N0} {status.Key["windows.".Length..]}"))}. "
            + (warnings.Count == 0 ? "No warnings." : $"Warnings: {warnings.Count:N0}.");
        return new Notice(title, !isWhole || warnings.Count > 0, [.. warnings.Lines]);
    }

    private static BarChart Payments(string folder, int microgrids)
    {
        string Party(string id) =>
            microgrids <= MaxPayersDrawn || id is Payment.Grid or Payment.Operator ? id : $"{microgrids} microgrids";

        using var rows = new CsvRows(folder, Tables.Ledger.Name);
        var payer = rows.Column("payer");
        var payee = rows.Column("payee");
        var item = rows.Column("item");
        var amount = rows.Column("amount");
        var totals = new Dictionary<string, Dictionary<string, double>>();
        while (rows.Next())
        {
            var pair = $"{Party(rows.Text(payer))} → {Party(rows.Text(payee))}";
            var items = totals.TryGetValue(pair, out var known) ? known : totals[pair] = [];
            items[rows.Text(item)] = items.GetValueOrDefault(rows.Text(item)) + rows.Number(amount);
        }

        string[] pairs = [.. totals.Keys.OrderByDescending(pair => totals[pair].Values.Sum())];
        var groups = pairs.SelectMany(pair => totals[pair].Keys).Distinct()
            .Select(name => new Bars(name, Array.ConvertAll(pairs, pair => totals[pair].GetValueOrDefault(name)), []));
        return new BarChart("Who paid whom", "money", pairs, [.. groups], Stacked: true);
    }
}
