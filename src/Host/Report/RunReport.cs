using Microgrids.Domain;
using Microgrids.Domain.Settlement;
using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>A run's report.html: its result files, read back and drawn.</summary>
internal static class RunReport
{
    public const string FileName = "report.html";
    private const int MostPaymentsDrawn = 30;

    /// <param name="windows">Gets the dates that had warnings.</param>
    public static void Write(FinishedRun run, Scenario scenario, Func<IEnumerable<string>, WindowPicker> windows)
    {
        var (steps, map, warnings) = (TimeAxis.Of(run), FeederMaps.Of(scenario), new WarningDigest(run.Folder));
        var (axis, byBus) = (steps.Fitting(10 + (7 * scenario.Microgrids.Length) + (4 * map.Sops.Length)), steps.Fitting(map.Buses.Length));
        var voltages = new Gathering(byBus, Tables.Buses.Name, "v_pu", Blend.FarthestFromOne, "bus");
        var charts = ChartPlans.Draw(
            run.Folder, axis, [.. ChartPlans.Market, .. ChartPlans.Assets, .. ChartPlans.Network, .. ChartPlans.Mechanism], voltages);
        IEnumerable<Block> Section(string title, ChartPlan[] plans, params Block[] more) =>
            plans.Select(plan => charts[plan]).Where(chart => !chart.IsBlank()).Concat(more).ToList() is { Count: > 0 } blocks
                ? [new Heading(title), .. blocks]
                : [];

        var rows = voltages.Lines().ToList();
        var heatmap = new Heatmap("Voltage by bus and time", byBus, [.. rows.Select(row => row.Name)], [.. rows.Select(row => row.Values)]);
        var hasLines = map.Buses.Length > scenario.Microgrids.Length + 1 || scenario.Grid.Feeder.Buses.Length > 1;
        var (period, timeline) = (scenario.Period, scenario.Timeline());
        Block[] page =
        [
            Outcome(run, timeline.Steps, warnings),
            Headlines.Tiles(run),
            .. hasLines ? Section("Feeder", [], map) : [],
            .. Section("Prices and exchanges", ChartPlans.Market),
            .. Section("Assets", ChartPlans.Assets),
            .. hasLines ? Section("Network", ChartPlans.Network, heatmap) : [],
            .. Section("Money", [], Payments(run.Folder), Accounts(run)),
            .. Section("Mechanism", ChartPlans.Mechanism, windows(warnings.Dates)),
        ];
        var subtitle = $"{run.Mechanism}, {run.Settings.GetValueOrDefault("horizon.mode")}; "
            + $"{period.Days} {(period.Days == 1 ? "day" : "days")} from {period.Start} ({period.Zone}) "
            + $"in steps of {steps.StepMinutes} minutes";
        new Page(scenario.Name, subtitle, page).Save(run.Folder, FileName);
    }

    private static Notice Outcome(FinishedRun run, int plannedSteps, WarningDigest warnings)
    {
        var windows = run.Figures.Where(figure => figure.Key.StartsWith("windows.", StringComparison.Ordinal) && figure.Value > 0);
        var isWhole = run["steps"] == plannedSteps;
        var title = (isWhole ? "Finished" : $"Not finished: {run["steps"]:N0} of {plannedSteps:N0} steps")
            + $". Windows: {string.Join(", ", windows.Select(status => $"{status.Value:N0} {status.Key["windows.".Length..]}"))}. "
            + (warnings.Count == 0 ? "No warnings." : $"Warnings: {warnings.Count:N0}.");
        return new Notice(title, !isWhole || warnings.Count > 0, [.. warnings.Lines]);
    }

    private static BarChart Payments(string folder)
    {
        using var rows = new CsvRows(folder, Tables.Ledger.Name);
        var (payer, payee, item, amount) = (rows.Column("payer"), rows.Column("payee"), rows.Column("item"), rows.Column("amount"));
        var totals = new Dictionary<string, Dictionary<string, double>>();
        while (rows.Next())
        {
            var pair = $"{rows.Text(payer)} → {rows.Text(payee)}";
            var items = totals.TryGetValue(pair, out var known) ? known : totals[pair] = [];
            items[rows.Text(item)] = items.GetValueOrDefault(rows.Text(item)) + rows.Number(amount);
        }

        string[] pairs = [.. totals.Keys.OrderByDescending(pair => totals[pair].Values.Sum()).Take(MostPaymentsDrawn)];
        var groups = pairs.SelectMany(pair => totals[pair].Keys).Distinct()
            .Select(name => new Bars(name, Array.ConvertAll(pairs, pair => totals[pair].GetValueOrDefault(name)), []));
        var title = "Who paid whom" + (totals.Count > pairs.Length ? $" (the largest {pairs.Length} of {totals.Count})" : "");
        return new BarChart(title, "money", pairs, [.. groups], Stacked: true);
    }

    private static Sheet Accounts(FinishedRun run)
    {
        string[] Row(string party)
        {
            double Of(string key) => run[$"parties.{party}.{key}"];
            double[] amounts = [Of("paid"), Of("received"), Of("cost") + Of("received") - Of("paid"), Of("profit")];
            return [party == Payment.Grid ? "grid (upstream)" : party, .. amounts.Select(amount => $"{Math.Round(amount, 2) + 0.0:N2}")];
        }

        return new Sheet("Accounts", [["party", "paid", "received", "own costs", "profit"], .. run.Parties.Select(Row)]);
    }
}
