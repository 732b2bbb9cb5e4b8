using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Grid.Linearised;
using Microgrids.Domain.Markets;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// The ways in which a microgrid draws on the feeder that it stands on. A port is a fixed shape of active and reactive power
/// with one free amount: the loads pro rata, or one bus at one power factor. Assets of the same shape share a port.
/// </summary>
internal sealed class Ports
{
    public const int OfDemand = 0;
    private readonly List<BusPowers> shapes;
    private readonly Dictionary<(int Bus, double? KvarPerKw), int> atBus = [];
    private readonly int intervals, ofUnscaled = -1;

    public Ports(MicrogridView view)
    {
        var (spec, demand) = (view.Spec, view.Demand());
        intervals = view.Window.Intervals;
        DemandMw = view.Window.Each(t => Math.Max(0, demand.TotalAt(t)) / 1e3);
        shapes = [demand.PerUnit()];
        OfRenewable = Array.ConvertAll(spec.Renewables, plant => At(plant.Bus, plant.KvarPerKw));
        OfGenerator = Array.ConvertAll(spec.Generators, unit => At(unit.Bus, 0));
        OfReactive = Array.ConvertAll(spec.Generators, unit => unit.MaxKvar > unit.MinKvar ? At(unit.Bus, null) : -1);
        int OfFlexible(FlexibleLoad load) => load.Buses.Length == 0 && !DemandMw.Contains(0) ? OfDemand : Add(view.SpreadOf(load));
        OfReservoir = [.. spec.Storage.Select(unit => At(unit.Bus, 0)), .. spec.FlexibleLoads.Select(OfFlexible)];

        // Loads that add up to nothing or less have no shape per MW, so they get a port that is fixed at their size.
        if (demand.Patterns.Length > 0 && DemandMw.Contains(0))
        {
            ofUnscaled = Add(new BusPowers(Array.ConvertAll(demand.Patterns, pattern =>
                pattern with { Scale = view.Window.Each(t => DemandMw[t] > 0 ? 0 : pattern.Scale[t] / 1e3) })));
        }

        Shapes = [.. shapes];
    }

    public BusPowers[] Shapes { get; }

    public double[] DemandMw { get; }

    public int[] OfRenewable { get; }

    public int[] OfGenerator { get; }

    /// <summary>By generator; −1 for one that gives no reactive power.</summary>
    public int[] OfReactive { get; }

    /// <summary>In the order of <see cref="MicrogridView.Reservoirs"/>.</summary>
    public int[] OfReservoir { get; }

    /// <summary>What a port draws while every asset idles.</summary>
    public double FixedMw(int port, int t) => port == OfDemand ? DemandMw[t] : port == ofUnscaled ? 1 : 0;

    private int At(int bus, double? kvarPerKw) => atBus.TryGetValue((bus, kvarPerKw), out var port) ? port
        : atBus[(bus, kvarPerKw)] = Add(kvarPerKw is { } ratio ? BusPowers.At(bus, ratio, intervals) : Wiring.ReactiveAt(bus, intervals));

    private int Add(BusPowers shape)
    {
        shapes.Add(shape);
        return shapes.Count - 1;
    }
}
