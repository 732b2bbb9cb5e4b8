using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.GridModel;

/// <summary>
/// One interval of a <see cref="FeederModel"/>. While it has no cut, the SOPs follow the schedule at their best and stay out of the
/// programme. A cut ties them to it, and they become variables.
/// </summary>
internal sealed class IntervalModel(NetworkDispatch network, OperatingPoint start, Upstream? upstream, double weight)
{
    private const double ImportToleranceMw = 5e-6;
    private const double LimitToleranceMw = 2e-5;
    private const double RestShare = 2e-5;
    private const double NegligiblePerMwh = 1e-3;

    // Where the surcharge leaves losses almost free, each move repeats most of the last one and gains next to nothing. Late in a
    // sequence, the learned curvature is raised to brake that, until the sequence ends.
    private const double CreepingShare = 0.75, BrakingDamping = 10;

    private readonly int t = start.Case.Interval;
    private readonly double hours = weight * network.Window.HoursOf(start.Case.Interval);
    private SopRows[]? sops;
    private bool areSopsSettled;
    private double lastDamping, brake = 1;

    // What the square of a move has been seen to cost an hour beyond the feeder's curvature, in reactive power and in any power.
    private double learnedPerMvar2, learnedPerMw2;

    // Its part of the last programme.
    private PortPower[] ports = [];
    private List<Square> squares = [];
    private double[] lastMovedMw = [];
    private int[] cutRows = [];
    private int balance;

    public OperatingPoint Point { get; private set; } = start;

    public int AddTo(Programme programme, PortPower[] scheduled, double damping, bool tiesPorts)
    {
        (lastDamping, brake) = (damping, damping > 0 ? brake : 1);
        if (Point.Cuts.Length > 0)
            sops ??= [.. network.Wiring.Conditions[t].Sops.Select((sop, s) => new SopRows(sop, Point, s, hours))];
        var converters = sops?.SelectMany(sop => sop.AddTo(programme)).ToArray()
            ?? Array.ConvertAll(Point.DrawnMw[scheduled.Length..^1], mw => new PortPower(mw));
        ports = [.. scheduled, .. converters, new PortPower(1)];
        programme.EndSection();

        squares = tiesPorts ? network.TreeAt(t).SquaresIn(programme, Point, ports) : network.TreeAt(t).SquaresApart(Point, ports);
        for (var port = 0; port < ports.Length && learnedPerMvar2 + learnedPerMw2 > 0; port++)
        {
            var learned = learnedPerMw2 + (Point.Totals[port] == 0 ? learnedPerMvar2 : 0);
            if (!ports[port].IsFixed)
                squares.Add(new Square(ports[port], Point.DrawnMw[port], brake * learned));
        }

        foreach (var square in squares)
            square.Power.Pull(programme, square.CentreMw, square.Weight * hours);
        programme.EndSection();
        cutRows = Array.ConvertAll(Point.Cuts, cut => AddCut(programme, cut));
        programme.EndSection();
        balance = programme.Equal(Point.ImportMw);
        for (var port = 0; port < ports.Length; port++)
        {
            ports[port].AddTo(programme, balance, -ImportSlope(port), Point.DrawnMw[port]);
            if (ports[port].IsFixed)
                continue;
            ports[port].Charge(programme, CostSlope(port) * hours);
            ports[port].Pull(programme, Point.DrawnMw[port], damping * hours);
        }

        upstream?.Supply(programme, balance, t, Point);
        return balance;
    }

    /// <summary>Its part of a solution of the last programme.</summary>
    public NetworkCase CaseOf(Solution solution)
    {
        areSopsSettled = (sops ?? []).Aggregate(true, (settled, sop) => sop.MoveTo(solution) & settled);
        var drawnMw = new double[Point.Case.DrawnMw.Length];
        for (var port = 0; port < drawnMw.Length; port++)
            drawnMw[port] = ports[port].MwIn(solution);
        double PerMwh(int row) => -solution.Duals[row] / hours is var perMwh && Math.Abs(perMwh) > NegligiblePerMwh ? perMwh : 0;
        return new NetworkCase(t, drawnMw, Point.Case.Tap, solution.Duals[balance] / hours)
        {
            HeldSops = sops is not null ? Array.ConvertAll(sops, sop => sop.SetPoint) : null,
            SopsHeedLimits = Point.Case.SopsHeedLimits,
            Watched = [.. Point.Cuts.Zip(cutRows, (cut, row) => new PricedLimit(cut.Limit, PerMwh(row) / cut.PerMw))],
            IsRelaxed = Array.Exists(cutRows, row => Math.Abs(PerMwh(row)) > network.Penalties.LimitPerMwh / 2),
        };
    }

