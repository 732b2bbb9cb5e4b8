using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>The first round: what would a microgrid draw at these prices?</summary>
/// <param name="ShedsByBus">Whether an area is to bid the shedding of each bus by itself.</param>
/// <param name="IsScarce">See <see cref="Scarcity"/>.</param>
[Variant(12)]
public sealed record Opening(double[] PricePerMwh, bool ShedsByBus = false, bool IsScarce = false) : Announcement
{
    public override string Describe() =>
        $"opening prices of {PortTracks.Span([new Trajectory(PricePerMwh)])} per MWh{(ShedsByBus ? ", with shedding bid by bus" : "")}";
}

/// <summary>
/// What the last clearing gave a microgrid, by port and interval. It may answer with another power, at the price and at half the
/// stiffness times the square of the difference; so there is an answer to an allocation that it cannot meet.
/// </summary>
[Variant(13)]
public sealed record Allocation(Trajectory[] Mw, Trajectory[] PricePerMwh, Trajectory[] StiffnessPerMw2h)
    : Announcement, IRevisable<Announcement>
{
    public Trajectory[][] Tables() => [Mw, PricePerMwh, StiffnessPerMw2h];

    public Announcement With(Trajectory[][] tables) => new Allocation(tables[0], tables[1], tables[2]);

    /// <summary>What one more MWh costs a microgrid that draws so much.</summary>
    public double MarginalPerMwh(int port, int t, double mw) => PricePerMwh[port][t] + (StiffnessPerMw2h[port][t] * (mw - Mw[port][t]));

    public override bool TakesBidOn(Announcement earlier) => earlier is Opening or Allocation;

    public override string Describe() => $"draw {PortTracks.Span(Mw, 1e3)} kW at {PortTracks.Span(PricePerMwh)} per MWh";
}

/// <summary>Equation (14): a microgrid's bid, by port and interval. Only the auction's has prices and slopes.</summary>
/// <param name="Mw">What it would draw.</param>
/// <param name="PricePerMwh">What one more MWh is worth to it there.</param>
/// <param name="SlopePerMw2h">How fast that falls as it draws more: infinite at a kink, and zero where other intervals decide.</param>
/// <param name="LeastMw">With <paramref name="MostMw"/>, the range that it can meet.</param>
/// <param name="Cost">Its own cost over the window, at these powers.</param>
/// <param name="Ports">In an area's first bid, where on the grid's feeder each of its ports lies. Else empty.</param>
/// <param name="LeastSizeMw">In its first bid, a tenth of what it could draw or give, as it may happen to bid for nothing.</param>
[Variant(13)]
public sealed record Offer(
    Trajectory[] Mw,
    Trajectory[] PricePerMwh,
    Trajectory[] SlopePerMw2h,
    Trajectory[] LeastMw,
    Trajectory[] MostMw,
    double Cost,
    BusPowers[] Ports,
    double LeastSizeMw = 0) : Bid, IRevisable<Bid>
{
    public Trajectory[][] Tables() => [Mw, PricePerMwh, SlopePerMw2h, LeastMw, MostMw];

    public Bid With(Trajectory[][] tables) => new Offer(tables[0], tables[1], tables[2], tables[3], tables[4], Cost, Ports, LeastSizeMw);

    /// <summary>The scale of the microgrid's powers: the most that each port draws or gives, added up.</summary>
    public double SizeMw() => Math.Max(1e-6 + LeastSizeMw, Mw.Sum(port => port.Values.Max(Math.Abs)));

    public override string Describe() =>
        $"draws {PortTracks.Span(Mw, 1e3)} kW{(PricePerMwh.Length > 0 ? $" at {PortTracks.Span(PricePerMwh)} per MWh" : "")}"
        + $", at an own cost of {Cost:0.00}";
}

/// <param name="Imposed">What to come as near to as it can, where the rounds found no agreement. Else its last bid stands.</param>
[Variant(13)]
public sealed record Allotment(Allocation? Imposed) : Award
{
    public override string Describe() => Imposed?.Describe() ?? "its last bid stands";
}

internal static class PortTracks
{
    /// <summary>A value for each port and interval.</summary>
    /// <param name="last">Those of the round before. Many have not changed, and sharing them halves the memory of a window.</param>
    public static Trajectory[] ByPort(this Window window, int ports, Func<int, int, double> valueOf, Trajectory[]? last = null)
    {
        var tracks = last ?? new Trajectory[ports];
        for (var port = 0; port < ports; port++)
        {
            var before = last?[port].Values;
            var values = before ?? new double[window.Intervals];
            for (var t = 0; t < values.Length; t++)
            {
                if (valueOf(port, t) is var value && value != values[t])
                    (values = values == before ? [.. before] : values)[t] = value;
            }
            if (values != before)
                (tracks = tracks == last ? [.. last] : tracks)[port] = new Trajectory(values);
        }

        return tracks;
    }

    public static string Span(Trajectory[] tracks, double scale = 1) =>
        $"{tracks.Min(track => track.Values.Min()) * scale:0.00} to {tracks.Max(track => track.Values.Max()) * scale:0.00}";
}
