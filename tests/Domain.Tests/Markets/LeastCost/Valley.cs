using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Markets.LeastCost;

/// <summary>Small scenarios of one day in hourly steps, and the parts to vary them with.</summary>
internal static class Valley
{
    public static LeastCostMechanism Rules(LeastCostMethod method) => new(method, [], new Convergence(300, 0.2, 0.1), 1);

    /// <summary>Microgrids at one bus, with a grid that sells at 100 and buys at 40.</summary>
    public static Scenario Of(LeastCostMethod method, params MicrogridSpec[] microgrids) => new(
        "valley",
        1,
        new Period("2024-06-04", 1, "UTC"),
        new Horizon(HorizonMode.DayAhead, 60, 60, 180),
        [],
        new GridSpec(Feeder.OneBus, [], Profile.Of(100), Profile.Of(40), NetworkLimits.None, false, new LastResorts(1000, 0), null, []),
        microgrids,
        Rules(method));

    /// <summary>A microgrid of one bus with a constant load.</summary>
    public static MicrogridSpec Town(string id, double loadKw, int atBus = 0, params Generator[] generators) => new(
        id, [], new OwnFeeder(Feeder.OneBus, atBus, 1, NetworkLimits.None), null,
        [], [new Load("homes", 0, loadKw, 0, Profile.Of(1))], [.. generators]);

    public static Generator Engine(double maxKw, double perMwh, double perMw2h, int bus = 0, double? rampKwPerHour = null) =>
        new($"engine{bus}", bus, maxKw, perMwh, perMw2h, rampKwPerHour, null, 0, 0, 0, 0, 0, 0);

    public static Renewable Sun(double ratingKw, Profile profile, int bus = 0) =>
        new($"sun{bus}", AssetKind.Solar, bus, ratingKw, profile, 0, null);

    public static Storage Battery(double capacityKwh, double powerKw, int bus = 0, double efficiency = 0.9, double wearPerMwh = 0) =>
        new($"battery{bus}", bus, capacityKwh, powerKw, efficiency, efficiency, 0, 1, 0.5, wearPerMwh, 0);

    /// <summary>A source, and a bus for each entry, fed from the bus that the entry names.</summary>
    public static Feeder Lines(double rPu, double xPu, params int[] upstream) => new(
        [Feeder.OneBus.Buses[0], .. upstream.Select((_, i) => new Bus($"{i + 2}", 10))],
        [.. upstream.Select((from, i) => new Branch(from, i + 1, rPu, xPu))]);

    public static Series Hourly(string name, Func<int, double> atHour, int days = 1, double forecastError = 0) =>
        new(name, [.. Enumerable.Range(0, 24 * days).Select(atHour)], forecastError, [], 0, 0);

    public static Scenario With(this Scenario scenario, Func<GridSpec, GridSpec> change) => scenario with { Grid = change(scenario.Grid) };
}
