using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;

namespace Microgrids.Domain.Grid;

/// <summary>The operator's network and its terms with the grid upstream.</summary>
/// <param name="Loads">The feeder's loads at the buses that belong to no microgrid.</param>
public sealed record GridSpec(
    Feeder Feeder,
    FeederLoad[] Loads,
    Profile BuyPerMwh,
    Profile SellPerMwh,
    NetworkLimits Limits,
    bool Islanded,
    LastResorts LastResorts,
    TapChanger? Oltc,
    SoftOpenPoint[] Sops)
{
    public IEnumerable<Profile> Profiles() => [BuyPerMwh, SellPerMwh, .. Loads.Select(load => load.Profile)];
}

/// <summary>What it costs to leave load unserved, and sun or wind unused.</summary>
public sealed record LastResorts(double ShedPerMwh, double CurtailPerMwh);
