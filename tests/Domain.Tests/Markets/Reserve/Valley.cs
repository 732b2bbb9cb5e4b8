using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Reserve;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Tests.Markets.Reserve;

/// <summary>Scenarios on one bus, and ways to read their results.</summary>
internal static class Valley
{
    public static BiddingRules Untuned { get; } = new(null, null, null, 500);

    public static Generator Engine { get; } = new("engine", 0, 1000, 50, 0, null, null, 0, 0, 0, 0, 0, 0);

    public static Storage Battery { get; } = new("battery", 0, 2000, 800, 0.97, 0.97, 0.1, 0.9, 0.4, 0, 5);

    public static FlexibleLoad Pumps { get; } = new("pumps", null, 400, [], [], 0, 20, 1000);

    public static Scenario OneEngine { get; } =
        Flat(Town("town", 1000).With(Engine with { MaxKw = 2000, ReserveKw = 40 }));

    public static MicrogridSpec Town(string id, double peakKw) => new(
        id, [], new OwnFeeder(Feeder.OneBus, 0, 1, NetworkLimits.None), null, [],
        [new Load("town", 0, peakKw, 0, Profile.Named("load"))], []);

    /// <summary>One step of 24 hours, in which load is at its peak ± 10%, and the grid charges 100 and pays 20.</summary>
    public static Scenario Flat(params MicrogridSpec[] microgrids) => new(
        "valley",
        1,
        new Period("2024-06-04", 1, "Europe/Berlin"),
        new Horizon(HorizonMode.DayAhead, 1440, 1440, 1440),
        [new Series("load", [1], 0, [], 0.1, 0.1)],
        new GridSpec(Feeder.OneBus, [], Profile.Of(100), Profile.Of(20), NetworkLimits.None, false, new LastResorts(3000, 500), null, []),
        microgrids,
        new ReserveMechanism(Sharing.Central, 0.5, 0, Untuned));

    /// <summary>The paper's assets, bounds and fee, under smooth profiles. Further microgrids repeat the four with more load.</summary>
    public static Scenario Paper(int microgrids = 4, int stepMinutes = 60, int days = 1, double error = 0)
    {
        var hours = Enumerable.Range(0, (days + 1) * 1440 / stepMinutes).Select(step => step * stepMinutes / 60.0);
        Series Daily(string name, Func<double, double> at, double up, double down) => new(name, [.. hours.Select(at)], error, [], up, down);
        static double Wave(double hour, double peakHour) => Math.Cos((hour - peakHour) * Math.PI / 12);
        var flat = Flat([.. Enumerable.Range(0, microgrids).Select(PaperMicrogrid)]);
        return flat.With(rules => rules with { FeePerMwh = 5 }) with
        {
            Period = flat.Period with { Days = days },
            Horizon = new Horizon(HorizonMode.DayAhead, stepMinutes, stepMinutes, 2 * stepMinutes),
            Grid = flat.Grid with { BuyPerMwh = Profile.Named("buy"), SellPerMwh = Profile.Named("sell") },
            Series =
            [
                Daily("buy", hour => 130 + (40 * Wave(hour, 17)), 0.05, 0.05),
                Daily("load", hour => 0.75 + (0.25 * Wave(hour, 18)), 0.1, 0.1),
                Daily("sell", hour => 65 + (20 * Wave(hour, 17)), 0.05, 0.05),
                Daily("wind", hour => 0.5 + (0.3 * Wave(hour, 3)), 0.1, 0.2),
            ],
        };
    }

    public static Scenario With(this Scenario scenario, Func<ReserveMechanism, ReserveMechanism> change) =>
        scenario with { Mechanism = change((ReserveMechanism)scenario.Mechanism) };

    public static Scenario By(this Scenario scenario, Sharing sharing, BiddingRules? bidding = null) =>
        scenario.With(rules => rules with { Sharing = sharing, Bidding = bidding ?? Untuned });

    public static Scenario WithoutBounds(this Scenario scenario) =>
        scenario with { Series = Array.ConvertAll(scenario.Series, series => series with { BoundUp = 0, BoundDown = 0 }) };

    public static WindowRecord FirstWindow(this Scenario scenario) => Simulated.Run(scenario, 1)[0].Record.Windows[0];

    public static double Objective(this WindowRecord window) => window.Outcome.Objective!.Value;

    public static RobustSchedule ScheduleOf(this WindowRecord window, int microgrid) =>
        ((ReservePlan)window.Acceptances[microgrid].Plan!.Detail!).Schedule;

    /// <summary>The summary's figure whose path ends in these keys.</summary>
    public static double Figure(this List<RecordedStep> run, params string[] keys)
    {
        var parts = run.SelectMany(step => step.Scenario.Mechanism.Figures(step)).Where(one => one.Path.AsSpan().EndsWith(keys)).ToList();
        return parts[0].Tally == Tally.Largest ? parts.Max(part => part.Value) : parts.Sum(part => part.Value);
    }

    public static double[] Column(this List<RecordedStep> run, string table, string column) =>
    [
        .. run.SelectMany(step => step.Scenario.Mechanism.Rows(step)).Where(row => row.Table.Name == table)
            .Select(row => (double)row.Cells[Array.IndexOf(row.Table.Columns, column)]!),
    ];

    private static MicrogridSpec PaperMicrogrid(int i) =>
        (Town($"mg{i:00}", 900 + (150 * (i % 4)) + (20 * (i / 4))) with { MaxExchangeKw = 1500 })
        .With<Renewable>([new Renewable("wind", AssetKind.Wind, 0, new[] { 700, 1000, 500, 200 }[i % 4], Profile.Named("wind"), 0, null)])
        .With(Engine with { CostPerMwh = new[] { 90, 70, 80, 100 }[i % 4], CostPerMw2h = 5, RampKwPerHour = 500, ReserveKw = 300 })
        .With<Storage>(i % 4 is 1 or 2 ? [Battery] : [])
        .With<FlexibleLoad>(i % 4 is 0 or 3 ? [Pumps] : []);
}
