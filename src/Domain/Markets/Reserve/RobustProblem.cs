using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>Problem (14) of one microgrid, in MW, added to a programme of its own or to the central one.</summary>
internal sealed class RobustProblem
{
    private readonly Programme programme;
    private readonly Window window;
    private readonly OutcomeSet outcomes;
    private readonly RobustModel model;
    private readonly IRobustAsset[] generators, stores;
    private readonly Balance[,] balances;

    public RobustProblem(Programme programme, View view, OutcomeSet outcomes, RobustModel model, double feePerMwh)
    {
        (this.programme, window, this.outcomes, this.model) = (programme, view.Window, outcomes, model);
        generators = [.. model.Generators.Select((unit, i) => new RobustGenerator(
            programme, window, outcomes.Count, unit, model.GeneratorKwBefore.Length > 0 ? model.GeneratorKwBefore[i] : null))];
        stores =
        [
            .. model.Batteries.Select(store => new RobustBattery(programme, window, outcomes.Count, store)),
            .. model.FlexibleLoads.Select(store => new RobustLoad(programme, window, outcomes.Count, store)),
        ];
        balances = new Balance[outcomes.Count, window.Intervals];

        // The paper's loads are critical, so a shortfall must cost more than any energy that can be bought.
        var grid = TradePrices.OfGrid(view, outcomes);
        var dearestPerMwh = grid.BuyPerMwh.Concat(grid.SellPerMwh).Max(track => track.Values.Max(Math.Abs)) + feePerMwh;
        var (shedPerMwh, curtailPerMwh) = view.Terms.LastResorts;
        var shortfallPerMwh = Math.Max(Math.Max(shedPerMwh, curtailPerMwh + 1), 2 * dearestPerMwh);
        for (var t = 0; t < window.Intervals; t++)
        {
            for (var h = outcomes.Count - 1; h >= 0; h--)
                balances[h, t] = AddBalance(h, t, shortfallPerMwh, curtailPerMwh);
        }

        for (var t = 0; t < window.Intervals; t++)
        {
            foreach (var asset in generators.Concat(stores))
                asset.Link(t);
        }
    }

    public int ImportMw(int h, int t) => balances[h, t].Import;

    /// <summary>Sets what its trade costs.</summary>
    public void Face(TradePrices tariff) => Each((h, t, weightHours) =>
    {
        var balance = balances[h, t];
        programme.Cost[balance.Bought] = weightHours * tariff.BuyPerMwh[h][t];
        programme.Cost[balance.Sold] = -weightHours * tariff.SellPerMwh[h][t];
        programme.Cost[balance.Import] = programme.SquareCost[balance.Import] = 0;
    });

    /// <summary>Makes each MW by which its import moves from an earlier one worsen its price by the damping.</summary>
    public void Damp(Trajectory[] dampingPerMw2h, Trajectory[] fromKw) => Each((h, t, weightHours) =>
    {
        programme.SquareCost[ImportMw(h, t)] = weightHours * dampingPerMw2h[h][t] / 2;
        programme.Cost[ImportMw(h, t)] = -weightHours * dampingPerMw2h[h][t] * fromKw[h][t] / 1e3;
    });

    public RobustSchedule ScheduleIn(Solution solution)
    {
        Trajectory[] Kw(Func<Balance, double> mw) => outcomes.ByOutcome(window, (h, t) => mw(balances[h, t]) * 1e3);
        double OwnCost(Balance balance) => Enumerable.Range(balance.Curtailed, balance.Import - balance.Curtailed)
            .Sum(j => (programme.Cost[j] + (programme.SquareCost[j] * solution[j])) * solution[j]);
        return new RobustSchedule(
            [.. generators.Select(asset => asset.MarginsIn(solution))],
            [.. stores.Select(asset => asset.MarginsIn(solution))],
            Kw(balance => solution[balance.Import]),
            outcomes.ByOutcome(window, (h, t) => OwnCost(balances[h, t]) / WeightHours(h, t)),
            Kw(balance => solution[balance.Curtailed]),
            Kw(balance => solution[balance.Lacking] - solution[balance.Excess]));
    }

    /// <summary>Equations (14b) and (11b).</summary>
    private Balance AddBalance(int h, int t, double shortfallPerMwh, double curtailPerMwh)
    {
        var (demandMw, availableMw, weightHours) = (model.DemandKw[h][t] / 1e3, model.AvailableKw[h][t] / 1e3, WeightHours(h, t));
        var assetsMw = model.Generators.Sum(unit => unit.MaxKw / 1e3)
            + model.Batteries.Concat(model.FlexibleLoads).Sum(store => store.Reservoir.RoomMw[t]);
        var beyondReachMw = 2 * (Math.Abs(demandMw) + availableMw + assetsMw);
        var limitMw = Math.Min(model.MaxExchangeKw / 1e3 ?? beyondReachMw, beyondReachMw);

        var row = programme.Equal(demandMw - availableMw);
        int Term(int sign, double leastMw, double mostMw, double perMwh)
        {
            var variable = programme.Variable(leastMw, mostMw, weightHours * perMwh);
            programme.Add(row, variable, sign);
            return variable;
        }

        var curtailed = Term(-1, 0, availableMw, curtailPerMwh);
        var lacking = Term(1, 0, limitMw < beyondReachMw ? beyondReachMw : 0, shortfallPerMwh);
        var excess = Term(-1, 0, limitMw < beyondReachMw ? beyondReachMw : 0, shortfallPerMwh);
        foreach (var asset in generators.Concat(stores))
            asset.Supply(h, t, row, weightHours);
        var import = Term(1, -limitMw, limitMw, 0);
        var (bought, sold) = (programme.Variable(0, 2 * limitMw), programme.Variable(0, 2 * limitMw));
        programme.Equal(0, (import, -1), (bought, 1), (sold, -1));
        return new Balance(curtailed, lacking, excess, import, bought, sold);
    }

    private double WeightHours(int h, int t) => outcomes.Weight(h) * window.HoursOf(t);

    private void Each(Action<int, int, double> action)
    {
        for (var h = 0; h < outcomes.Count; h++)
        {
            for (var t = 0; t < window.Intervals; t++)
                action(h, t, WeightHours(h, t));
        }
    }

    /// <summary>The variables from <paramref name="Curtailed"/> up to <paramref name="Import"/> bear the outcome's own costs.</summary>
    private readonly record struct Balance(int Curtailed, int Lacking, int Excess, int Import, int Bought, int Sold);
}
