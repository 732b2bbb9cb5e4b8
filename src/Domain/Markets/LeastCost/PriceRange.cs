using Microgrids.Domain.GridModel;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.LeastCost;

/// <summary>How the power at a port answers its price in an interval.</summary>
internal enum Margin
{
    /// <summary>It stands at a bound.</summary>
    None,

    /// <summary>It can move only together with other intervals, as storage does, and so passes a price on from one to another.</summary>
    Tied,

    /// <summary>It can move by itself, so its marginal cost sets the price.</summary>
    Free,
}

/// <summary>
/// Finds the prices that no cost sets. Where a limit or the balance is met exactly by units that all stand at their bounds, every price
/// in a range supports the same schedule, and a solver returns any of them.
/// </summary>
internal static class PriceRange
{
    // A part of a price that is smaller than this is a solver's rounding, or too small to warn of.
    private const double NegligiblePerMwh = 1;

    /// <summary>A warning for the first such interval among those that are carried out, or null.</summary>
    /// <param name="marginsAt">By interval and port.</param>
    public static string? In(OperatorView view, FeederModel feeder, Func<int, Margin[]> marginsAt)
    {
        var points = feeder.Points;
        var buyPerMwh = view.BuyPerMwh;
        var sellPerMwh = view.SellPerMwh;
        var sheddingPerMwh = Scarcity.SheddingShare * view.Terms.LastResorts.ShedPerMwh;
        IEnumerable<int> Ports(int t) => Enumerable.Range(0, points[t].Case.DrawnMw.Length);
        bool IsBehindLimit(int port, int t) => Math.Abs(points[t].LimitSlopes[port]) > NegligiblePerMwh;

        // A part that is cut off has a balance of its own, which counts as a limit.
        bool IsCutOff(int port, int t) =>
            Array.Exists(points[t].Cuts, cut => cut.Limit.IsBalance && Math.Abs(cut.Slopes[port]) > cut.PerMw / 2);

        // An SOP is marginal itself, and so is what a load, a car or a battery falls short by.
        bool IsSetOtherwise(int t, IEnumerable<int> ports) =>
            points[t].Case.IsRelaxed || ports.Any(port => points[t].PriceAt(port) > sheddingPerMwh);
        var limitIsOpen = view.Window.Each(t =>
            points[t].Sops.Length == 0 && Ports(t).Any(port => IsBehindLimit(port, t)) && !IsSetOtherwise(t, Ports(t)));
        var balanceIsOpen = view.Window.Each(t => (view.IsIslandedAt(t)
            || (points[t].Case.EnergyPerMwh - sellPerMwh[t] > NegligiblePerMwh
                && buyPerMwh[t] - points[t].Case.EnergyPerMwh > NegligiblePerMwh))
            && points[t].PassingMw > 0 && !IsSetOtherwise(t, Ports(t).Where(port => !IsCutOff(port, t))));
        int FirstOpen() => Enumerable.Range(0, view.Terms.Horizon.IntervalsCarriedOut(view.Window))
            .FirstOrDefault(t => limitIsOpen[t] || balanceIsOpen[t], -1);
        if (FirstOpen() < 0)
            return null;

        var margins = view.Window.Each(marginsAt);
        var hasValue = new bool[margins[0].Length];
        for (var hasChanged = true; hasChanged;)
        {
            hasChanged = false;
            foreach (var (t, byPort) in margins.Index())
            {
                int[] setting = [.. Ports(t).Where(port => byPort[port] == Margin.Free || (byPort[port] == Margin.Tied && hasValue[port]))];
                limitIsOpen[t] &= !setting.Any(port => IsBehindLimit(port, t));
                balanceIsOpen[t] &= !setting.Any(port => points[t].Totals[port] != 0 && !IsCutOff(port, t));
                foreach (var port in Ports(t).Where(port => byPort[port] == Margin.Tied && !hasValue[port]))
                {
                    hasValue[port] = !balanceIsOpen[t] && !(limitIsOpen[t] && IsBehindLimit(port, t));
                    hasChanged |= hasValue[port];
                }
            }
        }

        if (FirstOpen() is not (>= 0 and var open))
            return null;
        var where = limitIsOpen[open] ? $"behind {feeder.PricesAt(open).BindingLimits[0]}" : "on the whole feeder";
        return $"a whole range of prices clears {where}, as no unit is marginal; the payments rest on one of them";
    }
}
