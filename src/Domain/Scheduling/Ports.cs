using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// The ways in which a microgrid draws on the feeder that it stands on. A port is a fixed pattern of active and reactive power with
/// one free amount: the loads pro rata, or one bus at one power factor. Assets of the same place share a port.
/// </summary>
internal sealed class Ports
{
    private const int OfDemand = 0;
    private readonly List<BusPowers> places;
    private readonly double[] demandMw;
    private readonly int ofUnscaled = -1;

    public Ports(Portfolio portfolio)
    {
        var (window, demand) = (portfolio.Window, portfolio.DemandKw);
        demandMw = window.Each(t => Math.Max(0, demand.TotalAt(t)) / 1e3);
        places = [demand.PerUnit()];
        OfAsset = Array.ConvertAll(portfolio.Places, PortAt);
        OfReactive = [.. portfolio.Shapes.Zip(portfolio.Places, (shape, place) =>
            shape is Unit unit && unit.MostMvar > unit.LeastMvar ? PortAt(place.Reactive()) : -1)];

        // Loads that add up to nothing or less have no pattern per MW, so they get a port that is fixed at their size.
        if (demand.Patterns.Length > 0 && demandMw.Contains(0))
        {
            ofUnscaled = places.Count;
            places.Add(new BusPowers(Array.ConvertAll(demand.Patterns, pattern =>
                pattern with { Scale = window.Each(t => demandMw[t] > 0 ? 0 : pattern.Scale[t] / 1e3) })));
        }
        Places = [.. places];
    }

    public BusPowers[] Places { get; }

    public int[] OfAsset { get; }

    /// <summary>By asset; −1 for one that sets no reactive power.</summary>
    public int[] OfReactive { get; }

    /// <summary>What a port draws without any asset.</summary>
    public double FixedMw(int port, int t) => port == OfDemand ? demandMw[t] : port == ofUnscaled ? 1 : 0;

    private int PortAt(BusPowers place)
    {
        if (places.FindIndex(place.IsSameAs) is >= 0 and var port)
            return port;
        places.Add(place);
        return places.Count - 1;
    }
}
