using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// The followers' Karush-Kuhn-Tucker conditions, with a whole number for each complementarity. By strong duality the operator's
/// income is their dual objective less their wear and discomfort, which is linear: equation (32), with its missing terms.
/// </summary>
internal static class FollowersOptimality
{
    /// <summary>Extends a programme that holds the followers' problems and nothing else, and returns the prices' variables.</summary>
    public static int[] AddTo(Programme programme, Game game, ReservoirColumns[] columns)
    {
        var (window, rules) = (game.Window, game.Rules);
        var (variables, rows, entries) =
            (programme.Cost.Count, programme.RowLower.Count, programme.Entries.ToLookup(entry => entry.Variable));
        var prices = window.Each(t =>
            programme.Variable(rules.LowestPerMwh[t], rules.HighestPerMwh[t], -game.NetDemandMw[t] * window.HoursOf(t)));
        var priced = columns.SelectMany(one => window.Each(t => new[] { (one.In[t], t, 1.0), (one.Out[t], t, -1.0) }))
            .SelectMany(pair => pair)
            .ToDictionary(flow => flow.Item1, flow => (Price: prices[flow.t], Mwh: flow.Item3 * window.HoursOf(flow.t)));

        // Stored energy is never worth more than the dearest way to get it, which bounds every dual and so every big M.
        var dearestPerMwh = rules.LowestPerMwh.Concat(rules.HighestPerMwh).Max(Math.Abs);
        var worthPerMwh = game.Reservoirs.Select(one =>
            (dearestPerMwh + one.InCostPerMwh.Concat(one.OutCostPerMwh).Max()) / one.InEfficiency).Append(0).Max();
        int[] duals = [.. Enumerable.Range(0, rows).Select(row => programme.Variable(-worthPerMwh, worthPerMwh, -programme.RowLower[row]))];
        for (var j = 0; j < variables; j++)
        {
            var (lower, upper) = Finite(programme, game, j);
            var isPriced = priced.TryGetValue(j, out var flow);
            var bigM = programme.Cost[j] + (Math.Abs(flow.Mwh) * dearestPerMwh)
                + (worthPerMwh * entries[j].Sum(entry => Math.Abs(entry.Coefficient)));
            var (atLower, atUpper) = (programme.Variable(0, bigM, -lower), programme.Variable(0, bigM, upper));
            var stationarity = programme.Equal(
                programme.Cost[j], [(atLower, 1), (atUpper, -1), .. entries[j].Select(entry => (duals[entry.Row], entry.Coefficient))]);
            if (isPriced)
                programme.Add(stationarity, flow.Price, -flow.Mwh);

            var (isAtLower, isAtUpper) = (programme.WholeNumber(0, 1), programme.WholeNumber(0, 1));
            programme.AtMost(0, (atLower, 1), (isAtLower, -bigM));
            programme.AtMost(0, (atUpper, 1), (isAtUpper, -bigM));
            programme.AtMost(upper, (j, 1), (isAtLower, upper - lower));
            programme.AtLeast(lower, (j, 1), (isAtUpper, lower - upper));
        }

        return prices;
    }

    // A level without a limit gets one that it cannot reach.
    private static (double Lower, double Upper) Finite(Programme programme, Game game, int variable)
    {
        double Beyond() => 1 + game.Reservoirs.Max(one => one.RoomMw.Sum() * game.Window.HoursOf(0) / one.OutEfficiency);
        var (lower, upper) = (programme.Lower[variable], programme.Upper[variable]);
        return (double.IsFinite(lower) ? lower : -Beyond(), double.IsFinite(upper) ? upper : Beyond());
    }
}
