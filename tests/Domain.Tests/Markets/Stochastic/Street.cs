using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Stochastic;
using Microgrids.Domain.Markets.Stochastic.Primary;
using Microgrids.Domain.Markets.Stochastic.Secondary;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Tests.Markets.Stochastic;

/// <summary>Small scenarios on one bus. Energy costs 100 a day ahead; in real time the grid charges 130 and pays 60.</summary>
internal static class Street
{
    public static PrimaryRules Primary { get; } = new(Profile.Of(100), 10, false, 60, 4, false, 0, 10_000, 4);

    public static SecondaryRules Secondary { get; } = new(SecondaryMarket.DoubleAuction, new Conduct(0, 0.1, 100), [], 0, []);

    public static Storage Battery { get; } = new("battery", 0, 200, 50, 0.95, 0.9, 0.1, 0.9, 0.5, 5, 0);

    public static Generator Engine { get; } = new("engine", 0, 100, 70, 0, null, null, 0, 0, 40, 1, 3, 1);

    public static MicrogridSpec Home(string id, Profile loadKw) =>
        new(id, [], new OwnFeeder(Feeder.OneBus, 0, 1, NetworkLimits.None), null, [], [new Load("load", 0, 1, 0, loadKw)], []);

    /// <summary>A value for each hour of two days.</summary>
    public static Series Hourly(string name, Func<int, double> valueAtHour, double error = 0, int stepsPerHour = 1) =>
        new(name, [.. Enumerable.Range(0, 48 * stepsPerHour).Select(step => valueAtHour(step / stepsPerHour))], error, [], 0, 0);

    public static Scenario Of(MicrogridSpec[] microgrids, params Series[] series) => new(
        "street",
        1,
        new Period("2024-06-04", 1, "UTC"),
        new Horizon(HorizonMode.DayAhead, 60, 60, 120),
        series,
        new GridSpec(Feeder.OneBus, [], Profile.Of(130), Profile.Of(60), NetworkLimits.None, false, new LastResorts(3000, 500), null, []),
        microgrids,
        new StochasticMechanism(Primary, Secondary));

    public static Scenario With(this Scenario scenario, PrimaryRules? primary = null, SecondaryRules? secondary = null)
    {
        var before = (StochasticMechanism)scenario.Mechanism;
        return scenario with { Mechanism = new StochasticMechanism(primary ?? before.Primary, secondary ?? before.Secondary) };
    }

    /// <summary>A microgrid's view of a day's first hours, in which each series is as given.</summary>
    public static MicrogridView View(MicrogridSpec spec, Dictionary<string, double[]> series, double error = 0)
    {
        var (scenario, hours) = (Of([spec]), series.Values.First().Length);
        var (window, grid) = (new Window(Stage.Pre, 0, hours, 1, 60), scenario.Grid);
        Profile Price(string name, Profile otherwise) => series.ContainsKey(name) ? Profile.Named(name) : otherwise;
        return new MicrogridView(
            new Terms(1, scenario.Horizon, Price("buy", grid.BuyPerMwh), Price("sell", grid.SellPerMwh), grid.LastResorts, false),
            new Day(0, hours, 60, 0, "UTC"),
            window,
            new Outlook(window, series.ToDictionary(one => one.Key, one => new Forecast(one.Value, error, 0, 0))),
            0,
            spec,
            Levels.AtStart(spec),
            []);
    }

    public static double Figure(this List<RecordedStep> run, string name) =>
        run.SelectMany(step => step.Scenario.Mechanism.Figures(step)).Where(figure => figure.Path[^1] == name).Sum(figure => figure.Value);
}
