using Microgrids.Host.Results;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Scenarios.Assets;

namespace Microgrids.Host.Studies;

/// <summary>How far runs lie above the least system cost that was possible, where a run of the mechanism "hindsight" shows it.</summary>
internal sealed class HindsightGap(IEnumerable<FinishedRun> runs)
{
    private readonly ILookup<string, FinishedRun> bySystem = runs.Where(run => run.Mechanism == "hindsight").ToLookup(SystemOf);

    /// <summary>The run with its distance among its figures, if it has one.</summary>
    public FinishedRun Measure(FinishedRun run)
    {
        var above = bySystem[SystemOf(run)].Where(best => HaveSameData(best, run)).Max(best => (double?)Above(best, run)) ?? double.NaN;
        return double.IsFinite(above)
            ? run with { Figures = new(run.Figures) { [FinishedRun.AboveHindsight] = above } }
            : run;
    }

    // Results that lack even a net cost leave out what was left over, and may seem to beat hindsight.
    private static double Above(FinishedRun best, FinishedRun run) =>
        double.IsNaN(run[FinishedRun.NetCost] + best[FinishedRun.NetCost]) ? double.NaN : run.RankedCost - best.RankedCost;

    private static string SystemOf(FinishedRun run) => string.Join('\n', run.Settings
        .Where(setting => AffectsHindsight(setting.Key)).Select(setting => $"{setting.Key}={setting.Value}").Order(StringComparer.Ordinal));

    /// <summary>Hindsight knows the actual values and plans once, so markets, horizons and forecasts do not affect it.</summary>
    private static bool AffectsHindsight(string key) => key.Split('.') switch
    {
        ["horizon", "real-time-step-minutes"] => true,
        ["name" or "seed" or "seeds" or "market" or "agents" or "horizon" or Details.Section, ..] => false,
        ["series", .., "forecast-error" or "forecast-file" or "forecast-column" or "forecast-correlation" or "forecast-improves"] => false,
        [LinkSettings.Key, ..] or ["microgrids", _, LinkSettings.Key or DeclarationSettings.Key, ..] => false,
        ["series", .., "bounds", _] => false,
        [InvestmentSettings.Key or InvestmentSettings.RateKey or InvestmentSettings.CurrencyKey, ..] => false,
        ["grid", "file-profiles", ..] => false,
        _ => true,
    };

    private static bool HaveSameData(FinishedRun one, FinishedRun other) =>
        one.DataDigests.All(file => other.DataDigests.GetValueOrDefault(file.Key, file.Value) == file.Value);
}
