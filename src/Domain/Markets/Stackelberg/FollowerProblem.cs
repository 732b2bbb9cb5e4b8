using Microgrids.Domain.Grid;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// Equation (20): a microgrid's own problem, as both it and the leader build it from its offer. The last resorts are the leader's to
/// order. They are part of this problem too only where the meter has terms of its own: a limit, charges, or a lower price for export.
/// </summary>
internal sealed class FollowerProblem
{
    /// <summary>What a microgrid lets pass, as a share of the value of all that it could shift.</summary>
    public const double Indifference = 1e-4;

    private readonly Window window;
    private readonly double[] exportDiscountPerMwh;
    private readonly double overrunPerMwh;
    private readonly bool hasMeterTerms;

    /// <param name="lowestPerMwh">The lowest price that the leader may set.</param>
    public FollowerProblem(Offer offer, View view, double[] lowestPerMwh)
    {
        window = view.Window;
        exportDiscountPerMwh = offer.ExportDiscountPerMwh;
        overrunPerMwh = 3 * new PenaltyPrices(view).LastResortPerMwh;
        hasMeterTerms = offer.MaxExchangeKw.Length > 0 || offer.Charges is not null || PaysLessForExport;
        var prices = view.Terms.LastResorts;

        // Behind a limit, a surplus may be worth no more than its curtailment.
        var isLimited = offer.MaxExchangeKw.Length > 0 || offer.Charges?.Limits is not null;
        var worthPerMwh = window.Each(t => Math.Min(
            lowestPerMwh[t] - exportDiscountPerMwh.ElementAtOrDefault(t) - (offer.Charges?.ExportPerMwh[t] ?? 0),
            isLimited ? -prices.CurtailPerMwh : double.PositiveInfinity));
        Resorts =
        [
            .. offer.Plants.Select(plant => (
                Unit.Curtailment(Array.ConvertAll(plant.AvailableKw, kw => kw / 1e3), prices),
                BusPowers.At(plant.Bus, plant.KvarPerKw, window.Intervals))),
            (Unit.Shedding(offer.DemandKw, window, prices), offer.DemandKw.PerUnit()),
        ];
        var own = hasMeterTerms ? Resorts : [];
        Own = new Portfolio(
            window,
            offer.DemandKw,
            [.. offer.Reservoirs.Select(reservoir => reservoir.WithoutBurning(worthPerMwh)),
                .. offer.Units, .. own.Select(one => one.Unit)],
            [.. offer.Places, .. own.Select(one => one.Place)],
            offer.MaxExchangeKw,
            offer.Charges);
    }

    /// <summary>What it decides by itself: its reservoirs, its units, and perhaps <see cref="Resorts"/>.</summary>
    public Portfolio Own { get; }

    /// <summary>The curtailment of each plant, and then its shedding.</summary>
    public (Unit Unit, BusPowers Place)[] Resorts { get; }

    public bool PaysLessForExport => exportDiscountPerMwh.Length > 0;

    /// <summary>Adds the problem without its trade at the leader's prices, and returns its powers.</summary>
    public PowerColumns[] AddTo(Programme programme)
    {
        var fleet = new MicrogridProblem(programme, Own).Fleets[0];
        var importMw = hasMeterTerms ? Exchange.Of(programme, fleet, overrunPerMwh).ImportMw : [];
        foreach (var (t, discount) in exportDiscountPerMwh.Index().Where(one => one.Item > 0))
            Upstream.Supply(programme, programme.Equal(0, (importMw[t], -1)), 0, -discount, window.HoursOf(t));
        return fleet.Powers;
    }

    public double[][] BestResponse(double[] pricePerMwh)
    {
        if (Own.Shapes.Length == 0)
            return [];
        var programme = Programme.Scratch();
        var powers = AddTo(programme);
        foreach (var (t, price) in pricePerMwh.Index())
            Array.ForEach(powers, one => one.ChargeForInjection(programme, t, -price * window.HoursOf(t)));
        var solution = ConvexSolver.SolveOnce(programme, isOrdered: true);
        return Array.ConvertAll(powers, one => one.InjectedMw(solution));
    }

    /// <summary>What a schedule is measured against at some prices.</summary>
    public Yardstick Against(double[][] bestMw, double[] pricePerMwh) =>
        new(CostOf(bestMw, pricePerMwh), Indifference * Stake(pricePerMwh));

    /// <summary>What the operator keeps because export earns less than the price.</summary>
    public double ExportDiscount(double[][] injectedMw) => exportDiscountPerMwh
        .Select((discount, t) => discount * Math.Max(0, -ImportMw(injectedMw, t)) * window.HoursOf(t)).Sum();

    private double ImportMw(double[][] injectedMw, int t) => Own.NetDemandMwAt(t) - injectedMw.Sum(mw => mw[t]);

    /// <summary>All that a schedule costs it.</summary>
    public double CostOf(double[][] injectedMw, double[] pricePerMwh)
    {
        var cost = ExportDiscount(injectedMw);
        foreach (var (shape, mw) in Own.Shapes.Zip(injectedMw))
        {
            cost += shape.OwnCost(window, mw) + ((shape as Reservoir)?.EndCost(window, mw) ?? 0);
            for (var t = 0; t < mw.Length; t++)
                cost -= pricePerMwh[t] * mw[t] * window.HoursOf(t);
        }
        for (var t = 0; t < window.Intervals && Own.HasExchangeLimit; t++)
        {
            var overrunMw = Math.Abs(ImportMw(injectedMw, t)) - (Own.MaxExchangeKwAt(t) / 1e3 * (1 + 1e-5)) - 1e-8 ?? 0;
            cost += overrunPerMwh * Math.Max(0, overrunMw) * window.HoursOf(t);
        }
        return cost + (Own.Charges?.CostOf(window, Own.ImportMw(injectedMw)) ?? 0);
    }

    // The value of all that it could shift, which gives its regret a scale.
    private double Stake(double[] pricePerMwh)
    {
        var stake = 0.0;
        foreach (var shape in Own.Shapes)
        {
            stake++;
            for (var t = 0; t < pricePerMwh.Length; t++)
                stake += shape.ReachFromIdleMwAt(t) * window.HoursOf(t)
                    * (Math.Abs(pricePerMwh[t]) + ((shape as Reservoir)?.OutCostPerMwh[t] ?? 0));
        }
        return stake;
    }
}

/// <param name="LeastCost">What a microgrid's best response costs it.</param>
/// <param name="ToleratedRegret">How much more than that it lets pass.</param>
internal readonly record struct Yardstick(double LeastCost, double ToleratedRegret);
