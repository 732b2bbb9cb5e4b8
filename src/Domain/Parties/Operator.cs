using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Parties;

/// <summary>The network's operator through one day: it clears windows, sets its devices, measures the feeder and settles.</summary>
public sealed class Operator(OperatorBrief brief, Func<Window, Outlook> issue)
{
    private readonly PowerFlow flow = new(brief.Grid.Feeder, brief.Grid.Limits);
    private Outcome[] outcomes = brief.Outcomes;

    public Operator(OperatorBrief brief)
        : this(brief, new Forecaster(brief.Terms.Seed, brief.Day, brief.Series).Issue)
    {
    }

    public IEnumerable<Window> WindowsAt(int step) =>
        brief.Terms.Horizon.WindowsAt(brief.Day, step)
            .Concat(brief.Mechanism.HasBalancingStage ? [brief.Day.Single(Stage.Balancing, step)] : []);

    public OperatorView ViewOf(Window window, Devices devices) => new(
        brief.Terms, brief.Day, window, issue(window), brief.Grid with { Sops = devices.Sops }, brief.Microgrids, devices.Tap,
        outcomes.From(window.FirstStep));

    public Auction Open(Window window, Devices devices) => new(brief.Mechanism, ViewOf(window, devices));

    public void Remember(WindowRecord window) => outcomes = window.Onto(outcomes);

    /// <summary>The step on its actual values, once its windows have closed.</summary>
    public OperatorView Actual(int step, Devices devices) => ViewOf(brief.Day.Single(Stage.Balancing, step), devices);

    /// <summary>The newest plan for the step; without one, the tap stays and the SOPs idle.</summary>
    public static NetworkStep SetPoints(OperatorView actual) =>
        actual.PlannedAt(actual.Window.FirstStep)
            ?? new NetworkStep(actual.Tap.Tap, Array.ConvertAll(actual.Grid.Sops, _ => SopSetPoint.Idle), null);

    public GridReading Measure(OperatorView actual, TapState tap, SopSetPoint[] sops, Meter[] meters)
    {
        var buses = brief.Grid.Feeder.Buses.Length;
        var (loadKw, kw, kvar) = (new double[buses], new double[buses], new double[buses]);
        void Inject(int bus, double activeKw, double reactiveKvar) => (kw[bus], kvar[bus]) = (kw[bus] + activeKw, kvar[bus] + reactiveKvar);
        actual.OwnDemand().Each(0, 1, (bus, p, q) =>
        {
            Inject(bus, -p, -q);
            loadKw[bus] += p;
        });
        foreach (var (sop, point) in actual.Grid.Sops.Zip(sops))
        {
            Inject(sop.FirstBus, point.FirstKw, point.FirstKvar);
            Inject(sop.SecondBus, sop.SecondKw(point), point.SecondKvar);
        }

        foreach (var (connection, meter) in brief.Microgrids.Zip(meters))
        {
            foreach (var (place, bus) in connection.Buses.Index())
                Inject(bus, meter.InjectedKw[place], meter.InjectedKvar[place]);
        }

        var network = flow.Solve(kw, kvar, brief.Grid.Oltc?.SourcePu(tap.Tap));
        return new GridReading(network, loadKw, tap, Math.Abs(tap.Tap - actual.Tap.Tap), sops, actual.BuyPerMwh[0], actual.SellPerMwh[0]);
    }

    public Accounts Settle(OperatorView actual, GridReading grid, Meter[] meters)
    {
        double[] prices = [.. meters.Select((_, microgrid) => brief.Mechanism.PricePerMwh(actual, microgrid))];
        var step = new MeteredStep(actual, grid.Network.ImportKw, Array.ConvertAll(meters, meter => meter.ImportKw), prices, meters);
        return new Accounts(prices, [.. brief.Mechanism.Settle(step)]);
    }
}

/// <summary>What the tap changer and the SOPs say that they can still do.</summary>
public sealed record Devices(TapState Tap, SoftOpenPoint[] Sops);
