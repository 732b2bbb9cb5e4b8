using Microgrids.Actors.Journal;
using Microgrids.Domain.Records;
using Microgrids.Host.Results;
using Microgrids.Host.Studies;

namespace Microgrids.Host.Report;

/// <summary>A run's report.html: its result files, read back and drawn.</summary>
internal static class RunReport
{
    public const string FileName = "report.html";
    public const string HowToSeeAll = "To see the rest, run: microgrids export DIR --out NEW --detail full";

    /// <param name="windows">Gets the dates that had warnings.</param>
    /// <returns>The tables of where the feeder is nearest to its limits, what its events cost, and what members save.</returns>
    public static TableBlock[] Write(FinishedRun run, Inputs inputs, Func<IEnumerable<string>, WindowPicker> windows)
    {
        var scenario = inputs.Latest.Scenario;
        var steps = TimeAxis.Of(run);
        var feeder = new FeederSection(run.Folder, inputs, steps);
        var warnings = new WarningDigest(run.Folder);
        var picking = Task.Run(() => windows(warnings.Dates));
        var adding = Task.Run(() => run.Detail.Includes(Tables.Ledger) ? new Ledger(run.Folder, steps) : null);
        var axis = steps.Fitting(10 + (7 * scenario.Microgrids.Length) + (4 * scenario.Grid.Sops.Length));
        var charts = ChartPlans.Draw(run.Folder, axis, ChartPlans.All, feeder.Data);
        var ledger = adding.GetAwaiter().GetResult();
        IEnumerable<Block> Drawn(params ChartPlan[] plans) =>
            plans.Select(plan => charts[plan].WithoutIdleLines()).Where(chart => !chart.IsBlank());

        var feederBlocks = ledger is null ? [] : feeder.Blocks(ledger, charts[ChartPlans.VoltageRange]);
        TableBlock[] events = [.. EventList.Table(scenario), .. EventLosses.Of(run)];
        var bills = BillsPage.Of(run, scenario);
        bills?.Save(scenario.Name);
        TableBlock[] billed = bills is null ? [] : [bills.Overview(BillsPage.FileName)];
        Block[] page =
        [
            Outcome(run, scenario.Timeline().Steps, warnings),
            .. run.Detail.Omission() is { } omission ? [new Notice($"{omission}.", false, [HowToSeeAll])] : Array.Empty<Block>(),
            Headlines.Tiles(run, feeder.HasLines),
            .. Section("Events", events),
            .. Section("Feeder", feederBlocks),
            .. Section("Phases", Drawn(ChartPlans.Phases)),
            .. Section("Interventions", Drawn(ChartPlans.Interventions)),
            .. Section("Prices and exchanges", Drawn(ChartPlans.Market)),
            .. Section("Assets", Drawn(ChartPlans.Assets)),
            .. Section("Losses and network devices", feeder.HasLines ? Drawn(ChartPlans.Network) : []),
            .. Section("Money", Money(run, scenario, ledger)),
            .. Section("Bills", billed),
            .. Section("Mechanism", [.. Drawn(ChartPlans.Mechanism), picking.GetAwaiter().GetResult()]),
            .. Section("Figures", [Headlines.Table(run)]),
        ];
        var swept = Sweep.CaseIn(run.Folder);
        new Page(swept is null ? scenario.Name : $"{swept}: {scenario.Name}", Subtitle(run, scenario, steps), page)
        {
            Microgrids = run.Microgrids,
            Currency = run.Currency,
            Events = EventList.Spans(scenario),
            SweepLink = swept is null ? null : Sweep.LinkFrom(run.Folder),
        }.Save(run.Folder, FileName);
        return [.. feederBlocks.OfType<TableBlock>(), .. events, .. run.Members is [] ? [] : billed];
    }

    private static Block[] Section(string title, IEnumerable<Block> blocks) =>
        blocks.ToList() is [_, ..] some ? [new Heading(title), .. some] : [];

    private static string Subtitle(FinishedRun run, Scenario scenario, TimeAxis steps)
    {
        var period = scenario.Period;
        return $"{run.Mechanism}, {run.Settings.GetValueOrDefault("horizon.mode")}; "
            + $"{period.Days} {(period.Days == 1 ? "day" : "days")} from {period.Start} ({period.Zone}) "
            + $"in steps of {steps.StepMinutes} minutes";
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

    /// <summary>The accounts are by owner, so microgrids that have one also get their own bills.</summary>
    private static IEnumerable<Block> Money(FinishedRun run, Scenario scenario, Ledger? ledger) =>
    [
        .. ledger?.WhoPaidWhom(scenario.Microgrids.Length) ?? [],
        new TableBlock("Accounts", AccountsTable.Of(run), IsNarrow: true),
        .. run.HasOwners && ledger is not null
            ? [ledger.Bills(scenario.Microgrids.InNaturalOrder(spec => spec.Id).Select(spec => (spec.Id, spec.Owner ?? "")))]
            : Array.Empty<Block>(),
    ];
}
