using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Stackelberg;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests;

/// <summary>A small scenario to vary: two branches of three buses, a microgrid on each, and an SOP between their ends.</summary>
internal static class Village
{
    public static readonly Feeder Feeder = new(
        [Feeder.OneBus.Buses[0], Bus("2", 200), Bus("3", 400), Bus("4", 500), Bus("5", 200), Bus("6", 100), Bus("7", 150)],
        [Line(0, 1, 0.004), Line(1, 2, 0.012), Line(2, 3, 0.02), Line(1, 4, 0.015), Line(4, 5, 0.02), Line(5, 6, 0.02)]);

    public static readonly StackelbergMechanism Market =
        new(new OperatorWeights(0.833, 0.167, 80), 0.2, null, StackelbergMethod.Fast, false);
    public static readonly Storage Battery = new("battery", 3, 1000, 200, 0.95, 0.95, 0.2, 0.9, 0.5, 10, 0);

    /// <param name="byHour">Each series by the hour since the start: load, sun and price.</param>
    public static Scenario Of(
        Horizon horizon, Func<int, (double Load, double Sun, double Price)>? byHour = null, double error = 0, Period? period = null)
    {
        period ??= new Period("2024-06-04", 1, "Europe/Berlin");
        var steps = Enumerable.Range(0, new Timeline(period, horizon.RealTimeStepMinutes).Steps)
            .Select(step => (byHour ?? Ordinary)(step * horizon.RealTimeStepMinutes / 60)).ToArray();
        Series[] series =
        [
            new("load", [.. steps.Select(step => step.Load)], error, [], 0, 0),
            new("price", [.. steps.Select(step => step.Price)], 0, [], 0, 0),
            new("sun", [.. steps.Select(step => step.Sun)], error, [], 0, 0),
        ];
        var grid = new GridSpec(
            Feeder, LoadsAt(1), Profile.Named("price"), Profile.Of(50), new NetworkLimits(0.95, 1.05, null, null, false), false,
            new LastResorts(3000, 500), new TapChanger(2, 0.01, 0, 2, 1.4), [new SoftOpenPoint("tie", 3, 6, 500, 0.02, null, null)]);
        var shift = new FlexibleLoad("shift", 0.2, null, [], [], 10, 0, null);
        var solar = new Renewable("roofs", AssetKind.Solar, 6, 1500, Profile.Named("sun"), 0, null);
        return new Scenario("village", 1, period, horizon, series, grid,
        [
            new("east", [2, 3], null, null, LoadsAt(2, 3), [], [Battery, shift]),
            new("west", [4, 5, 6], null, null, LoadsAt(4, 5, 6), [], [shift, solar]),
        ], Market);
    }

    public static Horizon DayAhead(int minutes = 60) => new(HorizonMode.DayAhead, minutes, minutes, minutes);

    public static Horizon Rolling { get; } = new(HorizonMode.TwoTimescale, 60, 15, 120);

    public static Outcome FirstOutcome(this Scenario scenario) => Simulated.Run(scenario, steps: 1)[0].Record.Windows[0].Outcome;

    private static (double, double, double) Ordinary(int hour) =>
        (0.7 + (0.3 * Math.Sin((hour - 12) * Math.PI / 12)), Math.Max(0, Math.Sin((hour - 6) * Math.PI / 12)),
            hour % 24 is >= 17 and < 21 ? 160 : hour % 24 < 6 ? 60 : 100);

    private static Bus Bus(string name, double loadKw) => new(name, 12.66, loadKw, loadKw / 2);

    private static Branch Line(int from, int to, double rPu) => new(from, to, rPu, 0.7 * rPu);

    private static FeederLoad[] LoadsAt(params int[] buses) =>
        Array.ConvertAll(buses, bus => new FeederLoad(bus, Feeder.Buses[bus].LoadKw, Feeder.Buses[bus].LoadKvar, Profile.Named("load")));
}
