using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid.Linearised;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Scheduling;

/// <summary>A microgrid's assets in one renewable outcome, equations (A6) to (A8), gathered into the ports where they act.</summary>
internal sealed class Fleet
{
    private const double NoiseMw = 2e-6;
    private readonly MicrogridView view;
    private readonly Window window;
    private readonly double weight;
    private readonly Ports ports;
    private readonly Reservoir[] reservoirs;
    private readonly double[][] availableMw, burnedAtPerMwh;
    private readonly int[] firstPortRow;
    private readonly List<Unit> units = [];
    private ReservoirColumns[] flows = [];
    private int[][] generated = [], reactive = [], harvested = [];
    private int[] shed = [];
    private Programme programme = new();
    private Solution solution = new([], [], 0, 0);

    public Fleet(MicrogridView view, Ports ports, RenewableOutcome outcome)
    {
        (this.view, window, weight, this.ports, reservoirs) = (view, view.Window, outcome.Weight, ports, view.Reservoirs());
        availableMw = Array.ConvertAll(view.Spec.Renewables, plant =>
            Array.ConvertAll(view.Outlook[plant.Profile], profile => plant.AvailableKw(profile * outcome.Scale) / 1e3));
        firstPortRow = new int[window.Intervals];
        burnedAtPerMwh = Array.ConvertAll(reservoirs, _ => new double[window.Intervals]);
    }

    /// <summary>By interval, the variable of the MW drawn at each port.</summary>
    public int[][] PortColumns { get; private set; } = [];

    public void AddTo(Programme target)
    {
        var (spec, prices) = (view.Spec, view.Terms.LastResorts);
        programme = target;
        int[] Within(Func<int, double> leastMw, Func<int, double> mostMw, double perMwh) =>
            window.Each(t => programme.Variable(leastMw(t), mostMw(t), weight * perMwh * window.HoursOf(t)));
        shed = Within(_ => 0, t => ports.DemandMw[t], prices.ShedPerMwh);
        harvested = Array.ConvertAll(availableMw, mw => Within(_ => 0, t => mw[t], -prices.CurtailPerMwh));
        generated = [.. spec.Generators.Select((unit, i) =>
            unit.AddTo(programme, window, view.Levels.GeneratorKw.Length > 0 ? view.Levels.GeneratorKw[i] : null, weight))];
        reactive = [.. spec.Generators.Select((unit, i) =>
            ports.OfReactive[i] < 0 ? [] : Within(_ => unit.MinKvar / 1e3, _ => unit.MaxKvar / 1e3, 0))];
        flows = [.. reservoirs.Select((reservoir, r) => reservoir.WithoutBurning(burnedAtPerMwh[r]).AddTo(programme, window, weight))];

        units.Clear();
        units.Add(new Unit(Ports.OfDemand, shed, 1));
        units.AddRange(harvested.Select((columns, i) => new Unit(ports.OfRenewable[i], columns, 1)));
        units.AddRange(generated.Select((columns, i) => new Unit(ports.OfGenerator[i], columns, 1, spec.Generators[i])));
        units.AddRange(reactive.Select((columns, i) => new Unit(ports.OfReactive[i], columns, 1)).Where(unit => unit.Port >= 0));
        units.AddRange(flows.Select((columns, r) => new Unit(ports.OfReservoir[r], columns.Out, 1, Stores: true)));
        units.AddRange(flows.Select((columns, r) => new Unit(ports.OfReservoir[r], columns.In, -1, Stores: true)));
        PortColumns = window.Each(AddPorts);
        ShedOnlyWhatIsNotDeferred();
    }

    /// <summary>Takes a solution. False where storage charged and discharged at once, which costs more from now on.</summary>
    public bool MoveTo(Solution found)
    {
        solution = found;
        var sound = true;
        for (var r = 0; r < view.Spec.Storage.Length; r++)
        {
            for (var t = 0; t < window.Intervals && reservoirs[r].InEfficiency * reservoirs[r].OutEfficiency < 1; t++)
            {
                var price = found.Duals[firstPortRow[t] + ports.OfReservoir[r]] / weight / window.HoursOf(t);
                var burns = Math.Min(found[flows[r].In[t]], found[flows[r].Out[t]]) > 5 * NoiseMw;
                if (price > 0)
                    burnedAtPerMwh[r][t] = 0;
                else if (burns && 1.5 * price < burnedAtPerMwh[r][t])
                    (burnedAtPerMwh[r][t], sound) = ((1.5 * price) - 1, false);
            }
        }

        return sound;
    }

