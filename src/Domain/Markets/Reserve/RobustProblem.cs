using Microgrids.Domain.GridModel;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>Problem (14) of one microgrid, in MW, added to a programme of its own or to the central one.</summary>
internal sealed class RobustProblem
{
    private readonly Programme programme;
    private readonly Window window;
    private readonly OutcomeSet outcomes;
    private readonly double overrunPerMwh;

    // By outcome, the fleet that stands for it. The others are by fleet.
    private readonly int[] fleetOf;
    private readonly int[] firstOutcomeOf;
    private readonly Fleet[] fleets;
    private readonly Exchange[] exchanges;
    private readonly int?[][] soldMw;

    /// <param name="hasSpread">Whether import will cost more than export earns, so that each needs a variable.</param>
    /// <param name="only">The only prices that it will face, if so. Outcomes that are alike to it then share their variables.</param>
    public RobustProblem(Programme programme, View view, OutcomeSet outcomes, RobustModel model, bool hasSpread, TradePrices? only = null)
    {
        this.programme = programme;
        window = view.Window;
        this.outcomes = outcomes;
        overrunPerMwh = 3 * new PenaltyPrices(view).LastResortPerMwh;
        var all = model.Prospects;
        int[] firstAlike = [.. all.Select((one, h) => only is null ? h
            : Enumerable.Range(0, h + 1).First(other => ReferenceEquals(all[other].Portfolio, one.Portfolio) && only.AreAlike(other, h)))];
        firstOutcomeOf = [.. firstAlike.Distinct()];
        fleetOf = Array.ConvertAll(firstAlike, h => Array.IndexOf(firstOutcomeOf, h));
        var prospects = Array.ConvertAll(firstOutcomeOf, first =>
            all[first] with { Weight = all.Where((_, h) => firstAlike[h] == first).Sum(one => one.Weight) });
        fleets = new MicrogridProblem(programme, prospects, linksFirstOnly: true).Fleets;
        exchanges = Array.ConvertAll(fleets, fleet => Exchange.Of(programme, fleet, overrunPerMwh));
        soldMw = [.. fleets.Select((_, f) => window.Each(t => AddTrade(f, t, hasSpread)))];
        var envelopes = new Envelopes(programme, window, fleets);
        foreach (var (a, shape) in fleets.Length > 1 ? model.Base.Shapes.Index() : [])
        {
            if (shape is Reservoir { Duty: not null })
                envelopes.HoldAtBase(a);
            else if (shape is Reservoir reservoir)
                envelopes.Hold(a, reservoir, model.EndRangeMwh(a));
            else
                envelopes.Hold(a, (Unit)shape);
        }
    }

    public int ImportMw(int h, int t) => exchanges[fleetOf[h]].ImportMw[t];

    /// <summary>Sets what its trade costs.</summary>
    public void Face(TradePrices prices) => Each((h, t, weightHours) =>
    {
        programme.Cost[ImportMw(h, t)] = weightHours * prices.BuyPerMwh[h][t];
        programme.SquareCost[ImportMw(h, t)] = 0;
        if (soldMw[fleetOf[h]][t] is { } sold)
            programme.Cost[sold] = weightHours * (prices.BuyPerMwh[h][t] - prices.SellPerMwh[h][t]);
    });

    /// <summary>Makes each MW by which its import moves from an earlier one worsen its price by the damping.</summary>
    public void Damp(Trajectory[] dampingPerMw2h, Trajectory[] fromKw) =>
        Each((h, t, weightHours) => programme.Pull(ImportMw(h, t), fromKw[h][t] / 1e3, weightHours * dampingPerMw2h[h][t] / 2));

    public Trajectory[] ImportKwIn(Solution solution) => outcomes.ByOutcome(window, (h, t) => solution[ImportMw(h, t)] * 1e3);

    public RobustSchedule ScheduleIn(Solution solution)
    {
        var mw = Array.ConvertAll(fleetOf, f => fleets[f].InjectedMw(solution));
        double OverrunMw(int h, int t) => exchanges[fleetOf[h]].OverrunMw(solution, t);
        var portfolio = fleets[0].Portfolio;
        var plants = portfolio.Units(LastResort.Curtailment);
        var shedding = portfolio.Units(LastResort.Shedding);
        Trajectory[] Kw(Func<int, int, double> inMw) => outcomes.ByOutcome(window, (h, t) => inMw(h, t) * 1e3);
        Margins MarginsOf(int a) => new(
            window.Each(t => 1e3 * mw[0][a][t]),
            window.Each(t => 1e3 * (mw.Max(outcome => outcome[a][t]) - mw[0][a][t])),
            window.Each(t => 1e3 * (mw[0][a][t] - mw.Min(outcome => outcome[a][t]))));
        double OwnCostPerHour(int h, int t)
        {
            var cost = 0.0;
            for (var a = 0; a < mw[h].Length; a++)
                cost += fleets[fleetOf[h]].Portfolio.Shapes[a].OwnCostAt(window, t, mw[h][a][t]);
            return (cost / window.HoursOf(t)) + (overrunPerMwh * Math.Abs(OverrunMw(h, t)));
        }

        return new RobustSchedule(
            Array.ConvertAll(portfolio.Units(), MarginsOf),
            Array.ConvertAll(portfolio.Reservoirs(), MarginsOf),
            ImportKwIn(solution),
            outcomes.ByOutcome(window, OwnCostPerHour),
            Kw((h, t) => -plants.Sum(a => mw[h][a][t])),
            Kw((h, t) => shedding.Sum(a => mw[h][a][t]) + OverrunMw(h, t)));
    }

    // Equation (11b), as the export, which earns the spread less. Bounds out of reach keep it finite where the spread is none.
    private int? AddTrade(int fleet, int t, bool hasSpread)
    {
        var portfolio = fleets[fleet].Portfolio;
        var import = exchanges[fleet].ImportMw[t];
        var beyondReachMw = 2 * (Math.Abs(portfolio.NetDemandMwAt(t)) + portfolio.Shapes.Sum(shape => shape.ReachFromIdleMwAt(t)));
        programme.Lower[import] = -beyondReachMw;
        programme.Upper[import] = beyondReachMw;
        if (!hasSpread)
            return null;
        var sold = programme.Variable(0, 2 * beyondReachMw);
        programme.AtLeast(0, (import, 1), (sold, 1));
        return sold;
    }

    private void Each(Action<int, int, double> action)
    {
        foreach (var h in firstOutcomeOf)
        {
            for (var t = 0; t < window.Intervals; t++)
                action(h, t, fleets[fleetOf[h]].Weight * window.HoursOf(t));
        }
    }
}
