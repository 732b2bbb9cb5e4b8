using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// A microgrid's net import as variables of a programme. Its limit gives way at a price far above every other, so that a plan
/// exists even where the limit cannot be kept.
/// </summary>
internal sealed class Exchange
{
    private readonly int[] above = [], below = [];

    /// <param name="overrunPerMwh">With the outcome's weight in it.</param>
    public Exchange(Programme programme, Portfolio portfolio, double overrunPerMwh)
    {
        var window = portfolio.Window;
        ImportMw = window.Each(_ => programme.Variable(-Programme.Infinity, Programme.Infinity));
        if (portfolio.MaxExchangeKw / 1e3 is not { } limitMw)
            return;
        int Beyond(int t) => programme.Variable(0, Programme.Infinity, overrunPerMwh * window.HoursOf(t));
        (above, below) = (window.Each(Beyond), window.Each(Beyond));
        for (var t = 0; t < window.Intervals; t++)
            programme.Row(-limitMw, limitMw, (ImportMw[t], 1), (above[t], -1), (below[t], 1));
    }

    /// <summary>By interval.</summary>
    public int[] ImportMw { get; }

    /// <summary>The exchange that supplies a fleet without a network between them.</summary>
    public static Exchange Of(Programme programme, Fleet fleet, double overrunPerMwh)
    {
        var exchange = new Exchange(programme, fleet.Portfolio, fleet.Weight * overrunPerMwh);
        foreach (var (t, import) in exchange.ImportMw.Index())
            programme.Add(fleet.Balance(t), import, 1);
        return exchange;
    }

    /// <summary>The import beyond the limit; negative for export beyond it.</summary>
    public double OverrunMw(Solution solution, int t) => above.Length == 0 ? 0 : solution[above[t]] - solution[below[t]];

    public double LargestOverrunMw(Solution solution) => ImportMw.Select((_, t) => Math.Abs(OverrunMw(solution, t))).Max();
}
