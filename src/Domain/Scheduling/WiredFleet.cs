using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Scheduling;

/// <summary>
/// A fleet as the powers that it draws on a feeder: one for each asset, then one for each that sets its reactive power, and then one
/// for each bus where it sheds by bus. It lasts through a sequence of programmes.
/// </summary>
internal sealed class WiredFleet
{
    private readonly Prospect prospect;
    private readonly Window window;
    private readonly double[][] burnedAtPerMwh;
    private readonly int[] reactiveUnits;

    // By asset and interval, where a last resort stays out of the programme. Empty for an asset that never does.
    private readonly bool[][] isHeldBack;
    private readonly BusShedding? byBus;

    // The variables of the powers after the assets', by interval. They inject, and one of −1 is none.
    private int[][] further = [];
    private Programme programme = null!;
    private Fleet fleet = null!;
    private Solution solution = null!;

    public WiredFleet(Prospect prospect, bool shedsByBus)
    {
        this.prospect = prospect;
        Portfolio = prospect.Portfolio;
        window = prospect.Portfolio.Window;
        burnedAtPerMwh = Portfolio.Idle();
        isHeldBack = Array.ConvertAll(Portfolio.Shapes, _ => Array.Empty<bool>());
        reactiveUnits = Array.FindAll(Portfolio.Units(), a => Portfolio.Shapes[a] is Unit unit && unit.MostMvar > unit.LeastMvar);
        byBus = shedsByBus && BusShedding.Matters(Portfolio) ? new BusShedding(Portfolio) : null;
        Places =
        [
            .. Portfolio.Places,
            .. reactiveUnits.Select(a => Portfolio.Places[a].Reactive()),
            .. byBus?.Buses.Select(byBus.PlaceOf) ?? [],
        ];
    }

    public Portfolio Portfolio { get; set; }

    /// <summary>By power, where each unit of it is drawn.</summary>
    public BusPowers[] Places { get; }

    /// <summary>By asset and interval, as last solved.</summary>
    public double[][] InjectedMw { get; private set; } = [];

    /// <summary>Whether a last resort was let in, or the cost of burning energy has changed, since the last programme.</summary>
    public bool HasChanged { get; private set; }

    private int FirstBusPower => Portfolio.Shapes.Length + reactiveUnits.Length;

    /// <summary>By interval and power, what it would draw under these orders.</summary>
    public double[][] DrawnMwUnder(AssetOrders[] orders) => DrawnMw((shape, a) => shape.Follow(window, orders[a]));

    /// <summary>What it would draw under these orders with its last resorts idle.</summary>
    public double[][] DrawnMwBeforeLastResorts(AssetOrders[] orders) => DrawnMw((shape, a) =>
        shape is Unit { Resort: not LastResort.None } ? new double[window.Intervals] : shape.Follow(window, orders[a]));

    /// <summary>Keeps its last resorts out of the programmes, until <see cref="Release"/> lets them in.</summary>
    public void HoldBackLastResorts()
    {
        foreach (var a in Portfolio.Units(LastResort.Curtailment).Concat(Portfolio.Units(LastResort.Shedding)))
            isHeldBack[a] = window.Each(t => Portfolio.Shapes[a].ReachFromIdleMwAt(t) > 0);
    }

    /// <summary>Lets in the last resorts that may be called on, and says whether there were any.</summary>
    /// <param name="mayCallOn">Gets the power, the interval, whether more is drawn (+1) or less (−1), and the cost for each MWh.</param>
    public bool Release(Func<int, int, int, double, bool> mayCallOn)
    {
        var any = false;
        for (var a = 0; a < isHeldBack.Length; a++)
        {
            if (isHeldBack[a] is not [_, ..] held || Portfolio.Shapes[a] is not Unit unit)
                continue;
            var way = unit.Resort == LastResort.Curtailment ? 1 : -1;
            var (firstPower, powers) = byBus is not null && way < 0 ? (FirstBusPower, byBus.Buses.Length) : (a, 1);
            for (var t = 0; t < held.Length; t++)
            {
                for (var power = firstPower; power < firstPower + powers; power++)
                {
                    if (held[t] && mayCallOn(power, t, way, -way * unit.CostPerMwh))
                        (held[t], any) = (false, true);
                }
            }
        }

        HasChanged |= any;
        return any;
    }

    /// <summary>The outcome for the next programme.</summary>
    public Prospect Prospect()
    {
        double[] UnlessHeldBack(double[] mw, int a) => window.Each(t => isHeldBack[a][t] ? 0 : mw[t]);
        return prospect with
        {
            Portfolio = Portfolio.With<Shape>((shape, a) => shape switch
            {
                Reservoir reservoir => reservoir.WithoutBurning(burnedAtPerMwh[a]),
                Unit unit when isHeldBack[a].Length > 0 =>
                    unit with { LeastMw = UnlessHeldBack(unit.LeastMw, a), MostMw = UnlessHeldBack(unit.MostMw, a) },
                _ => shape,
            }),
        };
    }

    /// <summary>Takes its assets in a programme, and returns what it draws by interval and power.</summary>
    public PortPower[][] Wire(Programme target, Fleet added)
    {
        programme = target;
        fleet = added;
        HasChanged = false;
        further =
        [
            .. reactiveUnits.Select(a => (Unit)Portfolio.Shapes[a])
                .Select(unit => window.Each(_ => programme.Variable(unit.LeastMvar, unit.MostMvar))),
            .. byBus?.AddTo(programme, fleet) ?? [],
        ];
        return window.Each(t =>
        {
            var powers = new PortPower[Places.Length];
            for (var a = 0; a < fleet.Powers.Length; a++)
                powers[a] = PortPower.Of(programme, -Portfolio.Shapes[a].GivenMwAt(t), fleet.Powers[a].In, fleet.Powers[a].Out, t);
            for (var r = 0; r < further.Length; r++)
                powers[fleet.Powers.Length + r] = new PortPower(0, Less: further[r][t]);
            if (byBus is not null)
                powers[Portfolio.Shedding] = new PortPower(0);
            return powers;
        });
    }

