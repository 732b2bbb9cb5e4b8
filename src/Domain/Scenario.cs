using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Time;

namespace Microgrids.Domain;

/// <summary>All that decides a run. Series, microgrids and every collection of assets are in the ordinal order of their ids.</summary>
public sealed record Scenario(
    string Name,
    long Seed,
    Period Period,
    Horizon Horizon,
    Series[] Series,
    GridSpec Grid,
    MicrogridSpec[] Microgrids,
    Mechanism Mechanism)
{
    public Timeline Timeline() => new(Period, Horizon.RealTimeStepMinutes);

    public bool HasBounds() => Series.Any(series => series.BoundUp + series.BoundDown > 0
        && Microgrids.SelectMany(spec => spec.Profiles()).Concat(Grid.Profiles()).Any(profile => profile.Series == series.Name));
}
