using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// A microgrid's problem on a feeder. Each outcome has its own dispatch and power flow, and all have the same exchange. To the grid's
/// feeder, a feeder of its own is one power; an area shows the powers of its first outcome, for which it plans.
/// </summary>
internal sealed class WiredMicrogrid
{
    private readonly MicrogridView view;
    private readonly Window window;
    private readonly (double Weight, WiredFleet Fleet, FeederModel? Feeder)[] outcomes;
    private MicrogridProblem problem = null!;
    private Exchange? exchange;

    // By outcome and interval, the row in which the exchange supplies it.
    private int[][] balances = [];
    private bool breaksExchangeLimit;

    /// <param name="pricesExchange">Whether the caller puts a cost on <see cref="ExchangeColumns"/>.</param>
    public WiredMicrogrid(MicrogridView view, Prospect[] prospects, bool shedsByBus, bool pricesExchange = false)
    {
        this.view = view;
        window = view.Window;
        HasExchange = pricesExchange || prospects.Length > 1 || view.Spec.Own is not null
            || prospects[0].Portfolio is { HasExchangeLimit: true } or { Charges: not null };
        outcomes = Array.ConvertAll(prospects, prospect =>
        {
            var fleet = new WiredFleet(prospect, shedsByBus);
            return (prospect.Weight, fleet, view.Spec.Own is null ? null : OwnFeeder(fleet, prospect.Weight));
        });
        (Places, DemandKw) = view.Spec.Own is { AtBus: var bus }
            ? ([BusPowers.At(bus, 0, window.Intervals)], BusPowers.None)
            : (Planned.Places, Planned.Portfolio.DemandKw);
        ExchangeMw = new double[window.Intervals];
    }

    /// <summary>Where on the grid's feeder each of its powers is drawn.</summary>
    public BusPowers[] Places { get; }

    /// <summary>What it draws there besides.</summary>
    public BusPowers DemandKw { get; }

    /// <summary>Whether its net import is a variable. Otherwise each asset meets the grid's price and nothing else.</summary>
    public bool HasExchange { get; }

    /// <summary>The outcome that it plans for.</summary>
    public WiredFleet Planned => outcomes[0].Fleet;

    /// <summary>Further costs on the planned outcome, added to each programme.</summary>
    public Action<Programme, Fleet>? Surcharge { get; init; }

    /// <summary>By interval, what those put on moving a reservoir. Burning energy is no move, and so pays at a higher price.</summary>
    public double[]? MoveCostPerMwh { get; init; }

    /// <summary>An earlier plan that the solution is likely to resemble, where its view holds none.</summary>
    public MicrogridPlan? Guess { get; init; }

    /// <summary>The first of its own limits that the last solution breaks, in words.</summary>
    public string? Breach => breaksExchangeLimit ? Exchange.Overrun
        : outcomes.Select(outcome => outcome.Feeder?.Breach).FirstOrDefault(words => words is not null);

    /// <summary>Whether the next programme would differ from the last. A feeder of its own is linearised anew for each.</summary>
    public bool HasChanged => view.Spec.Own is not null || Array.Exists(outcomes, outcome => outcome.Fleet.HasChanged);

    public bool Sheds => ShedKwh >= 0.05;

    /// <summary>As last solved, where it <see cref="HasExchange"/>.</summary>
    public double[] ExchangeMw { get; private set; }

    /// <summary>The variables of its net import, by interval.</summary>
    public int[] ExchangeColumns => exchange!.ImportMw;

    /// <summary>The expected cost of its own assets, with the penalty on losses that would pay.</summary>
    public double Cost => outcomes.Sum(outcome => outcome.Weight * (outcome.Fleet.Cost() + (outcome.Feeder?.LossPenalty ?? 0)));

