namespace Microgrids.Domain.Grid;

/// <summary>What a feeder's operator must keep. A limit that is null is not enforced.</summary>
/// <param name="LineMaxKw">Active power at both ends of every branch.</param>
/// <param name="LineMaxAmps">The current of every branch, at the voltage of the bus that it feeds.</param>
/// <param name="EnforceRatings">Whether the ratings in the feeder's file limit the currents too.</param>
public sealed record NetworkLimits(double? MinVoltagePu, double? MaxVoltagePu, double? LineMaxKw, double? LineMaxAmps, bool EnforceRatings)
{
    public static NetworkLimits None { get; } = new(null, null, null, null, false);

    /// <summary>Equation (12): the largest current of the branch that feeds a bus, in per unit of 1 MVA.</summary>
    public double MaxCurrentPu(Bus bus) => Math.Min(
        LineMaxAmps * Math.Sqrt(3) * bus.BaseKv / 1e3 ?? double.PositiveInfinity,
        (EnforceRatings ? bus.RatingKva / 1e3 : null) ?? double.PositiveInfinity);
}
