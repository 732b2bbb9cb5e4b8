using Microgrids.Domain.Forecasting;

namespace Microgrids.Domain.Assets;

/// <summary>A load that the scenario adds to a microgrid.</summary>
/// <param name="ExtraShedPerMwh">How much more it costs to shed than an ordinary load.</param>
public sealed record Load(string Id, int Bus, double PeakKw, double KvarPerKw, Profile Profile, double ExtraShedPerMwh = 0) : IDeclarable
{
    public AssetKind Kind => AssetKind.Load;

    public DeclarableKey[] DeclarableKeys() =>
        [DeclarableKey.Of<Load>("peak-kw", load => load.PeakKw, (load, kw) => load with { PeakKw = kw })];
}