    private double ShedKwh
    {
        get
        {
            var (mwh, mw) = (0.0, Planned.InjectedMw[Planned.Portfolio.Shedding]);
            for (var t = 0; t < mw.Length; t++)
                mwh += mw[t] * window.HoursOf(t);
            return mwh * 1e3;
        }
    }

    /// <summary>By interval and power of <see cref="Places"/>, what it would draw under its standing plan.</summary>
    public double[][] StandingMw() => OnGrid(Planned.DrawnMwUnder(StandingOrders()));

    /// <summary>What it would draw without its curtailment and shedding, which would hide the limits that they keep.</summary>
    public double[][] StandingMwBeforeLastResorts() => OnGrid(Planned.DrawnMwBeforeLastResorts(StandingOrders()));

    /// <summary>Returns what it draws, by interval and power of <see cref="Places"/>.</summary>
    public PortPower[][] AddTo(Programme programme, double damping)
    {
        problem = new MicrogridProblem(programme, Array.ConvertAll(outcomes, outcome => outcome.Fleet.Prospect()));
        Surcharge?.Invoke(programme, problem.Fleets[0]);
        PortPower[][][] powers = [.. outcomes.Zip(problem.Fleets, (outcome, added) => outcome.Fleet.Wire(programme, added))];
        if (!HasExchange)
            return powers[0];

        exchange = new Exchange(programme, problem.Fleets[0], new PenaltyPrices(view).LimitPerMwh);
        balances = [.. outcomes.Select((outcome, h) => window.Each(t =>
        {
            var balance = outcome.Feeder?.AddTo(programme, t, powers[h][t], damping) ?? problem.Fleets[h].Balance(t);
            programme.Add(balance, exchange.ImportMw[t], 1);
            return balance;
        }))];
        return view.Spec.Own is null ? powers[0] : window.Each<PortPower[]>(t => [new PortPower(0, exchange.ImportMw[t])]);
    }

    /// <summary>Fixes its open commitments as a solution of the last programme has them.</summary>
    public void Commit(Solution solution)
    {
        foreach (var (_, fleet, _) in outcomes)
            fleet.Portfolio = fleet.Portfolio.CommittedBy(problem.On(solution));
    }

    /// <summary>Takes a solution, and says whether its own power flows bear it out.</summary>
    /// <param name="gridPerMwh">By power of <see cref="Places"/> and interval, the price that it met on the grid's feeder.</param>
    public bool MoveTo(Solution solution, Func<int, int, double> gridPerMwh)
    {
        if (exchange is not null)
        {
            ExchangeMw = Array.ConvertAll(exchange.ImportMw, column => solution[column]);
            breaksExchangeLimit = exchange.LargestOverrunMw(solution) > Exchange.NegligibleOverrunMw;
        }

        var settled = true;
        foreach (var (h, (weight, fleet, feeder)) in outcomes.Index())
        {
            double InArea(int a, int t) =>
                ((h == 0 ? gridPerMwh(a, t) : 0) + (HasExchange ? solution.Duals[balances[h][t]] / window.HoursOf(t) : 0)) / weight;
            settled &= feeder is null || double.IsFinite(feeder.MoveTo(solution));
            settled &= fleet.MoveTo(solution, (a, t) => (feeder?[t].PriceAt(a) ?? InArea(a, t)) - (MoveCostPerMwh?[t] ?? 0));
        }

        return settled;
    }

    /// <summary>How a power of <see cref="Places"/> can change in an interval.</summary>
    public Flexibility FlexibilityAt(int power, int t) =>
        view.Spec.Own is null ? Planned.FlexibilityAt(power, t, 0) : ExchangeFlexibilityAt(t);

    /// <summary>Whether only some of its loads lie behind a limit that binds, as last solved.</summary>
    /// <param name="grid">Null where it is not known, so that only a feeder of its own counts.</param>
    public bool HasLoadsApart(FeederModel? grid) =>
        (outcomes[0].Feeder ?? grid) is { } feeder && BusShedding.IsCalledFor(Planned.Portfolio, feeder);

