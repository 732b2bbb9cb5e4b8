using System.Text.RegularExpressions;
using Microgrids.Domain.Grid;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.Feeders;
using Microgrids.Host.Scenarios.Assets;
using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios.Populations;

/// <summary>The keys of a microgrid for each bus of the feeder's file that has a load, a plant or a battery.</summary>
/// <param name="at">The line that asks for them.</param>
internal sealed partial class FeederMembers(FeederDevices grid, SourcePosition at, List<string> warnings)
{
    public Dictionary<string, ObjectNode> Read()
    {
        var plants = grid.File?.Devices.OfType<PlantDevice>().Where(FeederDevices.IsAsset) ?? [];
        var others = plants.Select(plant => plant.Type).OfType<string>().Distinct()
            .Where(type => !Wind().IsMatch(type) && !Solar().IsMatch(type));
        if (others.Any())
            warnings.Add(
                $"{grid.File!.Path}: its plants of the types {Wording.QuotedList(others)} are listed as solar, the nearest kind of asset");
        return (grid.File?.Buses ?? []).Index()
            .Where(bus => bus.Item.Devices.Exists(device => device.DrawnKva != 0 || device is BatteryDevice))
            .ToDictionary(bus => bus.Item.Name, bus => Member(bus.Item, bus.Index));
    }

    private ObjectNode Member(NetworkBus bus, int index)
    {
        var member = new ObjectNode(at, new() { ["buses"] = new ListNode(at, [Text(bus.Name)]) });
        SetPhases(member, bus.Devices.Exists(device => device is LoadDevice) ? bus.Devices.OfType<LoadDevice>() : bus.Devices, index);
        foreach (var device in bus.Devices.Where(FeederDevices.IsAsset))
        {
            member.Fields[MicrogridSettings.KeepsFilePlants] = Text("false");
            if (device is PlantDevice plant)
                Add(member, Wind().IsMatch(plant.Type ?? "") ? "wind" : "solar", plant.Name,
                    SetPhases(Plant(plant, index), [plant], index));
            else if (device is BatteryDevice battery)
                Add(member, "storage", battery.Name, SetPhases(Battery(battery), [battery], index));
        }
        return member;
    }

    private ObjectNode SetPhases(ObjectNode keys, IEnumerable<Device> devices, int bus)
    {
        int[] phases = [.. devices.SelectMany(device => grid.Terminals.PhasesOf(device, bus)).Distinct().Order()];
        if (phases.Length > 0 && devices.Any(device => device.KnowsItsPhases))
            keys.Fields[PhaseSettings.Key] = new ListNode(at, [.. phases.Select(phase => Number(phase))]);
        return keys;
    }

    private ObjectNode Plant(PlantDevice plant, int bus)
    {
        var kva = -plant.DrawnKva;
        var profile = grid.ProfileOf(plant, bus);
        var keys = Numbers(("rating-kw", kva.Real), ("power-factor", (kva.Imaginary < 0 ? -1 : 1) * kva.Real / kva.Magnitude));
        keys.Fields["profile"] = profile.Series is { } name ? Text(name) : Number(profile.Constant);
        if (plant.Curves is not { } curves)
            return keys;
        keys.Fields["inverter-kva"] = Number(curves.Kva);
        if (curves.VoltWatt is { } voltWatt)
            keys.Fields["volt-watt"] = Points(voltWatt);
        if (curves.VoltVar is { } voltVar)
        {
            keys.Fields[InverterSettings.VoltVarKey] = Points(voltVar);
            keys.Fields.Remove("power-factor");
        }
        return keys;
    }

    private ListNode Points(VoltageCurve curve) =>
        new(at, [.. curve.Pu.Zip(curve.Shares, (pu, share) => new ListNode(at, [Number(pu), Number(share)]))]);

    private ObjectNode Battery(BatteryDevice battery)
    {
        if (battery.CapacityKwh <= 0 || battery.PowerKw <= 0)
            warnings.Add(
                $"{grid.File!.Path}: the battery {Wording.Quote(battery.Name)} has no capacity or no power there, so it stays idle");
        var minSoc = battery.MinSoc is > 0 and <= 1 ? battery.MinSoc : null;
        return Numbers(
            ("capacity-kwh", battery.CapacityKwh),
            ("power-kw", battery.PowerKw),
            ("efficiency", battery.Efficiency > 1 ? battery.Efficiency / 100 : battery.Efficiency),
            ("min-soc", minSoc),
            ("initial-soc", battery.InitialSoc < minSoc ? minSoc : battery.InitialSoc));
    }

    private void Add(ObjectNode member, string kind, string name, ObjectNode asset)
    {
        member.Fields.TryAdd(kind, new ObjectNode(at, []));
        var assets = ((ObjectNode)member.Fields[kind]).Fields;
        for (var number = 1; !assets.TryAdd(number == 1 ? name : $"{name} ({number})", asset);)
            number++;
    }

    private ObjectNode Numbers(params (string Key, double? Value)[] keys) =>
        new(at, new(keys.Where(key => key.Value is not null).Select(key => KeyValuePair.Create(key.Key, (Node)Number(key.Value!.Value)))));

    // Twelve digits drop the rounding error of converting MW to kW.
    private Scalar Number(double value) => new(at, $"{value:G12}", Quoted: false);

    private Scalar Text(string text) => new(at, text, Quoted: true);

    [GeneratedRegex("wind|^W[PT]", RegexOptions.IgnoreCase)]
    private static partial Regex Wind();

    /// <summary>pandapower's default type names the winding, and SimBench sums up the roofs of a low-voltage grid as lv_RES.</summary>
    [GeneratedRegex("pv|solar|^(wye|delta|lv_RES|)$", RegexOptions.IgnoreCase)]
    private static partial Regex Solar();
}
