using Microgrids.Domain.Assets;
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

    private readonly Offer offer;
    private readonly LastResorts prices;
    private readonly Window window;
    private readonly double[] exportDiscountPerMwh;
    private readonly double overrunPerMwh;
    private readonly bool hasMeterTerms;

    /// <param name="lowestPerMwh">The lowest price that the leader may set.</param>
    public FollowerProblem(Offer offer, View view, double[] lowestPerMwh)
    {
        this.offer = offer;
        window = view.Window;
        exportDiscountPerMwh = offer.ExportDiscountPerMwh;
        overrunPerMwh = 3 * new PenaltyPrices(view).LastResortPerMwh;
        hasMeterTerms = offer.MaxExchangeKw.Length > 0 || offer.Charges is not null || PaysLessForExport;
        prices = view.Terms.LastResorts;

        // Behind a limit, a surplus may be worth no more than its curtailment.
        var isLimited = offer.MaxExchangeKw.Length > 0 || offer.Charges?.Limits is not null;
        var worthPerMwh = window.Each(t => Math.Min(
            lowestPerMwh[t] - (PaysLessForExport ? exportDiscountPerMwh[t] : 0) - (offer.Charges?.ExportPerMwh[t] ?? 0),
            isLimited ? -prices.CurtailPerMwh : double.PositiveInfinity));
        var own = hasMeterTerms ? Resorts() : [];
        Own = new Portfolio(
            window,
            offer.DemandKw,
            [.. Array.ConvertAll(offer.Reservoirs, reservoir => reservoir.WithoutBurning(worthPerMwh)),
                .. offer.Units, .. Array.ConvertAll(own, one => one.Unit)],
            [.. offer.Places, .. Array.ConvertAll(own, one => one.Place)],
            offer.MaxExchangeKw,
            offer.Charges);
    }

    /// <summary>What it decides by itself: its reservoirs, its units, and perhaps <see cref="Resorts"/>.</summary>
    public Portfolio Own { get; }

    public bool PaysLessForExport => exportDiscountPerMwh.Length > 0;

    /// <summary>The curtailment of each plant, and then its shedding.</summary>
    public (Unit Unit, BusPowers Place)[] Resorts() =>
    [
        .. Array.ConvertAll(offer.Plants, plant => (
            Unit.Curtailment(Array.ConvertAll(plant.AvailableKw, kw => kw / 1e3), prices),
            BusPowers.At(plant.Bus, plant.KvarPerKw, window.Intervals))),
        (Unit.Shedding(offer.DemandKw, window, prices), offer.DemandKw.PerUnit()),
    ];

    /// <summary>Adds the problem without its trade at the leader's prices, and returns its powers.</summary>
    public PowerColumns[] AddTo(Programme programme)
    {
        var fleet = new MicrogridProblem(programme, Own).Fleets[0];
        var importMw = hasMeterTerms ? Exchange.Of(programme, fleet, overrunPerMwh).ImportMw : [];
        for (var t = 0; t < exportDiscountPerMwh.Length; t++)
        {
            if (exportDiscountPerMwh[t] > 0)
                Upstream.Supply(programme, programme.Equal(0, (importMw[t], -1)), 0, -exportDiscountPerMwh[t], window.HoursOf(t));
        }
        return fleet.Powers;
    }

    public double[][] BestResponse(double[] pricePerMwh)
    {
        if (Own.Shapes.Length == 0)
            return [];
        var programme = Programme.Scratch();
        var powers = AddTo(programme);
        foreach (var one in powers)
        {
            for (var t = 0; t < pricePerMwh.Length; t++)
                one.ChargeForInjection(programme, t, -pricePerMwh[t] * window.HoursOf(t));
        }
        var solution = ConvexSolver.SolveOnce(programme, isOrdered: true);
        return Array.ConvertAll(powers, one => one.InjectedMw(solution));
    }

    /// <summary>What a schedule is measured against at some prices.</summary>
    public Yardstick Against(double[][] bestMw, double[] pricePerMwh) =>
        new(CostOf(bestMw, pricePerMwh), Indifference * Stake(pricePerMwh));

    /// <summary>What the operator keeps because export earns less than the price.</summary>
    public double ExportDiscount(double[][] injectedMw) => !PaysLessForExport ? 0 : exportDiscountPerMwh
        .Select((discount, t) => discount * Math.Max(0, -ImportMw(injectedMw, t)) * window.HoursOf(t)).Sum();

    private double ImportMw(double[][] injectedMw, int t) => Own.NetDemandMwAt(t) - injectedMw.Sum(mw => mw[t]);

    /// <summary>All that a schedule costs it.</summary>
    public double CostOf(double[][] injectedMw, double[] pricePerMwh)
    {
        var cost = ExportDiscount(injectedMw);
        for (var a = 0; a < injectedMw.Length; a++)
        {
            var (shape, mw) = (Own.Shapes[a], injectedMw[a]);
            cost += shape.OwnCost(window, mw) + ((shape as Reservoir)?.EndCost(window, mw) ?? 0);
            for (var t = 0; t < mw.Length; t++)
                cost -= pricePerMwh[t] * mw[t] * window.HoursOf(t);
        }
        for (var t = 0; Own.HasExchangeLimit && t < window.Intervals; t++)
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
