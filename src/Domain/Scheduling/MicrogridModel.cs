using Microgrids.Domain.Grid;
using Microgrids.Domain.Grid.Linearised;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// Equation (3): all of one microgrid in a programme. Each renewable outcome has its own dispatch and power flow, and all have
/// the same exchange. To the grid's feeder, a feeder of its own is one port; an area shows the ports of the outcome that it plans for.
/// </summary>
internal sealed class MicrogridModel
{
    private readonly MicrogridView view;
    private readonly Window window;
    private readonly Ports ports;
    private readonly double[][] totals;
    private readonly (double Weight, Fleet Fleet, FeederModel? Feeder)[] outcomes;
    private int[] exchange = [], overdrawn = [];
    private bool breaksExchangeLimit;

    public MicrogridModel(MicrogridView view, LeastCostMechanism rules)
    {
        (this.view, window, ports) = (view, view.Window, new Ports(view));
        var wiring = view.Spec.Own is { } own
            ? new Wiring(own.Feeder, own.Limits, ports.Shapes, new BusPowers([]), own.HeadVoltagePu, 0)
            : null;
        outcomes = Array.ConvertAll(rules.OutcomesIn(window), outcome =>
            (outcome.Weight, new Fleet(view, ports, outcome), wiring is null ? null : new FeederModel(wiring, view, 0, outcome.Weight)));
        totals = Array.ConvertAll(ports.Shapes, shape => window.Each(shape.TotalAt));
        Shapes = view.Spec.Own is { AtBus: var bus } ? [BusPowers.At(bus, 0, window.Intervals)] : ports.Shapes;
        ExchangeMw = new double[window.Intervals];
        DrawnMw = [];
    }

    /// <summary>Its ports on the grid's feeder.</summary>
    public BusPowers[] Shapes { get; }

    /// <summary>By port of <see cref="Shapes"/> and interval, as last solved.</summary>
    public double[][] DrawnMw { get; private set; }

    public double[] ExchangeMw { get; private set; }

    /// <summary>The variables of its net import, by interval.</summary>
    public int[] ExchangeColumns => exchange;

    /// <summary>The expected cost of its own assets, with the penalty on losses that would pay.</summary>
    public double Cost => outcomes.Sum(outcome => outcome.Weight * (outcome.Fleet.Cost() + (outcome.Feeder?.LossPenalty ?? 0)));

    private int[][] Columns => view.Spec.Own is null
        ? [.. Shapes.Select((_, port) => window.Each(t => outcomes[0].Fleet.PortColumns[t][port]))]
        : [exchange];

    /// <summary>Returns the variables of the MW that it draws, by port of <see cref="Shapes"/> and interval.</summary>
    public int[][] AddTo(Programme programme, double damping)
    {
        exchange = window.Each(_ => programme.Variable(-Programme.Infinity, Programme.Infinity));
        LimitExchange(programme);
        foreach (var (_, fleet, feeder) in outcomes)
        {
            fleet.AddTo(programme);
            for (var t = 0; t < window.Intervals; t++)
            {
                var balance = feeder?.AddTo(programme, t, fleet.PortColumns[t], damping)
                    ?? programme.Equal(0, [.. fleet.PortColumns[t].Select((column, port) => (column, -totals[port][t]))]);
                programme.Add(balance, exchange[t], 1);
            }
        }

        return Columns;
    }

    /// <summary>Takes a solution, and says whether the power flows bear it out.</summary>
    public bool MoveTo(Solution solution)
    {
        DrawnMw = Array.ConvertAll(Columns, columns => Array.ConvertAll(columns, column => solution[column]));
        ExchangeMw = Array.ConvertAll(exchange, column => solution[column]);
        breaksExchangeLimit = overdrawn.Any(column => solution[column] > 1e-4);
        var settled = true;
        foreach (var (_, fleet, feeder) in outcomes)
            settled &= (feeder?.MoveTo(solution) ?? true) & fleet.MoveTo(solution);
        return settled;
    }

    /// <summary>By port of <see cref="Shapes"/>, how its power can change in an interval.</summary>
    public Flexibility[] FlexibilityAt(int t)
    {
        if (view.Spec.Own is null)
            return outcomes[0].Fleet.FlexibilityAt(t, _ => 0);

        // Equation (15): every outcome has to follow the exchange, so their slopes add up and the narrowest range holds.
        var each = Array.ConvertAll(outcomes, outcome => outcome.Fleet.FlexibilityAt(t, port => outcome.Feeder!.SlopeAt(port, t))
            .Select((flexibility, port) => flexibility.Times(totals[port][t] + outcome.Feeder![t].LossSlopes[port])).Aggregate((a, b) => a + b));
        var slope = each.Select((flexibility, k) => outcomes[k].Weight / flexibility.MwPerPrice).Sum();
        var limitMw = view.Spec.MaxExchangeKw / 1e3 ?? double.PositiveInfinity;
        return
        [
            new Flexibility(
                Math.Clamp(limitMw + ExchangeMw[t], 0, Math.Max(0, each.Min(flexibility => flexibility.LessMw))),
                Math.Clamp(limitMw - ExchangeMw[t], 0, Math.Max(0, each.Min(flexibility => flexibility.MoreMw))),
                1 / slope,
                each.Any(flexibility => flexibility.IsTied)),
        ];
    }

    /// <summary>The last solution as a plan, marked where it breaks a limit.</summary>
    public Acceptance Accept()
    {
        var (_, fleet, feeder) = outcomes[0];
        Trajectory BusPrices(int t) => new([.. Enumerable.Range(0, view.Spec.Own!.Feeder.Buses.Length).Select(feeder!.PricesAt(t).PerMwhAt)]);
        var priced = feeder is null ? 0 : view.Terms.Horizon.IntervalsCarriedOut(window);
        var plan = fleet.Plan() with { BusPricesPerMwh = [.. Enumerable.Range(0, priced).Select(BusPrices)] };
        var breach = breaksExchangeLimit ? "no schedule keeps max-exchange-kw"
            : outcomes.Select(outcome => outcome.Feeder?.Breach).FirstOrDefault(words => words is not null);
        var shedKwh = plan.ShedKw.Select((kw, t) => kw * window.HoursOf(t)).Sum();
        return breach is not null ? new Acceptance(plan, WindowStatus.LimitsRelaxed, breach)
            : new Acceptance(plan, WindowStatus.Cleared, shedKwh >= 0.05 ? $"plans to shed {shedKwh:0.0} kWh of load" : null);
    }

    private void LimitExchange(Programme programme)
    {
        if (view.Spec.MaxExchangeKw / 1e3 is not { } limitMw)
            return;
        var perMwh = new PenaltyPrices(view).LimitPerMwh;
        int Beyond(int t) => programme.Variable(0, Programme.Infinity, perMwh * window.HoursOf(t));
        var (above, below) = (window.Each(Beyond), window.Each(Beyond));
        for (var t = 0; t < window.Intervals; t++)
            programme.Row(-limitMw, limitMw, (exchange[t], 1), (above[t], -1), (below[t], 1));
        overdrawn = [.. above, .. below];
    }
}
