using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Scheduling;

/// <summary>One way in which a window may turn out for a microgrid, and what its costs count for.</summary>
/// <param name="Prices">The worst at which it can trade, where those are known. Last resorts that they rule out stay idle.</param>
public sealed record Prospect(Portfolio Portfolio, double Weight = 1, MeterPrices? Prices = null);

/// <summary>
/// The one problem of a microgrid: its assets in each of some outcomes, which share one commitment. A market adds its terms of
/// trade to the fleets' balances, and whatever else its outcomes must share.
/// </summary>
internal sealed class MicrogridProblem
{
    private readonly int[][] switches;

    /// <param name="linksFirstOnly">Whether levels and ramps in the other outcomes are left to the caller.</param>
    public MicrogridProblem(Programme programme, Prospect[] prospects, bool linksFirstOnly = false)
    {
        var first = prospects[0].Portfolio;
        switches = new int[first.Shapes.Length][];
        var committedCost = 0.0;
        for (var a = 0; a < switches.Length; a++)
        {
            var commitment = (first.Shapes[a] as Unit)?.Commitment;
            switches[a] = commitment is { IsOpen: true } ? commitment.AddTo(programme, first.Window) : [];
            committedCost += commitment?.CostOver(first.Window) ?? 0;
        }
        if (committedCost != 0)
            programme.Variable(1, 1, committedCost);
        Fleets = new Fleet[prospects.Length];
        for (var h = 0; h < Fleets.Length; h++)
            Fleets[h] = new Fleet(programme, prospects[h], switches, h == 0 || !linksFirstOnly);
    }

    public MicrogridProblem(Programme programme, Portfolio portfolio)
        : this(programme, [new Prospect(portfolio)])
    {
    }

    /// <summary>By outcome.</summary>
    public Fleet[] Fleets { get; }

    /// <summary>By asset and interval, which of the open commitments a solution has running.</summary>
    public bool[][] On(Solution solution) => Array.ConvertAll(switches, own => Array.ConvertAll(own, on => solution[on] > 0.5));
}
