using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.GridModel;

/// <summary>The grid upstream as a supplier. In an island it is the penalty on what nothing can balance.</summary>
internal sealed class Upstream
{
    // Of the power that passes the ports.
    private const double SmallImportShare = 0.02;
    private const double NegligiblePerMwh = 0.01;
    private readonly Window window;
    private readonly (double Buy, double Sell)[] perMwh;
    private readonly bool[] isIslanded;

    public Upstream(View view)
        : this(view.Window, view.BuyPerMwh, view.SellPerMwh)
    {
        var penaltyPerMwh = new PenaltyPrices(view).BalancePerMwh;
        isIslanded = window.Each(view.IsIslandedAt);
        perMwh = window.Each(t => isIslanded[t] ? (penaltyPerMwh, -penaltyPerMwh) : perMwh[t]);
    }

    /// <summary>One that is always there.</summary>
    public Upstream(Window window, double[] buyPerMwh, double[] sellPerMwh) =>
        (this.window, perMwh, isIslanded) = (window, [.. buyPerMwh.Zip(sellPerMwh)], new bool[window.Intervals]);

    public (double Buy, double Sell) PerMwhAt(int t) => perMwh[t];

    public bool IsIslandedAt(int t) => isIslanded[t];

    /// <summary>Adds the MW that it supplies to a row.</summary>
    /// <param name="near">A point near the solution, which tells whether the row's price is known beforehand.</param>
    public void Supply(Programme programme, int row, int t, OperatingPoint? near = null)
    {
        var (bought, sold) = Supply(programme, row, perMwh[t].Buy, perMwh[t].Sell, window.HoursOf(t));
        if (sold is null || (near is not null && !isIslanded[t] && !IsHeldAtNothing(near, perMwh[t])))
            programme.LooseRows.Add(sold is { } column && near!.ImportMw < 0 ? (row, column, -1) : (row, bought, 1));
    }

    /// <summary>Adds to a row the MW that are bought at one price, less those that are sold at another.</summary>
    public static (int Bought, int? Sold) Supply(Programme programme, int row, double buyPerMwh, double sellPerMwh, double hours)
    {
        int Trade(double leastMw, double perMwh, int way)
        {
            var column = programme.Variable(leastMw, Programme.Infinity, way * perMwh * hours);
            programme.Add(row, column, way);
            return column;
        }

        return buyPerMwh - sellPerMwh < 1e-6
            ? (Trade(-Programme.Infinity, buyPerMwh, 1), null)
            : (Trade(0, buyPerMwh, 1), Trade(0, sellPerMwh, -1));
    }

    /// <summary>With an island's penalty.</summary>
    public double CostPerHour(int t, double importMw) => importMw * (importMw > 0 ? perMwh[t].Buy : perMwh[t].Sell);

    /// <summary>What an import by interval costs, without that penalty.</summary>
    public double Bill(double[] importMw) => importMw.Select((mw, t) => isIslanded[t] ? 0 : CostPerHour(t, mw) * window.HoursOf(t)).Sum();

    // Stores tend to hold the import at nothing. Its price then lies somewhere between the grid's two.
    private static bool IsHeldAtNothing(OperatingPoint point, (double Buy, double Sell) perMwh) =>
        Math.Abs(point.ImportMw) <= SmallImportShare * point.PassingMw
        && point.Case.EnergyPerMwh > perMwh.Sell + NegligiblePerMwh && point.Case.EnergyPerMwh < perMwh.Buy - NegligiblePerMwh;
}
