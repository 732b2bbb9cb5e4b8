using Microgrids.Domain.Statistics;
using Microgrids.Host.Importers;
using Microgrids.Host.Report;
using Microgrids.Host.Results;

namespace Microgrids.Host.Studies;

/// <summary>A sweep's runs as tables and a page, with each figure's mean and interval over the seeds.</summary>
internal sealed class SweepResults(Study study, SweptRun[] runs)
{
    public const string PageName = "sweep.html";
    private static readonly string[] UsualFigures =
        ["supply_cost", "line_loss_kwh", "voltage_deviation_pu2h", "voltage_violation_steps", "curtailed_kwh", "rounds"];

    private readonly ILookup<StudyCase, FinishedRun> finished =
        runs.Where(run => run.Results is not null).ToLookup(run => run.Case, run => run.Results!);

    private readonly string[] keys = [.. runs.SelectMany(run => run.Results?.Figures.Keys.AsEnumerable() ?? []).Distinct()];

    public IEnumerable<string> Failures => runs.Where(run => run.Failure is not null).Select(run => $"{run.Label} failed: {run.Failure}");

    public IEnumerable<string> Warnings =>
    [
        .. study.Figures.Except(keys).Where(_ => keys.Length > 0)
            .Select(key => $"study.figures: no run's summary has {Wording.Quote(key)}{Wording.Suggestion(key, keys)}"),
        .. study.Cases.Where(one => finished[one].Any(run => run[FinishedRun.UnclearedWindows] > 0)).Select(one =>
            $"{NameOf(one)}: windows not cleared: {finished[one].Sum(run => run[FinishedRun.UnclearedWindows])}; see its warnings.csv"),
    ];

    public string Caption => study.Seeds.Length > 1 ? "Means over the seeds, ± their 95% intervals" : "One run of each";

    private Headline[] Shown => [.. (study.Figures is [] ? UsualFigures : study.Figures).Select(Headlines.For)];

    public string[][] Table() =>
    [
        [.. study.Columns, "runs", .. Shown.Select(figure => figure.Label)],
        .. study.Cases.Select(one =>
            (string[])[.. one.Cells, Count(one), .. Shown.Select(figure => Cell(figure, MeanOf(one, figure.Key)))]),
    ];

    public void Save(string folder)
    {
        CsvFile.Save(folder, "runs.csv", runs
            .Select(run => (object?[])[.. run.Case.Cells, run.Results?.Settings["seed"] ?? run.Seed, run.Folder.Replace('\\', '/'),
                run.Failure, .. keys.Select(key => (object?)run.Results?[key])])
            .Prepend([.. study.Columns, "seed", "folder", "failure", .. keys]));
        CsvFile.Save(folder, "sweep.csv", study.Cases
            .SelectMany(one => keys.Select(key => (one.Cells, Key: key, Of: MeanOf(one, key)))).Where(row => row.Of.Count > 0)
            .Select(row =>
                (object?[])[.. row.Cells, row.Key, row.Of.Count, row.Of.Mean, row.Of.Mean - row.Of.Margin, row.Of.Mean + row.Of.Margin])
            .Prepend([.. study.Columns, "figure", "runs", "mean", "low", "high"]));
        string[] troubles = [.. Failures, .. Warnings];
        Block[] blocks =
        [
            new Notice($"{runs.Count(run => run.Results is not null)} of {runs.Length} runs finished.", troubles.Length > 0, troubles),
            new Sheet(Caption, Table()),
            .. Shown.Union(Headlines.All.Where(Varies)).Select(Chart),
        ];
        new Page(study.Name, $"A sweep of {Path.GetFileName(study.Path)}", blocks).Save(folder, PageName);
    }

    private static string NameOf(StudyCase one) => one.Label is "" ? "all seeds" : one.Label;

    private static string Cell(Headline figure, SampleMean of)
    {
        var fine = figure with { Decimals = Math.Max(figure.Decimals, double.IsInteger(of.Mean) ? 0 : 1) };
        return fine.Show(of.Margin) is var margin && margin.Trim('0', '.') is "" ? fine.Show(of.Mean) : $"{fine.Show(of.Mean)} ± {margin}";
    }

    private string Count(StudyCase one) =>
        finished[one].Count() is var count && count == study.Seeds.Length ? $"{count}" : $"{count} of {study.Seeds.Length}";

    private SampleMean MeanOf(StudyCase one, string key) =>
        SampleMean.Of([.. finished[one].Select(run => run[key]).Where(double.IsFinite)]);

    private bool Varies(Headline figure) => finished.SelectMany(same => same).DistinctBy(run => run[figure.Key]).Skip(1).Any();

    private BarChart Chart(Headline figure)
    {
        var means = Array.ConvertAll(study.Cases, one => MeanOf(one, figure.Key));
        return new BarChart(figure.Title, figure.AxisTitle, [.. study.Cases.Select(NameOf)], [
            new Bars(figure.Name, [.. means.Select(of => of.Mean)], [.. means.Select(of => of.Margin)])]);
    }
}