    /// <summary>Fuel, wear, discomfort, shedding and curtailment.</summary>
    public double Cost()
    {
        var (prices, cost) = (view.Terms.LastResorts, 0.0);
        for (var t = 0; t < window.Intervals; t++)
        {
            var curtailedMw = harvested.Select((columns, i) => availableMw[i][t] - solution[columns[t]]).Sum();
            cost += ((prices.ShedPerMwh * solution[shed[t]]) + (prices.CurtailPerMwh * curtailedMw)) * window.HoursOf(t);
            cost += view.Spec.Generators.Select((unit, i) => unit.FuelCost(solution[generated[i][t]] * 1e3, window.HoursOf(t))).Sum();
        }

        return cost + reservoirs.Select((reservoir, r) => reservoir.OwnCost(window, flows[r].InjectedMw(solution))).Sum();
    }

    public MicrogridPlan Plan()
    {
        double[] Kw(int[] columns) =>
            Array.ConvertAll(columns, column => Math.Abs(solution[column]) < NoiseMw ? 0 : solution[column] * 1e3);
        Trajectory Cap(int[] columns, int i) =>
            new([.. Kw(columns).Select((kw, t) => kw / 1e3 < availableMw[i][t] - (5 * NoiseMw) ? kw : double.PositiveInfinity)]);
        return view.PlanOf(reservoirs, Array.ConvertAll(flows, columns => columns.InjectedMw(solution))) with
        {
            GeneratorKw = Array.ConvertAll(generated, columns => new Trajectory(Kw(columns))),
            GeneratorKvar = reactive.Any(columns => columns.Length > 0)
                ? Array.ConvertAll(reactive, columns => new Trajectory(columns.Length > 0 ? Kw(columns) : new double[window.Intervals]))
                : [],
            OutputCapKw = [.. harvested.Select(Cap)],
            ShedKw = Kw(shed),
        };
    }

    /// <summary>What the assets at each port can still do in an interval.</summary>
    public Flexibility[] FlexibilityAt(int t, Func<int, double> lossSlopeAtPort)
    {
        var flexibility = new Flexibility[ports.Shapes.Length];
        foreach (var unit in units)
        {
            var column = unit.Columns[t];
            var (down, up) = (solution[column] - programme.Lower[column], programme.Upper[column] - solution[column]);
            var (isFree, isTied) = (Math.Min(down, up) > 5 * NoiseMw, unit.Stores || IsRamping(unit, t) || IsRamping(unit, t + 1));
            var slope = (2 * programme.SquareCost[column] / weight / window.HoursOf(t)) + 1e-6;
            flexibility[unit.Port] += new Flexibility(
                unit.Injects > 0 ? up : down,
                unit.Injects > 0 ? down : up,
                isFree && !isTied ? 1 / (slope + lossSlopeAtPort(unit.Port)) : 0,
                isFree && isTied);
        }

        return flexibility;
    }

    private bool IsRamping(Unit unit, int t) => unit.Generator is { } generator && t > 0 && t < window.Intervals
        && Math.Abs(solution[unit.Columns[t]] - solution[unit.Columns[t - 1]]) > generator.ReachMw(window.HoursOf(t)) - (5 * NoiseMw);

    private int[] AddPorts(int t)
    {
        var (columns, firstRow) = (new int[ports.Shapes.Length], firstPortRow[t] = programme.RowLower.Count);
        for (var port = 0; port < columns.Length; port++)
        {
            columns[port] = programme.Variable(-Programme.Infinity, Programme.Infinity);
            programme.Equal(ports.FixedMw(port, t), (columns[port], 1));
        }

        foreach (var unit in units)
            programme.Add(firstRow + unit.Port, unit.Columns[t], unit.Injects);
        return columns;
    }

    // A flexible load with a power of its own may be told to defer more than is drawn, so the row can give way.
    private void ShedOnlyWhatIsNotDeferred()
    {
        var perMwh = 2 * new PenaltyPrices(view).BalancePerMwh;
        for (var t = 0; t < window.Intervals && view.Spec.FlexibleLoads.Length > 0; t++)
        {
            var beyond = programme.Variable(0, Programme.Infinity, weight * perMwh * window.HoursOf(t));
            var row = programme.AtMost(ports.DemandMw[t], (shed[t], 1), (beyond, -1));
            foreach (var columns in flows.Skip(view.Spec.Storage.Length))
            {
                programme.Add(row, columns.Out[t], 1);
                programme.Add(row, columns.In[t], -1);
            }
        }
    }

    /// <param name="Injects">1 where its variables give power, and −1 where they draw it.</param>
    /// <param name="Stores">Whether what it does in one interval must be made up in another.</param>
    private sealed record Unit(int Port, int[] Columns, double Injects, Generator? Generator = null, bool Stores = false);
}
