using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;

namespace Microgrids.Domain.Summaries;

/// <summary>Tells the curtailment that limits caused from that which paid anyway.</summary>
internal static class CurtailmentCause
{
    // A market's tolerance, and a plan's mean over an interval, leave a limit that binds this much room.
    private const double NearVoltagePu = 0.002, NearShare = 0.98;

    /// <summary>
    /// All of it, where sun and wind were worth using. At lower prices, only what a limit kept from demand on the feeder.
    /// </summary>
    public static double CurtailedForLimitsKw(this RecordedStep step)
    {
        var grid = step.Record.Grid;
        var curtailPerMwh = step.Scenario.Grid.LastResorts.CurtailPerMwh;
        var forLimitsKw = 0.0;
        var atLowPricesKw = 0.0;
        foreach (var (m, delivery) in step.Record.Deliveries.Index())
        {
            if (delivery.CurtailedKw() is not (> 0 and var kw))
                continue;
            var feePerMwh = step.Scenario.Microgrids[m].Tariff is { } tariff ? step.ActualOf(m).Outlook[tariff.ExportFeePerMwh][0] : 0;
            var gainPerMwh = grid.SellPerMwh - feePerMwh + curtailPerMwh;
            if (step.InForce.Grid.Islanded || gainPerMwh > 0 || (gainPerMwh == 0 && (IsNearLimit(step) || IsHeldBack(step, m))))
                forLimitsKw += kw;
            else
                atLowPricesKw += kw;
        }
        var wouldReplaceImport = atLowPricesKw > 0 && grid.BuyPerMwh + curtailPerMwh > 0 && IsNearLimit(step);
        return forLimitsKw + (wouldReplaceImport ? Math.Clamp(grid.Network.ImportKw, 0, atLowPricesKw) : 0);
    }

    // By the limit on its exports, or by its inverters' curves.
    private static bool IsHeldBack(RecordedStep step, int microgrid) =>
        step.Scenario.Microgrids[microgrid].HasCurves()
        || -step.Record.Deliveries[microgrid].Meter.ImportKw + PowerFlow.ToleranceKw
            >= 1e3 * MeterLimits.Of(step.ActualOf(microgrid))?.ExportMw[0];

    private static bool IsNearLimit(RecordedStep step)
    {
        static bool IsHigh(NetworkReading? network, NetworkLimits? limits) =>
            network?.MaxPu() > limits?.MaxVoltagePu - NearVoltagePu;

        return IsHigh(step.Record.Grid.Network, step.InForce.Grid.Limits)
            || step.InForce.Microgrids.Zip(step.Record.Deliveries, (spec, delivery) =>
                IsHigh(delivery.Own, spec.Own?.Limits) || -delivery.Meter.ImportKw >= NearShare * spec.MaxExchangeKw).Contains(true)
            || step.Flows().Any(line => line.Flow.Loading > NearShare);
    }
}
