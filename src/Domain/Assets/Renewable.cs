using Microgrids.Domain.Forecasting;

namespace Microgrids.Domain.Assets;

/// <summary>A solar or wind plant. Equation (9): it injects <paramref name="KvarPerKw"/> with every kW.</summary>
/// <param name="InverterKva">Equation (10): the limit on its apparent power, where it has one.</param>
public sealed record Renewable(string Id, AssetKind Kind, int Bus, double RatingKw, Profile Profile, double KvarPerKw, double? InverterKva)
{
    /// <summary>A profile below zero, as a meter shows at night, yields nothing.</summary>
    public double AvailableKw(double profile) =>
        Math.Min(RatingKw * Math.Max(0, profile), InverterKva / double.Hypot(1, KvarPerKw) ?? double.PositiveInfinity);
}