    /// <summary>What the limits that bind add to the price of a MWh that an asset draws.</summary>
    /// <param name="onGridPerMwh">What those of the grid's feeder add, by power of <see cref="Places"/>.</param>
    public double LimitPerMwhAt(int asset, int t, Func<int, double> onGridPerMwh) =>
        outcomes[0].Feeder is { } own ? own[t].LimitSlopes[asset] + onGridPerMwh(0) : onGridPerMwh(asset);

    /// <summary>The last solution as a plan, marked where it breaks a limit.</summary>
    public Acceptance Accept()
    {
        var (_, fleet, feeder) = outcomes[0];
        Trajectory BusPrices(int t) =>
            new([.. Enumerable.Range(0, view.Spec.Own!.Feeder.Buses.Length).Select(feeder!.PricesAt(t).PerMwhAt)]);
        var priced = feeder is null ? 0 : view.Terms.Horizon.IntervalsCarriedOut(window);
        var plan = fleet.Plan() with { BusPricesPerMwh = [.. Enumerable.Range(0, priced).Select(BusPrices)] };
        return Breach is { } breach ? new Acceptance(plan, WindowStatus.LimitsRelaxed, breach)
            : new Acceptance(plan, WindowStatus.Cleared, Sheds ? $"plans to shed {ShedKwh:0.0} kWh of load" : null);
    }

    // Every outcome has to follow the exchange, so their slopes add up and the narrowest range holds.
    private Flexibility ExchangeFlexibilityAt(int t)
    {
        var each = Array.ConvertAll(outcomes, outcome => outcome.Fleet.Places
            .Select((_, port) => outcome.Fleet.FlexibilityAt(port, t, outcome.Feeder!.SlopeAt(port, t))
                .Times(outcome.Feeder[t].Totals[port] + outcome.Feeder[t].LossSlopes[port]))
            .Aggregate((a, b) => a + b));
        var slope = each.Select((flexibility, k) => outcomes[k].Weight / flexibility.MwPerPrice).Sum();
        var limitMw = Planned.Portfolio.MaxExchangeKwAt(t) / 1e3 ?? double.PositiveInfinity;
        return new Flexibility(
            Math.Clamp(limitMw + ExchangeMw[t], 0, Math.Max(0, each.Min(flexibility => flexibility.LessMw))),
            Math.Clamp(limitMw - ExchangeMw[t], 0, Math.Max(0, each.Min(flexibility => flexibility.MoreMw))),
            1 / slope,
            each.Any(flexibility => flexibility.IsTied));
    }

    private AssetOrders[] StandingOrders() =>
        view.OrdersOf(Guess ?? (window.PlansAhead() ? view.Plans.Of(Stage.Pre) : view.Plans.LastOrDefault()));

    private double[][] OnGrid(double[][] drawnMw)
    {
        double ImportMw(OperatingPoint near, int t) =>
            near.ImportMw + drawnMw[t].Select((mw, p) => (mw - near.DrawnMw[p]) * near.Totals[p]).Sum();
        return outcomes[0].Feeder is { } own ? window.Each<double[]>(t => [ImportMw(own[t], t)]) : drawnMw;
    }

    private FeederModel OwnFeeder(WiredFleet fleet, double weight)
    {
        var own = view.Spec.Own!;
        var conditions = window.Each(t => new Conditions(own.Feeder, view.SpecAt(t).Own!.Limits, []));
        var wiring = new Wiring(fleet.Places, fleet.Portfolio.DemandKw, conditions, _ => own.HeadVoltagePu);
        var network = new NetworkDispatch(wiring, view);
        var drawnMw = fleet.DrawnMwBeforeLastResorts(StandingOrders());
        return new FeederModel(network, window.Each(t => network.CaseAt(t, drawnMw[t], tap: 0)), upstream: null, weight: weight);
    }
}
