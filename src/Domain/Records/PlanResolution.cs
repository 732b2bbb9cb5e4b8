using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Records;

/// <summary>Whether a scenario's pre-schedules must go by the step, because means over a pre-step would hide what matters.</summary>
public static class PlanResolution
{
    public static bool NeedsSteps(Scenario scenario) => scenario.Horizon.PreStepMinutes > scenario.Horizon.RealTimeStepMinutes
        && (Array.Exists(scenario.Microgrids, spec => HidesPeaks(scenario, spec)) || HidesRushes(scenario));

    // A peak that the meter sees, and that something could have shaved.
    private static bool HidesPeaks(Scenario scenario, MicrogridSpec spec) => spec.Tariff is { PeakPerKw: > 0 } tariff
        && (tariff.PeakMinutes ?? scenario.Horizon.RealTimeStepMinutes) % scenario.Horizon.PreStepMinutes != 0
        && spec.Assets.Any(asset => asset is not (Shedding or Renewable))
        && (spec.Each<Charger>().Any() || spec.Profiles().Any(profile => VariesWithinPreSteps(scenario, profile)));

    // Real-time windows would crowd a pre-step's charging into its cheapest step, where the network may have no room for it.
    private static bool HidesRushes(Scenario scenario) =>
        scenario.Horizon.Mode == HorizonMode.TwoTimescale && scenario.Grid.Limits != NetworkLimits.None
        && Array.Exists(scenario.Microgrids, spec => spec.Each<Charger>().Any())
        && VariesWithinPreSteps(scenario, scenario.Grid.BuyPerMwh);

    private static bool VariesWithinPreSteps(Scenario scenario, Profile profile) =>
        Array.Find(scenario.Series, series => series.Name == profile.Series) is { } named
        && named.Actual.Chunk(scenario.Horizon.PreStepMinutes / scenario.Horizon.RealTimeStepMinutes)
            .Any(values => values.Max() - values.Min() > 1e-9 * Math.Abs(values[0]));
}
