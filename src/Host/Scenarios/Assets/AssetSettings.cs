using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios.Assets;

/// <summary>The loads and assets of one microgrid, and what the readers of all kinds share.</summary>
/// <param name="area">The buses that they may stand at, in order; null where every bus of the feeder is the microgrid's.</param>
/// <param name="onlyBus">The default, where there is no choice.</param>
internal sealed class AssetSettings(
    BusNames buses, int[]? area, int? onlyBus, PhaseSettings phases, Profiles profiles, VehicleSettings vehicles, double shedPerMwh)
{
    // Limits give way at 100 times the price of shedding, and must hold even against a critical load.
    private const double MostShedFactor = 50;

    private static readonly Allowed PowerFactor = new(factor => Math.Abs(factor) is >= 0.1 and <= 1, "from 0.1 to 1, or from -1 to -0.1");

    public Profiles Profiles => profiles;

    public VehicleSettings Vehicles => vehicles;

    /// <summary>A negative power factor gives the reactive power the opposite sign to the active power.</summary>
    public static double ReadKvarPerKw(Section asset)
    {
        var factor = asset.Number("power-factor", PowerFactor, 1);
        return Math.Sqrt(1 - (factor * factor)) / factor;
    }

    public MicrogridSpec AddTo(MicrogridSpec spec, Section microgrid)
    {
        spec = spec with { Loads = [.. microgrid.Entries(AssetKind.Load.Group()).Select(ReadLoad)] };
        spec = spec.Owning(
            AssetReader.All.SelectMany(one => microgrid.Entries(one.Kind.Group()).SelectMany(entry => one.Reader.Read(entry, this))));
        foreach (var (_, reader) in AssetReader.All)
            reader.Check(spec, microgrid);
        return spec;
    }

    public int ReadBus(Section asset) =>
        phases.TerminalOf(asset, buses.One(asset, "bus", onlyBus) is { } bus ? Owned([bus], asset, "bus")[0] : 0);

    public int[] ReadBuses(Section asset) => Owned(buses.Many(asset.List("buses")), asset, "buses");

    private Load ReadLoad(Section load)
    {
        var bus = ReadBus(load);
        var profile = profiles.Read(load, "profile", 1);
        var followsPower = profiles.Declared(profile) is { IsInKw: true };
        var ownShedPerMwh = load.OptionalNumber("shed-per-mwh", new Allowed(
            price => !(price < shedPerMwh || price > MostShedFactor * shedPerMwh),
            $"from grid.shed-per-mwh ({shedPerMwh}) to {MostShedFactor} times that"));
        return new Load(
            load.Id, bus, load.Number("peak-kw", Allowed.NotNegative, followsPower ? 1 : null), ReadKvarPerKw(load), profile,
            ownShedPerMwh - shedPerMwh ?? 0);
    }

    private int[] Owned(int[] named, Section asset, string key)
    {
        if (area is not null && named.Where(bus => Array.BinarySearch(area, bus) < 0).ToList() is [_, ..] foreign)
            asset.Refuse(key, $"bus {buses.Describe(foreign)} is not one of this microgrid's (it has {buses.Describe(area)})");
        return named;
    }
}
