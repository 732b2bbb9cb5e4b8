using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Scheduling;

/// <summary>A microgrid's assets in one outcome, as variables of a programme, with their own costs times the outcome's weight.</summary>
internal sealed class Fleet
{
    private readonly Programme programme;
    private readonly Window window;

    /// <param name="switches">By asset, the variables of its open commitment; empty where it has none.</param>
    /// <param name="isLinked">False leaves levels and ramps to the caller.</param>
    public Fleet(Programme programme, Portfolio portfolio, double weight, int[][] switches, bool isLinked)
    {
        this.programme = programme;
        window = portfolio.Window;
        Portfolio = portfolio;
        Weight = weight;
        Powers = Array.ConvertAll(portfolio.Shapes, shape => shape.AddPowers(programme, window, weight));
        for (var a = 0; a < Powers.Length; a++)
        {
            var shape = portfolio.Shapes[a];
            if (isLinked)
                shape.Link(programme, window, Powers[a], weight);
            if (switches[a].Length > 0)
                ((Unit)shape).Obey(programme, window, Powers[a], switches[a]);
        }
        ShedOnlyWhatIsNotDeferred();
    }

    public Portfolio Portfolio { get; }

    public double Weight { get; }

    /// <summary>By asset.</summary>
    public PowerColumns[] Powers { get; }

    private int[] Lossy => field ??= Array.FindAll(Portfolio.Reservoirs(), a => ((Reservoir)Portfolio.Shapes[a]).IsLossy());

    /// <summary>Adds the row in which its assets, and the supply that the caller adds to it, meet its demand.</summary>
    public int Balance(int t)
    {
        var row = programme.Equal(Portfolio.NetDemandMwAt(t));
        foreach (var powers in Powers)
            powers.AddInjection(programme, row, t, 1);
        return row;
    }

    /// <summary>The variables through which its loads and reservoirs go without energy that they need.</summary>
    public IEnumerable<Unserved> Unserved() => Portfolio.Units(LastResort.Shedding)
        .SelectMany(a => Powers[a].Out.Select((column, t) => new Unserved(t, column, 1)))
        .Concat(Powers.SelectMany(powers => powers.Unserved));

    /// <summary>By asset and interval.</summary>
    public double[][] InjectedMw(Solution solution) => Array.ConvertAll(Powers, powers => powers.InjectedMw(solution));

    /// <summary>Where a reservoir with losses draws and injects at once, to be rid of energy. No real one can.</summary>
    public IEnumerable<(int Asset, int Interval)> Burning(Solution solution)
    {
        foreach (var a in Lossy)
        {
            var noiseMw = Portfolio.Shapes[a].NoiseMw();
            for (var t = 0; t < window.Intervals; t++)
            {
                if (Math.Min(solution[Powers[a].In[t]], solution[Powers[a].Out[t]]) > 5 * noiseMw)
                    yield return (a, t);
            }
        }
    }

    /// <summary>Lets each such reservoir run in one direction only, with a whole number for each interval.</summary>
    public void ForbidBurning()
    {
        foreach (var (a, t) in Lossy.SelectMany(a => window.Each(t => (a, t))))
        {
            var (injects, (leastMw, mostMw)) = (programme.WholeNumber(0, 1), Portfolio.Shapes[a].RangeMwAt(t));
            programme.AtMost(0, (Powers[a].Out[t], 1), (injects, -mostMw));
            programme.AtMost(-leastMw, (Powers[a].In[t], 1), (injects, -leastMw));
        }
    }

    // A load with a power of its own may defer more than is drawn, which this row must not forbid.
    private void ShedOnlyWhatIsNotDeferred()
    {
        var deferring = Portfolio.Deferring();
        foreach (var shed in deferring.Length > 0 ? Portfolio.Units(LastResort.Shedding) : [])
        {
            for (var t = 0; t < window.Intervals; t++)
            {
                if (Portfolio.Shapes[shed].RangeMwAt(t).Most == 0)
                    continue;
                var row = programme.AtMost(0);
                var deferredMw = 0.0;
                foreach (var a in deferring)
                {
                    deferredMw += Portfolio.Shapes[a].RangeMwAt(t).Most;
                    Powers[a].AddInjection(programme, row, t, 1);
                }
                Powers[shed].AddInjection(programme, row, t, 1);
                programme.RowUpper[row] = Math.Max(Portfolio.DemandKw.TotalAt(t) / 1e3, deferredMw);
            }
        }
    }
}