    /// <summary>Takes the true point at a solution, and returns by how much money the programme was wrong about it.</summary>
    public double MoveTo(OperatingPoint next, Solution solution)
    {
        var movedMw = new double[ports.Length];
        for (var port = 0; port < ports.Length; port++)
            movedMw[port] = (port < next.Case.DrawnMw.Length ? next.DrawnMw[port] : ports[port].MwIn(solution)) - Point.DrawnMw[port];

        // Where nothing moves any more, the price may still jump between values that are all right. After many programmes, so may the
        // direction of an idle converter, and what is left of the error is rounding.
        var largestMw = Math.Max(movedMw.Max(), -movedMw.Min());
        var hasEnded = lastDamping > 0 && largestMw < Math.Max(ImportToleranceMw, RestShare * next.PassingMw);
        var isSound = next.Cuts.Length == Point.Cuts.Length
            && (hasEnded || (areSopsSettled && !WasStiffened(next) && (largestMw < ImportToleranceMw || HasAlikePrices(next))));
        var (ofBalance, ofCurvature) = ErrorsPerHour(next, movedMw, solution);
        var error = (hasEnded ? ofBalance : ofBalance + ofCurvature) * hours;
        Point = next;
        lastMovedMw = movedMw;
        return isSound ? error : double.PositiveInfinity;
    }

    /// <summary>Takes a point that no programme led to.</summary>
    public void Restart(OperatingPoint point) => (Point, sops) = (point, null);

    private static double Along(double[] slopes, double[] movedMw)
    {
        var change = 0.0;
        for (var port = 0; port < movedMw.Length; port++)
            change += slopes[port] * movedMw[port];
        return change;
    }

    // Where losses would pay, the balance holds them at their last value and the objective alone sees their slope.
    private double ImportSlope(int port) => Point.Totals[port] + (Point.LossesWouldPay ? 0 : Point.LossSlopes[port]);

    private double CostSlope(int port) => ((Point.LossesWouldPay ? Point.LossPerMwh : Point.ExtraLossPerMwh) * Point.LossSlopes[port])
        + Point.VoltageSlopes[port] + Point.SurchargeSlopes[port] + (Point.Cuts.Length == 0 ? Point.LimitSlopes[port] : 0);

    // A limit gives way only where nothing can keep it.
    private int AddCut(Programme programme, Cut cut)
    {
        var perMwh = cut.Limit.IsBalance ? network.Penalties.BalancePerMwh : network.Penalties.LimitPerMwh;
        int Slack() => programme.Variable(0, Programme.Infinity, perMwh * hours);
        var row = cut.Limit.IsBalance
            ? programme.Equal(-cut.Excess / cut.PerMw, (Slack(), -1), (Slack(), 1))
            : programme.AtMost(-cut.Excess / cut.PerMw, (Slack(), -1));
        for (var port = 0; port < ports.Length; port++)
        {
            if (cut.Slopes[port] / cut.PerMw is var slope && Math.Abs(slope) > 1e-9)
                ports[port].AddTo(programme, row, slope, Point.DrawnMw[port]);
        }

        return row;
    }

    // The curvature was weighted by the earlier price, and too much of it would have cut the step short.
    private bool HasAlikePrices(OperatingPoint next) =>
        (next.LossMw == 0 || Math.Abs(Point.Case.EnergyPerMwh - next.Case.EnergyPerMwh) < 0.01
            || (Point.LossesWouldPay == next.LossesWouldPay && Point.LossPerMwh < 2 * next.LossPerMwh))
        && (next.SurchargePerHour + Point.SurchargePerHour == 0
            || Point.SurchargeSlopes.Zip(next.SurchargeSlopes, (a, b) => Math.Abs(a - b) / (1 + Math.Abs(a))).Max() <= 0.01);

    // A limit that gave way has weighted it by the penalty, under which nothing can move.
    private bool WasStiffened(OperatingPoint next) => Point.Case.IsRelaxed && !next.Case.IsRelaxed;

