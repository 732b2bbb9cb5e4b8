using Microgrids.Domain.Grid;

namespace Microgrids.Domain.Markets.LeastCost.Feeders;

/// <summary>A feeder with all that hangs from it in one window.</summary>
/// <param name="Ports">For each port, where on the feeder one unit of its power is drawn.</param>
/// <param name="FixedKw">The demand that nothing controls.</param>
/// <param name="SourcePu">The voltage at the sources at tap 0; null for those of the feeder's file.</param>
internal sealed record Wiring(Feeder Feeder, NetworkLimits Limits, Spread[] Ports, Spread FixedKw, double? SourcePu, double TapStepPu)
{
    /// <summary>A port that draws reactive power alone.</summary>
    public static Spread ReactiveAt(int bus, int intervals) => new([new Pattern([bus], [0], [1], [.. Enumerable.Repeat(1.0, intervals)])]);
}
