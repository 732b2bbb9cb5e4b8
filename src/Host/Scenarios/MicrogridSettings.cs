using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.Feeders;
using Microgrids.Host.Scenarios.Assets;

namespace Microgrids.Host.Scenarios;

/// <summary>The section "microgrids": where each one lies, and which of the feeder's loads are its own.</summary>
internal sealed class MicrogridSettings(
    GridSettings grid, DataFiles files, Profiles profiles, VehicleSettings vehicles, long seed, List<string> warnings)
{
    public const string KeepsFilePlants = "keep-file-plants";
    private readonly Dictionary<int, string> ownerOf = [];
    private readonly BusNames gridBuses = BusNames.Of(grid.Devices.File);

    public MicrogridSpec[] Read(Section root)
    {
        var count = root.Child("microgrids").Ids().Length;
        if (count <= InputLimits.Microgrids)
            return [.. root.Entries("microgrids").Select(ReadOne)];
        root.Refuse("microgrids", $"there are {count:N0}, and the limit is {InputLimits.Microgrids:N0}");
        return [];
    }

    public bool Owns(int bus) => ownerOf.ContainsKey(bus);

    private MicrogridSpec ReadOne(Section microgrid)
    {
        if (microgrid.Id is "grid" or "operator")
            microgrid.Refuse($"{microgrid.Id} is the name of another party in the ledger; choose another id");
        var owner = microgrid.OptionalText("owner");
        if (owner is "grid" or "operator")
            microgrid.Refuse("owner", $"{owner} is the name of another party in the ledger; choose another name");
        else if (owner is not null && (string.IsNullOrWhiteSpace(owner) || owner.Any(char.IsControl)))
            microgrid.Refuse("owner", $"{Wording.Quote(owner)} is no name: a name has printable letters");
        var isArea = microgrid.Optional("buses") is not null;
        var hasFeeder = microgrid.Optional("feeder") is not null;
        if (isArea && hasFeeder)
            microgrid.Refuse("feeder", "a microgrid has either buses of the grid's feeder or a feeder of its own, not both");
        var phases = new PhaseSettings(grid.Devices.Terminals, microgrid, seed);
        var (place, assets) = isArea ? ReadArea(microgrid, phases) : ReadOwnFeeder(microgrid, hasFeeder, phases);
        var maxExchangeKw = microgrid.OptionalNumber("max-exchange-kw", Allowed.NotNegative);
        var spec = assets.AddTo(place with { MaxExchangeKw = maxExchangeKw, Owner = owner }, microgrid);
        spec = DeclarationSettings.AddTo(spec, microgrid);
        foreach (var plant in spec.Each<Renewable>().Where(plant => !isArea && !hasFeeder && plant.Curves?.VoltVar is not null))
        {
            microgrid.Refuse(
                [plant.Kind.Word(), plant.Id, InverterSettings.VoltVarKey],
                "only active power crosses at at-bus, so the curve would do nothing; give the microgrid buses instead");
        }
        spec = spec with
        {
            MaxImportKw = ReadLimitKw(microgrid, "max-import-kw"),
            MaxExportKw = ReadLimitKw(microgrid, "max-export-kw"),
            FlexibilityMarkup = microgrid.OptionalNumber("flexibility-markup", Allowed.NotNegative) ?? 0,
        };
        return !isArea ? spec : spec with
        {
            Area = phases.AllAt(spec.Area),
            Assets = Array.ConvertAll(
                spec.Assets, asset => asset is FlexibleLoad load ? load with { Buses = phases.AllAt(load.Buses) } : asset),
        };
    }

    private Profile? ReadLimitKw(Section microgrid, string key)
    {
        var limitKw = profiles.Optional(microgrid, key);
        if (limitKw is not null && profiles.ValuesOf(limitKw).DefaultIfEmpty().Min() is < 0 and var leastKw)
            microgrid.Refuse(key, $"must be 0 or more, and goes down to {leastKw}");
        return limitKw;
    }

    private (MicrogridSpec, AssetSettings) ReadArea(Section microgrid, PhaseSettings phases)
    {
        var area = gridBuses.Many(microgrid.List("buses"));
        foreach (var taken in area.Where(bus => !ownerOf.TryAdd(bus, microgrid.Id)).GroupBy(bus => ownerOf[bus]))
            microgrid.Refuse("buses", $"bus {gridBuses.Describe(taken)} belongs to {taken.Key} already");
        var keepsPlants = microgrid.Optional(KeepsFilePlants) is null || microgrid.Flag(KeepsFilePlants, true);
        var loads = area.SelectMany(bus => grid.Devices.LoadsAt(bus, keepsPlants, phases.TerminalAt));
        var assets = new AssetSettings(
            area.Length > 0 ? gridBuses : BusNames.Of(null), area, area is [var only] ? only : null, phases, profiles, vehicles,
            grid.ShedPerMwh);
        return (new MicrogridSpec(microgrid.Id, area, null, null, [.. loads], [], []), assets);
    }

    private (MicrogridSpec, AssetSettings) ReadOwnFeeder(Section microgrid, bool hasFeeder, PhaseSettings phases)
    {
        var file = hasFeeder ? files.Feeder(microgrid, LineSettings.Read(microgrid)) : FeederFile.OneBus;
        var feeder = file?.Feeder;
        if (feeder?.Buses.Where(bus => bus.IsSource).Select(bus => bus.Name).ToList() is { Count: > 1 } sources)
            microgrid.Refuse("feeder", $"a microgrid's feeder has one source, not buses {Wording.Ranges(sources)}");
        if (feeder?.Phases is not null)
            microgrid.Refuse("feeder", "a microgrid's own feeder is balanced; an OpenDSS circuit can only be the grid's");
        var atBus = gridBuses.One(microgrid, "at-bus", hasFeeder && grid.Feeder?.Buses.Length > 1 ? null : 0) ?? 0;
        var own = new OwnFeeder(feeder ?? Feeder.OneBus, phases.TerminalAt(atBus), 1, NetworkLimits.None);
        FeederLoad[] loads = [];
        if (hasFeeder)
        {
            own = own with
            {
                HeadVoltagePu = microgrid.Number("head-voltage-pu", Allowed.VoltagePu, own.Feeder.Buses[0].HeldPu),
                Limits = GridSettings.ReadLineLimits(microgrid, feeder, grid.Limits),
            };
            loads = [.. new FeederDevices(microgrid, file, profiles, warnings, grid.Devices).LoadsAt(_ => true)];
        }
        var inside = new PhaseSettings(new Terminals(Feeder.OneBus), microgrid, seed);
        var assets = new AssetSettings(
            BusNames.Of(file), null, feeder?.Buses.Length == 1 ? 0 : null, inside, profiles, vehicles, grid.ShedPerMwh);
        return (new MicrogridSpec(microgrid.Id, [], own, null, loads, [], []), assets);
    }
}