    // The share of the last move that a move repeats. It is negative where it swings back.
    private double Repeated(double[] movedMw) =>
        lastMovedMw.Length > 0 && Along(lastMovedMw, lastMovedMw) is > 0 and var mw2 ? Along(lastMovedMw, movedMw) / mw2 : 0;

    private IEnumerable<int> ReactivePorts() =>
        Enumerable.Range(0, ports.Length).Where(port => !ports[port].IsFixed && Point.Totals[port] == 0);

    // With less than half of the true curvature, the programmes would slide to and fro along a limit's tangents. That of a current is a
    // circle in active and reactive power.
    private void Learn(double curvedPerHour, double assumedPerHour, double[] movedMw)
    {
        var missedPerHour = curvedPerHour - assumedPerHour;
        var movedMw2 = movedMw.Sum(mw => mw * mw);
        var reactiveMvar2 = ReactivePorts().Sum(port => movedMw[port] * movedMw[port]);
        if (missedPerHour > 0 && reactiveMvar2 > movedMw2 / 2 && Array.Exists(Point.Cuts, cut => cut.Limit.Kind == LimitKind.Current))
            learnedPerMvar2 += missedPerHour / reactiveMvar2;
        else if (missedPerHour > assumedPerHour / 2 && movedMw2 > 0)
            learnedPerMw2 = Math.Min(learnedPerMw2 + (missedPerHour / movedMw2), StiffestPerMw2());
    }

    // A price that jumps at a tiny move looks like a boundless curvature, under which a solver could no longer tell costs apart.
    private double StiffestPerMw2() => network.Penalties.LastResortPerMwh / Math.Max(ImportToleranceMw, Point.PassingMw);

    // What the programme missed of the limits and the import, and what it missed of the cost of moving.
    private (double OfBalance, double OfCurvature) ErrorsPerHour(OperatingPoint next, double[] movedMw, Solution solution)
    {
        var tangentMw = Point.ImportMw + Along(Point.Totals, movedMw) + Along(Point.LossSlopes, movedMw);
        var plannedMw = tangentMw - (Point.LossesWouldPay ? Along(Point.LossSlopes, movedMw) : 0);
        var curved = (next.LossPerMwh * (next.ImportMw - tangentMw))
            + next.VoltageCostPerHour - Point.VoltageCostPerHour - Along(Point.VoltageSlopes, movedMw)
            - (Point.Cuts.Length == 0 ? Along(Point.LimitSlopes, movedMw) : 0);
        var limitError = 0.0;
        foreach (var (c, cut) in Point.Cuts.Index())
        {
            var planned = cut.Excess + Along(cut.Slopes, movedMw);
            var found = next.Cuts[c].Excess;
            var multiplier = next.Case.Watched[c].Multiplier;
            curved += multiplier * (found - planned);
            if (cut.Limit.Breach(found) > cut.Limit.Breach(planned) + (cut.Limit.Tolerance / 2))
                limitError = double.PositiveInfinity;
            else if (Math.Abs(found - planned) > LimitToleranceMw * cut.PerMw)
                limitError += Math.Abs(multiplier) * Math.Abs(found - planned);
        }

        var assumed = 0.0;
        foreach (var square in squares)
            assumed += square.CostPerHourIn(solution);
        if (next is { SurchargePerHour: > 0, Case.IsRelaxed: false } && Repeated(movedMw) < -0.5 && !HasAlikePrices(next))
            Learn(curved + ((Along(next.SurchargeSlopes, movedMw) - Along(Point.SurchargeSlopes, movedMw)) / 2), assumed, movedMw);
        else if (double.IsInfinity(limitError) && !next.Case.IsRelaxed)
            Learn(curved, assumed, movedMw);
        if (lastDamping > BrakingDamping && Repeated(movedMw) > CreepingShare)
            brake *= 4;
        if (Math.Abs(next.ImportMw - plannedMw) <= ImportToleranceMw && next.VoltageCostPerHour == 0)
            return (limitError, 0);

        // An import that was planned to be nothing is bought at more than its price in the programme.
        var unplanned = upstream is null ? double.PositiveInfinity
            : upstream.CostPerHour(t, next.ImportMw) - upstream.CostPerHour(t, plannedMw)
                - (next.Case.EnergyPerMwh * (next.ImportMw - plannedMw));
        return (limitError + Math.Abs(unplanned), Math.Abs(curved - assumed));
    }
}