    /// <summary>Takes a solution. False where a reservoir burned energy, which costs more from now on.</summary>
    /// <param name="perMwh">By asset and interval, the price that it met.</param>
    public bool MoveTo(Solution found, Func<int, int, double> perMwh)
    {
        solution = found;
        InjectedMw = fleet.InjectedMw(found);
        for (var a = 0; a < burnedAtPerMwh.Length; a++)
        {
            for (var t = 0; t < burnedAtPerMwh[a].Length; t++)
            {
                if (burnedAtPerMwh[a][t] < 0 && perMwh(a, t) > 0)
                    (burnedAtPerMwh[a][t], HasChanged) = (0, true);
            }
        }

        var isSound = true;
        foreach (var (a, t) in fleet.Burning(found))
        {
            if (1.5 * perMwh(a, t) < burnedAtPerMwh[a][t])
                (burnedAtPerMwh[a][t], isSound, HasChanged) = ((1.5 * perMwh(a, t)) - 1, false, true);
        }

        return isSound;
    }

    /// <summary>What its assets cost, with what its reservoirs leave over where their ends are soft.</summary>
    public double Cost()
    {
        var cost = 0.0;
        for (var (a, shapes) = (0, Portfolio.Shapes); a < InjectedMw.Length; a++)
            cost += shapes[a].OwnCost(window, InjectedMw[a]) + ((shapes[a] as Reservoir)?.EndCost(window, InjectedMw[a]) ?? 0);
        return cost;
    }

    public MicrogridPlan Plan()
    {
        var plan = Portfolio.PlanOf(InjectedMw);
        double Kvar(int column) =>
            Math.Abs(solution[column]) < 4e-6 * (programme.Upper[column] - programme.Lower[column]) ? 0 : solution[column] * 1e3;
        foreach (var (a, columns) in reactiveUnits.Zip(further))
            plan.Assets[a] = plan.Assets[a] with { Kvar = Array.ConvertAll(columns, Kvar) };
        if (byBus is not null && plan.Assets[Portfolio.Shedding] is { Kw.Length: > 0 } shed)
        {
            var noiseMw = Portfolio.Shapes[Portfolio.Shedding].NoiseMw() / byBus.Buses.Length;
            double Kw(int column) => column >= 0 && solution[column] > noiseMw ? 1e3 * solution[column] : 0;
            var parts = byBus.Buses.Zip(
                further.Skip(reactiveUnits.Length), (bus, columns) => new BusKw(bus, Array.ConvertAll(columns, Kw)));
            plan.Assets[Portfolio.Shedding] = shed with { ByBus = [.. parts.Where(part => part.Kw.Max() > 0)] };
        }
        return plan;
    }

    /// <summary>How one of its powers can still change in an interval.</summary>
    /// <param name="lossSlope">How fast losses make its price rise.</param>
    public Flexibility FlexibilityAt(int power, int t, double lossSlope)
    {
        Flexibility Of(int[] columns, bool injects, double? ownSlope)
        {
            if (columns.Length == 0 || columns[t] < 0)
                return default;
            var column = columns[t];
            var down = solution[column] - programme.Lower[column];
            var up = programme.Upper[column] - solution[column];
            var isFree = Math.Min(down, up) > 2e-5 * (down + up);
            var mwPerPrice = isFree && ownSlope is { } slope ? 1 / (slope + 1e-6 + lossSlope) : 0;
            return new Flexibility(injects ? up : down, injects ? down : up, mwPerPrice, isFree && ownSlope is null);
        }

        if (power >= fleet.Powers.Length)
            return Of(further[power - fleet.Powers.Length], injects: true, 0);
        if (byBus is not null && power == Portfolio.Shedding)
            return default;
        var shape = Portfolio.Shapes[power];
        if (isHeldBack[power] is [_, ..] held && held[t] && shape.RangeMwAt(t) is var (leastMw, mostMw))
            return new Flexibility(mostMw, -leastMw, 0, IsTied: false);

        // An asset that other intervals tie has no slope of its own.
        double? ofUnit = shape is Unit unit && !IsRamping(unit, power, t) && !IsRamping(unit, power, t + 1) ? 2 * unit.CostPerMw2h : null;
        return Of(fleet.Powers[power].Out, injects: true, ofUnit) + Of(fleet.Powers[power].In, injects: false, null);
    }

    private double[][] DrawnMw(Func<Shape, int, double[]> injectedMwOf)
    {
        double[][] injectedMw = [.. Portfolio.Shapes.Select(injectedMwOf)];
        return window.Each(t =>
        {
            var drawnMw = new double[Places.Length];
            for (var a = 0; a < injectedMw.Length; a++)
                drawnMw[a] = -Portfolio.Shapes[a].GivenMwAt(t) - injectedMw[a][t];
            return drawnMw;
        });
    }

    private bool IsRamping(Unit unit, int a, int t) => unit.RampMwPerHour is not null && t > 0 && t < window.Intervals
        && Math.Abs(InjectedMw[a][t] - InjectedMw[a][t - 1]) > unit.ReachMw(window, t) - (5 * unit.NoiseMw());
}
