using Microgrids.Domain.Statistics;
using Microgrids.Host.Importers;
using Microgrids.Host.Report;
using Microgrids.Host.Results;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Studies;

/// <summary>A sweep's runs as tables and a page, with each figure's mean and interval over the seeds.</summary>
internal sealed class SweepResults
{
    public const string PageName = "sweep.html";
    private static readonly string[] UsualFigures =
        ["supply_cost", "line_loss_kwh", "voltage_deviation_pu2h", "voltage_violation_steps", "curtailed_kwh", "rounds"];

    /// <summary>These join the usual ones where they are not zero throughout.</summary>
    private static readonly string[] StressFigures = ["overload_steps", "max_loading_percent", "redispatch_kwh", "shed_kwh"];

    private static readonly string[] SavingFigures = [FinishedRun.Saving, FinishedRun.WorseOff];

    private readonly Study study;
    private readonly SweptRun[] runs;
    private readonly ILookup<StudyCase, FinishedRun> finished;
    private readonly string[] keys;

    public SweepResults(Study study, SweptRun[] swept)
    {
        this.study = study;
        var hindsight = new HindsightGap(swept.Select(run => run.Results).OfType<FinishedRun>());
        runs = Array.ConvertAll(swept, run => run.Results is null ? run : run with { Results = hindsight.Measure(run.Results) });
        if (study.Baseline is { } baseline)
            runs = WithSavings(runs, baseline);
        finished = runs.Where(run => run.Results is not null).ToLookup(run => run.Case, run => run.Results!);
        keys = [.. runs.SelectMany(run => run.Results?.Figures.Keys.AsEnumerable() ?? []).Distinct()];
        Ranking = new Ranking([.. study.Cases.Select(one => new Ranking.Entry(one.Name, [.. finished[one]]))]);
    }

    public Ranking Ranking { get; }

    public IEnumerable<string> Failures => runs.Where(run => run.Failure is not null).Select(run => $"{run.Label} failed: {run.Failure}");

    public IEnumerable<string> Warnings =>
    [
        .. study.Figures.Except(keys).Where(_ => keys.Length > 0)
            .Select(key => $"study.figures: no run's summary has {Wording.Quote(key)}{Wording.Suggestion(key, keys)}"),
        .. study.Cases.Where(one => finished[one].Any(run => run[FinishedRun.UnclearedWindows] > 0)).Select(one =>
            $"{one.Name}: windows not cleared: {finished[one].Sum(run => run[FinishedRun.UnclearedWindows])}; see its warnings.csv"),
    ];

    public string Caption => (study.Seeds.Length > 1 ? "Means over the seeds, ± their 95% intervals" : "One run of each")
        + (study.Baseline is null ? "" : $"; savings are against {study.Baseline}");

    private IEnumerable<string> DefaultFigures =>
        [.. study.Baseline is null ? [] : SavingFigures, .. UsualFigures, .. StressFigures.Where(Occurs)];

    private Headline[] Shown => [.. (study.Figures is [] ? DefaultFigures : study.Figures).Select(Headlines.For)];

    private string[][] Table() =>
    [
        [.. study.ShortColumns, "runs", .. Shown.Select(figure => figure.Label)],
        .. study.Cases.Select(one =>
            (string[])[.. one.Cells, Count(one), .. Shown.Select(figure => figure.Show(MeanOf(one, figure.Key)))]),
    ];

    public IEnumerable<string> Lines() =>
    [
        .. Ranking.Lines(),
        .. TextTable.Fitted(Table(), Math.Max(1, study.Columns.Length)),
        .. HostingCapacity.Of(study, finished)?.Lines().Prepend("") ?? [],
    ];

    public void Save(string folder)
    {
        CsvFile.Save(folder, "runs.csv", runs
            .Select(run => (object?[])[.. run.Case.Cells, run.Results?.Settings["seed"] ?? run.Seed, run.Folder.Replace('\\', '/'),
                run.Failure, .. keys.Select(key => (object?)run.Results?[key]), run.Results is null ? "" : Ranking.MarksOf(run.Results)])
            .Prepend([.. study.Columns, "seed", "folder", "failure", .. keys, "marks"]));
        CsvFile.Save(folder, "sweep.csv", study.Cases.SelectMany(Means)
            .Prepend([.. study.Columns, "figure", "runs", "mean", "low", "high", "rank", "marks"]));
        string[] troubles = [.. Failures, .. Warnings];
        Block[] blocks =
        [
            new Notice($"{runs.Count(run => run.Results is not null)} of {runs.Length} runs finished.", troubles.Length > 0, troubles),
            .. new[] { HostingCapacity.Of(study, finished) }.OfType<Block>(),
            .. Ranking.Blocks(),
            new TableBlock(Caption, Table()),
            .. Shown.Prepend(Headlines.NetCost).Union(Headlines.All.Where(Varies))
                .Select(figure => SweepCharts.Of(study, figure, one => MeanOf(one, figure.Key))),
        ];
        new Page(study.Name, $"A sweep of {Path.GetFileName(study.Path)}", blocks).Save(folder, PageName);
    }

    /// <summary>Each run is set against the baseline's run with the same varied values and the same seed.</summary>
    private static SweptRun[] WithSavings(SweptRun[] runs, string baseline)
    {
        static (string, string?) Setting(SweptRun run) => (string.Join('\n', run.Case.Overrides), run.Seed);
        var baselines = runs.Where(run => run.Case.Cells[0] == baseline).ToDictionary(Setting, run => run.Results);
        return Array.ConvertAll(runs, run => run.Results is not null && baselines[Setting(run)] is { } against
            ? run with { Results = Savings.Measure(run.Results, against) }
            : run);
    }

    private IEnumerable<object?[]> Means(StudyCase one, int place)
    {
        var rank = Ranking.RankOf(place);
        var marks = Ranking.MarksOf([.. finished[one]]);
        foreach (var key in keys)
        {
            if (MeanOf(one, key) is { Count: > 0 } of)
                yield return [.. one.Cells, key, of.Count, of.Mean, of.Mean - of.Margin, of.Mean + of.Margin, rank, marks];
        }
    }

    private string Count(StudyCase one) =>
        finished[one].Count() is var count && count == study.Seeds.Length ? $"{count}" : $"{count} of {study.Seeds.Length}";

    private SampleMean MeanOf(StudyCase one, string key) =>
        SampleMean.Of([.. finished[one].Select(run => run[key]).Where(double.IsFinite)]);

    private bool Varies(Headline figure) => finished.SelectMany(same => same).DistinctBy(run => run[figure.Key]).Skip(1).Any();

    private bool Occurs(string key) => finished.SelectMany(same => same).Any(run => run[key] > 0);
}
