using Microgrids.Domain.Forecasting;

namespace Microgrids.Domain.Assets;

/// <summary>A load that stands in the feeder's file. It draws these powers times its profile.</summary>
public sealed record FeederLoad(int Bus, double Kw, double Kvar, Profile Profile);

/// <summary>A load that the scenario adds to a microgrid.</summary>
public sealed record Load(string Id, int Bus, double PeakKw, double KvarPerKw, Profile Profile);
