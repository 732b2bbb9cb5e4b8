using Microgrids.Domain.Grid;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>
/// The ways in which a microgrid bids to draw on the grid's feeder. A port is a fixed pattern of active and reactive power with one
/// free amount: an area's loads pro rata, or one bus at one power factor. Powers of the same place share a port, which hides them.
/// </summary>
internal sealed class Ports
{
    private const int OfDemand = 0;
    private readonly List<BusPowers> places = [];
    private readonly double[] demandMw;
    private readonly int ofUnscaled = -1;

    public Ports(WiredMicrogrid microgrid, Window window, bool isArea)
    {
        var demand = microgrid.DemandKw;
        demandMw = window.Each(t => Math.Max(0, demand.TotalAt(t)) / 1e3);
        if (isArea)
            places.Add(demand.PerUnit());
        OfPower = Array.ConvertAll(microgrid.Places, PortAt);

        // Loads that add up to nothing or less have no pattern per MW, so they get a port that is fixed at their size.
        if (demand.Patterns.Length > 0 && demandMw.Contains(0))
        {
            ofUnscaled = places.Count;
            places.Add(demand.Times(t => demandMw[t] > 0 ? 0 : 1e-3));
        }

        Places = [.. places];
    }

    public BusPowers[] Places { get; }

    /// <summary>By power of the microgrid, its port.</summary>
    public int[] OfPower { get; }

    /// <summary>By port, the sum of an interval's powers and its demand.</summary>
    public PortPower[] Gather(Programme programme, PortPower[] powers, int t)
    {
        var gathered = new PortPower[Places.Length];
        for (var port = 0; port < gathered.Length; port++)
            gathered[port] = new PortPower(FixedMw(port, t));
        Span<int> rows = stackalloc int[gathered.Length];
        rows.Fill(-1);
        foreach (var (p, power) in powers.Index())
        {
            var port = OfPower[p];
            var before = gathered[OfPower[p]];
            if (rows[port] < 0 && (before.IsFixed || power.IsFixed))
            {
                gathered[port] = (before.IsFixed ? power : before) with { FixedMw = before.FixedMw + power.FixedMw };
                continue;
            }

            if (rows[port] < 0)
            {
                gathered[port] = PortPower.Free(programme);
                before.AddTo(programme, rows[port] = programme.Equal(0, (gathered[port].More, -1)), 1);
            }

            power.AddTo(programme, rows[port], 1);
        }

        return gathered;
    }

    public double[] Gather(double[] drawnMw, int t)
    {
        double[] gathered = [.. Places.Select((_, port) => FixedMw(port, t))];
        foreach (var (p, mw) in drawnMw.Index())
            gathered[OfPower[p]] += mw;
        return gathered;
    }

    /// <summary>By port and interval, how its powers together can change, as last solved.</summary>
    public void Gather(WiredMicrogrid microgrid, Flexibility[,] gathered)
    {
        Array.Clear(gathered);
        for (var power = 0; power < OfPower.Length; power++)
        {
            for (var t = 0; t < demandMw.Length; t++)
                gathered[OfPower[power], t] += microgrid.FlexibilityAt(power, t);
        }
    }

    private double FixedMw(int port, int t) => port == OfDemand ? demandMw[t] : port == ofUnscaled ? 1 : 0;

    private int PortAt(BusPowers place)
    {
        if (places.FindIndex(place.IsSameAs) is >= 0 and var port)
            return port;
        places.Add(place);
        return places.Count - 1;
    }
}
