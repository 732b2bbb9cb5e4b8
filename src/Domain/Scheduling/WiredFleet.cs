using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Scheduling;

/// <summary>A fleet gathered into the ports where it acts on a feeder. It lasts through a sequence of programmes.</summary>
internal sealed class WiredFleet(Prospect prospect, Ports ports)
{
    private readonly Window window = prospect.Portfolio.Window;
    private readonly double[][] burnedAtPerMwh = prospect.Portfolio.Idle();
    private readonly int[] firstPortRow = new int[prospect.Portfolio.Window.Intervals];
    private int[][] reactive = [];
    private Programme programme = new();
    private Fleet fleet = null!;
    private Solution solution = new([], [], 0, 0);

    public Portfolio Portfolio { get; set; } = prospect.Portfolio;

    /// <summary>By interval, the variable of the MW drawn at each port.</summary>
    public int[][] PortColumns { get; private set; } = [];

    /// <summary>By asset and interval, as last solved.</summary>
    public double[][] InjectedMw { get; private set; } = [];

    /// <summary>The outcome for the next programme.</summary>
    public Prospect Prospect() =>
        prospect with { Portfolio = Portfolio.With<Reservoir>((reservoir, a) => reservoir.WithoutBurning(burnedAtPerMwh[a])) };

    public void Wire(Programme target, Fleet added)
    {
        (programme, fleet) = (target, added);
        reactive = [.. Portfolio.Shapes.Select((shape, a) =>
            ports.OfReactive[a] >= 0 && shape is Unit unit ? window.Each(_ => programme.Variable(unit.LeastMvar, unit.MostMvar)) : [])];
        PortColumns = window.Each(AddPorts);
    }

    /// <summary>Takes a solution. False where a reservoir burned energy, which costs more from now on.</summary>
    public bool MoveTo(Solution found)
    {
        (solution, InjectedMw) = (found, fleet.InjectedMw(found));
        double PerMwh(int a, int t) => found.Duals[firstPortRow[t] + ports.OfAsset[a]] / prospect.Weight / window.HoursOf(t);
        foreach (var (a, burnedAt) in burnedAtPerMwh.Index())
        {
            for (var t = 0; t < burnedAt.Length; t++)
                burnedAt[t] = burnedAt[t] < 0 && PerMwh(a, t) <= 0 ? burnedAt[t] : 0;
        }
        var isSound = true;
        foreach (var (a, t) in fleet.Burning(found)
            .Where(at => 1.5 * PerMwh(at.Asset, at.Interval) < burnedAtPerMwh[at.Asset][at.Interval]))
            (burnedAtPerMwh[a][t], isSound) = ((1.5 * PerMwh(a, t)) - 1, false);
        return isSound;
    }

    /// <summary>What its assets cost, with what its reservoirs leave over where their ends are soft.</summary>
    public double Cost() => Portfolio.Shapes.Zip(InjectedMw, (shape, mw) =>
        shape.OwnCost(window, mw) + (shape is Reservoir reservoir ? reservoir.EndCost(window, mw) : 0)).Sum();

    public MicrogridPlan Plan()
    {
        var plan = Portfolio.PlanOf(InjectedMw);
        double Kvar(int column) =>
            Math.Abs(solution[column]) < 4e-6 * (programme.Upper[column] - programme.Lower[column]) ? 0 : solution[column] * 1e3;
        return plan with { Assets = [.. plan.Assets.Zip(reactive, (own, columns) => own with { Kvar = Array.ConvertAll(columns, Kvar) })] };
    }

    /// <summary>What the assets at each port can still do in an interval.</summary>
    public Flexibility[] FlexibilityAt(int t, Func<int, double> lossSlopeAtPort)
    {
        var flexibility = new Flexibility[ports.Places.Length];
        void Count(int port, int[] columns, bool injects, bool isTied)
        {
            if (columns.Length == 0)
                return;
            var column = columns[t];
            var (down, up) = (solution[column] - programme.Lower[column], programme.Upper[column] - solution[column]);
            var isFree = Math.Min(down, up) > 2e-5 * (down + up);
            var slope = (2 * programme.SquareCost[column] / prospect.Weight / window.HoursOf(t)) + 1e-6;
            flexibility[port] += new Flexibility(
                injects ? up : down, injects ? down : up, isFree && !isTied ? 1 / (slope + lossSlopeAtPort(port)) : 0, isFree && isTied);
        }
        foreach (var (a, shape) in Portfolio.Shapes.Index())
        {
            Count(
                ports.OfAsset[a], fleet.Powers[a].Out, true, shape is not Unit unit || IsRamping(unit, a, t) || IsRamping(unit, a, t + 1));
            Count(ports.OfAsset[a], fleet.Powers[a].In, false, true);
            Count(ports.OfReactive[a], reactive[a], true, false);
        }
        return flexibility;
    }

    private bool IsRamping(Unit unit, int a, int t) => t > 0 && t < window.Intervals
        && Math.Abs(InjectedMw[a][t] - InjectedMw[a][t - 1]) > unit.ReachMw(window, t) - (5 * unit.NoiseMw());

    private int[] AddPorts(int t)
    {
        var (columns, firstRow) = (new int[ports.Places.Length], firstPortRow[t] = programme.RowLower.Count);
        for (var port = 0; port < columns.Length; port++)
        {
            columns[port] = programme.Variable(-Programme.Infinity, Programme.Infinity);
            programme.Equal(ports.FixedMw(port, t), (columns[port], 1));
        }
        foreach (var (a, shape) in Portfolio.Shapes.Index())
        {
            var row = firstRow + ports.OfAsset[a];
            programme.RowLower[row] = programme.RowUpper[row] -= shape.GivenMwAt(t);
            fleet.Powers[a].AddInjection(programme, row, t, 1);
            if (reactive[a].Length > 0)
                programme.Add(firstRow + ports.OfReactive[a], reactive[a][t], 1);
        }
        return columns;
    }
}
