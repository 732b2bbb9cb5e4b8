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
    public Fleet(Programme programme, Prospect prospect, int[][] switches, bool isLinked)
    {
        var (portfolio, weight, prices) = prospect;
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
            for (var t = 0; t < window.Intervals && prices is not null; t++)
            {
                if (prices.RuleOut(portfolio, shape, t))
                    programme.Lower[Powers[a].Out[t]] = programme.Upper[Powers[a].Out[t]] = 0;
            }
        }
        ShedOnlyWhatIsNotDeferred();
        programme.EndSection();
    }

    public Portfolio Portfolio { get; }

    public double Weight { get; }

    /// <summary>By asset.</summary>
    public PowerColumns[] Powers { get; }

    private int[] Lossy => field ??= Array.FindAll(Portfolio.Reservoirs(), a => ((Reservoir)Portfolio.Shapes[a]).IsLossy());

    /// <summary>Adds the row in which its assets, and the supply that the caller adds to it, meet its demand.</summary>
    /// <param name="boughtMw">What is supplied already.</param>
    public int Balance(int t, double boughtMw = 0)
    {
        var row = programme.Equal(Portfolio.NetDemandMwAt(t) - boughtMw);
        foreach (var powers in Powers)
            powers.AddInjection(programme, row, t, 1);
        return row;
    }

    /// <summary>Puts a cost on each MW that it imports beyond what it has bought, which needs no row.</summary>
    public void ChargeForImport(int t, double costPerMw, double boughtMw)
    {
        programme.Variable(1, 1, costPerMw * (Portfolio.NetDemandMwAt(t) - boughtMw));
        foreach (var powers in Powers)
            powers.ChargeForInjection(programme, t, -costPerMw);
    }

    /// <summary>The import that the bounds of its variables allow.</summary>
    public (double Least, double Most) ImportRangeMw(int t)
    {
        var leastMw = Portfolio.NetDemandMwAt(t);
        var mostMw = leastMw;
        foreach (var (injected, drawn) in Powers)
        {
            leastMw += (drawn.Length > 0 ? programme.Lower[drawn[t]] : 0) - programme.Upper[injected[t]];
            mostMw += (drawn.Length > 0 ? programme.Upper[drawn[t]] : 0) - programme.Lower[injected[t]];
        }
        return (leastMw, mostMw);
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
                if (programme.Upper[Powers[shed].Out[t]] == 0)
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
