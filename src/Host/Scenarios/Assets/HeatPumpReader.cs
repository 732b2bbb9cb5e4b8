using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Host.Scenarios.Assets;

internal sealed class HeatPumpReader : AssetReader
{
    private static readonly Allowed Celsius = Allowed.Between(-100, 200);

    private enum Control
    {
        Planned,
        Thermostat,
    }

    public override IEnumerable<Asset> Read(Section entry, AssetSettings site) => [ReadPump(entry, site.ReadBus(entry), site.Profiles)];

    /// <summary>Names each pump that cannot meet its least heat demand over some day, even at full power.</summary>
    public static IEnumerable<string> Warnings(Scenario scenario)
    {
        var timeline = scenario.Timeline();
        var terms = scenario.Terms();
        var run = new Window(Stage.Pre, 0, timeline.Steps, 1, timeline.StepMinutes);
        foreach (var (spec, pump) in scenario.Microgrids.SelectMany(spec => spec.Each<HeatPump>(), (spec, pump) => (spec, pump)))
        {
            var actual = scenario.ActualOver(run, terms.SeriesWith(pump.Profiles()));
            var neededKw = pump.DemandKwIn(actual).Select((heatKw, step) => heatKw + AboveSetbackKw(pump.Building, step))
                .Zip(pump.CopIn(actual), (heatKw, cop) => heatKw / cop);
            var (first, kw) = neededKw.Index().GroupBy(step => timeline.DayOf(step.Index).FirstStep, step => step.Item)
                .Select(day => (day.Key, Kw: day.Average())).MaxBy(day => day.Kw);
            if (kw > pump.PowerKw * (1 + 1e-9))
            {
                var heated = pump.Building is null ? "demand" : "building";
                yield return $"microgrids.{spec.Id}.heat-pumps.{pump.Id} is too small for its {heated}: "
                    + $"on {timeline.Label(first)[..10]} it needs {kw:0.##} kW on average, and power-kw is {pump.PowerKw}; "
                    + "missing heat costs grid.shed-per-mwh";
            }
        }
    }

    private static HeatPump ReadPump(Section pump, int bus, Profiles profiles)
    {
        var powerKw = pump.Number("power-kw", Allowed.NotNegative);
        var cop = profiles.Optional(pump, "cop");
        if (cop is not null && profiles.ValuesOf(cop).Any(value => value <= 0) && pump.Optional("cop") is { } written)
            written.Refuse($"must be above 0 throughout, but reaches {profiles.ValuesOf(cop).Min():G4}");
        var building = pump.OptionalChild("building") is { } section ? ReadBuilding(section, profiles) : null;
        if (building is null == pump.Optional("heat-kw") is null)
            pump.Refuse("needs either building or heat-kw");
        var outdoorC = cop is null || building is not null ? profiles.Read(pump, "outdoor-c") : profiles.Optional(pump, "outdoor-c");
        if (outdoorC is not null && profiles.ValuesOf(outdoorC).Where(value => !Celsius.Holds(value)).ToList() is [var wrong, ..])
            pump.Refuse("outdoor-c", $"reaches {wrong:G4}, which is no temperature of the air in degrees Celsius");
        var store = building is not null && !pump.Has("heat-kw") ? null : new HeatStore(
            pump.Number("heat-kw", Allowed.NotNegative, 0), profiles.Read(pump, "profile", 1),
            pump.Number("store-kwh", Allowed.NotNegative, 0), pump.Number("initial-soc", Allowed.Share, 0.5));
        return new HeatPump(
            pump.Id, bus, powerKw, cop, outdoorC ?? Profile.Of(0), profiles.Read(pump, "supply-c", 45), building, store,
            pump.Choice("control", Control.Planned) == Control.Planned, pump.OptionalNumber("cop-factor", Allowed.Positive));
    }

    private static double AboveSetbackKw(Building? house, int step) =>
        house is { Bands.Length: > 0 } ? house.LossKwPerK * (house.BandsWithin(step, step + 1).Single().MinC - house.MinC) : 0;

    private static Building ReadBuilding(Section section, Profiles profiles)
    {
        var lossKwPerK = section.Number("loss-kw-per-k", Allowed.Positive);
        var capacityKwhPerK = section.Number("capacity-kwh-per-k", Allowed.Positive);
        var bands = BandsOf(ReadLimit(section, "min-c", profiles), ReadLimit(section, "max-c", profiles));
        var (_, minC, maxC) = bands[0];
        var initialC = section.Number("initial-c", Celsius, double.IsNaN(minC + maxC) ? 0 : (minC + maxC) / 2);
        if (bands.Find(band => band.MinC > band.MaxC) is { } crossed)
            section.Refuse("min-c", $"must be at most max-c ({crossed.MaxC}), not {crossed.MinC}");
        else if (section.Has("initial-c") && (initialC < minC || initialC > maxC))
            section.Refuse("initial-c", $"must be from min-c to max-c ({minC} to {maxC}), not {initialC}");
        return new Building(
            lossKwPerK, capacityKwhPerK, bands.Min(band => band.MinC), bands.Max(band => band.MaxC), initialC,
            profiles.Read(section, "gains-kw", 0), bands.Count > 1 ? [.. bands] : []);
    }

    /// <summary>A value for each step, or a single one. It is NaN after a mistake.</summary>
    private static double[] ReadLimit(Section section, string key, Profiles profiles)
    {
        if (section.Optional(key) is not { AsNumber: null })
            return [section.Number(key, Celsius)];
        var profile = profiles.Read(section, key);
        var values = profile.Series is null ? [] : profiles.ValuesOf(profile);
        if (values.Where(value => !Celsius.Holds(value)).ToList() is [var wrong, ..])
            section.Refuse(key, $"reaches {wrong:G4}, which is no indoor temperature in degrees Celsius");
        return values.Length > 0 ? values : [double.NaN];
    }

    private static List<ComfortBand> BandsOf(double[] minC, double[] maxC)
    {
        var bands = new List<ComfortBand>();
        for (var step = 0; step < Math.Max(minC.Length, maxC.Length); step++)
        {
            var band = new ComfortBand(step, minC[step % minC.Length], maxC[step % maxC.Length]);
            if (step == 0 || band != bands[^1] with { FirstStep = step })
                bands.Add(band);
        }
        return bands;
    }
}
