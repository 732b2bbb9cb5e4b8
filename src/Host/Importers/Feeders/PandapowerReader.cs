using System.Numerics;

namespace Microgrids.Host.Importers.Feeders;

/// <summary>A pandapower network, with the meaning that its runpp gives it. Buses are named by their index.</summary>
internal sealed class PandapowerReader(PandapowerFile file, string path)
{
    private static readonly string[] Modelled = ["bus", "line", "trafo", "load", "sgen", "shunt", "switch", "ext_grid"];
    private readonly Network network = new(path);
    private readonly HashSet<string> listedBuses = [];
    private readonly HashSet<(string? Kind, string? Element, string? Bus)> openSwitches = [];
    private readonly Dictionary<NetworkBus, NetworkBus> joinedTo = [];

    public static Network Read(SourceFile file) => new PandapowerReader(new PandapowerFile(file), file.Path).Read();

    private Network Read()
    {
        RefuseOtherKinds();
        foreach (var bus in file.Table("bus"))
        {
            listedBuses.Add(bus.Index);
            if (bus.InService)
                network.Add(bus.Index, bus.Positive("vn_kv"), bus.Place);
        }
        foreach (var (source, bus) in Connected("ext_grid"))
            bus.SourcePu = source.Positive("vm_pu");
        foreach (var (load, bus) in Connected("load"))
            bus.LoadKva += PowerKva(load);
        foreach (var (generator, bus) in Connected("sgen"))
            bus.LoadKva -= PowerKva(generator);
        foreach (var (shunt, bus) in Connected("shunt"))
            bus.ShuntPu += AdmittancePu(shunt, bus);
        file.Table("switch").ForEach(AddSwitch);
        var hertz = file.FrequencyHz;
        foreach (var line in InService("line"))
            AddLine(line, hertz);
        InService("trafo").ForEach(AddTransformer);
        return network;
    }

    private void RefuseOtherKinds()
    {
        var problems = new List<string>();
        foreach (var kind in file.Kinds.Except(Modelled))
        {
            if (InService(kind) is not [_, ..] elements)
                continue;
            var buses = elements.Select(element => element.Text("bus") ?? "");
            var cause = kind == "gen"
                ? $"voltage-controlled buses ({Wording.Ranges(buses)}) are not modelled; use an sgen or an ext_grid"
                : "this kind of element is not modelled; take it out of service";
            problems.Add($"{path}: {kind} {Wording.Ranges(elements.Select(element => element.Index))}: {cause}");
        }
        if (problems.Count > 0)
            throw new InputException(problems);
    }

    private static Complex PowerKva(Element element)
    {
        var shares = element.Columns.Where(column => column.StartsWith("const_", StringComparison.Ordinal));
        if (shares.FirstOrDefault(column => element.Optional(column) > 0) is { } share)
            throw element.Problem($"{share} is {element[share]}, but only loads of constant power are modelled");
        return 1e3 * (element.Optional("scaling") ?? 1) * new Complex(element["p_mw"], element["q_mvar"]);
    }

    private static Complex AdmittancePu(Element shunt, NetworkBus bus) => shunt.Flag("step_dependency_table")
        ? throw shunt.Problem("a table of steps is not modelled")
        : new Complex(shunt["p_mw"], -shunt["q_mvar"]) * (shunt.Optional("step") ?? 1)
            * Math.Pow(bus.BaseKv / shunt.Positive("vn_kv", bus.BaseKv), 2);

    private void AddSwitch(Element breaker)
    {
        if (!breaker.Flag("closed"))
            openSwitches.Add((breaker.Text("et"), breaker.Text("element"), breaker.Text("bus")));
        else if (breaker.Text("et") == "b" && BusAt(breaker, "bus") is { } first && BusAt(breaker, "element") is { } second)
        {
            // pandapower takes a switch's resistance to be twice its reactance.
            var impedancePu = (breaker.Optional("z_ohm") ?? 0) * new Complex(2, 1) / Math.Sqrt(5) / (first.BaseKv * first.BaseKv);
            if (impedancePu != 0 || Join(first, second))
                network.Branches.Add(new Branch(first, second, impedancePu, 1, 0, 0, null, breaker.Place));
        }
    }

    /// <summary>False where ideal switches join the two already. A ring of those is one busbar, and no loop.</summary>
    private bool Join(NetworkBus first, NetworkBus second) =>
        Busbar(first) != Busbar(second) && joinedTo.TryAdd(Busbar(second), Busbar(first));

    private NetworkBus Busbar(NetworkBus bus)
    {
        while (joinedTo.TryGetValue(bus, out var next))
            bus = joinedTo[bus] = joinedTo.GetValueOrDefault(next, next);
        return bus;
    }

    private void AddLine(Element line, double hertz)
    {
        var (from, to) = (BusAt(line, "from_bus"), BusAt(line, "to_bus"));
        if ((from ?? to) is not { BaseKv: var kv } live)
            return;
        var (km, parallel) = (line["length_km"], line.Positive("parallel", 1));
        var impedancePu = new Complex(line["r_ohm_per_km"], line["x_ohm_per_km"]) * km / parallel / (kv * kv);
        var siemensPerKm = new Complex((line.Optional("g_us_per_km") ?? 0) * 1e-6, Math.Tau * hertz * line["c_nf_per_km"] * 1e-9);
        var halfShuntPu = siemensPerKm * km * parallel * kv * kv / 2;
        var ratingKva = line.Optional("max_i_ka") * (line.Optional("df") ?? 1) * parallel * Math.Sqrt(3) * kv * 1e3;
        Add(
            new Branch(from ?? live, to ?? live, impedancePu, 1, halfShuntPu, halfShuntPu, ratingKva > 0 ? ratingKva : null, line.Place),
            from is null || IsOpen("l", line, "from_bus"), to is null || IsOpen("l", line, "to_bus"));
    }

    private void AddTransformer(Element transformer)
    {
        if (BusAt(transformer, "hv_bus") is not { } high || BusAt(transformer, "lv_bus") is not { } low)
            return;
        var branch = PandapowerTransformer.Branch(transformer, high, low, piModel: file.Option("trafo_model") == "pi");
        Add(branch, IsOpen("t", transformer, "hv_bus"), IsOpen("t", transformer, "lv_bus"));
    }

    /// <summary>A branch that is open at one end still charges from the other, where it is a shunt.</summary>
    private void Add(Branch branch, bool openAtFrom, bool openAtTo)
    {
        Complex SeenFrom(Complex near, Complex far) => near + (far / (1 + (branch.ImpedancePu * far)));

        if (!openAtFrom && !openAtTo)
            network.Branches.Add(branch);
        else if (!openAtFrom)
            branch.From.ShuntPu += SeenFrom(branch.FromShuntPu, branch.ToShuntPu) / (branch.Tap * branch.Tap);
        else if (!openAtTo)
            branch.To.ShuntPu += SeenFrom(branch.ToShuntPu, branch.FromShuntPu);
    }

    private bool IsOpen(string kind, Element branch, string end) => openSwitches.Contains((kind, branch.Index, branch.Text(end)));

    private List<Element> InService(string kind) => file.Table(kind).FindAll(element => element.InService);

    private IEnumerable<(Element, NetworkBus)> Connected(string kind) =>
        from element in InService(kind) let bus = BusAt(element, "bus") where bus is not null select (element, bus);

    /// <summary>Null where the bus is out of service.</summary>
    private NetworkBus? BusAt(Element element, string column) => element.Text(column) is { } name && listedBuses.Contains(name)
        ? network.Find(name)
        : throw element.Problem($"{column} names no bus of the file: {element.Text(column) ?? "it is empty"}");
}
