using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.GridModel;

/// <summary>The operator's least-cost problem: its feeder, SOPs, tap and the grid upstream, under the microgrids' ports.</summary>
internal sealed class NetworkModel
{
    private const int RelaxedProgrammes = 4;

    // What a programme may be wrong by in the end, as a share of the value of the energy that passes the ports.
    private const double ErrorShare = 1e-5;

    private readonly OperatorView view;
    private readonly Window window;
    private readonly NetworkDispatch network;
    private readonly Upstream upstream;
    private readonly bool buysEnergy;
    private readonly double toleratedError;
    private readonly ConvexSolver?[] intervalSolvers;
    private readonly bool[] isSettled;

    /// <param name="drawnMw">By interval and port, a guess at the schedule, with no last resort in it.</param>
    /// <param name="buysEnergy">False where the microgrids buy their own, so that only the limits have a price.</param>
    public NetworkModel(OperatorView view, Wiring wiring, double[][] drawnMw, bool buysEnergy)
    {
        this.view = view;
        window = view.Window;
        this.buysEnergy = buysEnergy;
        network = new NetworkDispatch(wiring, view);
        upstream = buysEnergy ? new Upstream(view) : new Upstream(window, new double[window.Intervals], new double[window.Intervals]);
        intervalSolvers = new ConvexSolver?[window.Intervals];
        isSettled = new bool[window.Intervals];
        var taps = TapSearch.Standing(view);

        // The correction of a plan meets the limits of the last correction, which are more than those that the market kept.
        Outcome[] earlier = window.Stage == Stage.PlanRedispatch && view.Outcomes.Of(window.Stage) is { } last
            ? [.. view.Outcomes, last]
            : view.Outcomes;
        var start = window.Each(t => network.Resuming(
            network.CaseAt(t, drawnMw[t], taps[t]) with { SopsHeedLimits = false }, earlier.NetworkAt(window.FirstStepOf(t))));
        Feeder = new FeederModel(network, buysEnergy ? start : Array.ConvertAll(start, one => one with { EnergyPerMwh = 0 }), upstream);
        var typicalPerMwh = Math.Max(10, view.BuyPerMwh.Average(Math.Abs));
        toleratedError = ErrorShare * typicalPerMwh * window.Each(t => Feeder[t].PassingMw * window.HoursOf(t)).Sum();
    }

    public FeederModel Feeder { get; }

    /// <summary>What the operator pays the grid and for its taps, with the penalty on losses that would pay.</summary>
    public double Cost => TapSearch.Cost(view, window.Each(t => Feeder[t].Case.Tap)) + (buysEnergy
        ? upstream.Bill(window.Each(t => Feeder[t].ImportMw)) + Feeder.LossPenalty
        : new Upstream(view).Bill(window.Each(t => (network.Wiring.FixedKw.TotalAt(t) / 1e3) + Feeder[t].LossMw)));

    /// <summary>The worst limit that the last solution breaks, in words.</summary>
    public string? Breach => Feeder.Breach ?? (IsOutOfBalance ? "no schedule balances the island" : null);

    private int VariablesPerInterval => (2 * network.Wiring.Ports.Length) + (12 * view.Grid.Sops.Length) + 16;

    private bool IsOutOfBalance => window.Each(t => upstream.IsIslandedAt(t) && Math.Abs(Feeder[t].ImportMw) > 1e-4).Contains(true);

    /// <summary>Whether it could pay to draw more at a port (+1), or less (−1), at a cost for each MWh.</summary>
    public bool MayCallOn(int port, int t, int way, double costPerMwh)
    {
        var (point, (buy, sell)) = (Feeder[t], upstream.PerMwhAt(t));
        var turnedPerMwh = point.PriceAt(port) + (((way > 0 ? sell : buy) - point.Case.EnergyPerMwh) * point.Totals[port]);
        return costPerMwh + (way * turnedPerMwh) < 0 || Feeder.Eases(port, t, way);
    }

    /// <summary>Takes the taps that suit the present schedule best, and says whether they are new ones.</summary>
    /// <param name="beforeShedding">A short window does not know what the day's moves are needed for, and spends them for this
    /// alone.</param>
    public bool ChooseTaps(bool beforeShedding) => (window.PlansAhead() || beforeShedding)
        && Feeder.MoveTo(TapSearch.Improve(view, network, Array.ConvertAll(Feeder.Points, point => point.Case)));

    /// <summary>Finds the best operation together with what a caller adds.</summary>
    /// <param name="addPorts">Adds the microgrids' side, and returns its powers by interval and port.</param>
    /// <param name="moveTo">Takes each solution once the feeder has, and says whether the microgrids' side has settled.</param>
    /// <param name="commit">Takes the best whole numbers, where the microgrids' side has any. It must have none afterwards.</param>
    public void Solve(Func<Programme, double, PortPower[][]> addPorts, Func<Solution, bool> moveTo, Action<Solution>? commit = null)
    {
        var solver = new ConvexSolver();
        Programme? programme = null;
        Solution? solution = null;
        bool Step(double damping)
        {
            programme = solver.Next(window.Intervals * VariablesPerInterval);
            foreach (var (t, ports) in addPorts(programme, damping).Index())
                Feeder.AddTo(programme, t, ports, damping);
            solution = solver.Solve(programme);
            var error = Feeder.MoveTo(solution);
            return moveTo(solution) && error <= toleratedError;
        }

        if (commit is not null)
        {
            Sequence.Settle(Step, RelaxedProgrammes);
            commit(WholeNumbers.Near(programme!, solution!));
        }

        Array.Fill(isSettled, Sequence.Settle(Step));
    }

    /// <summary>Solves some intervals that nothing ties together. Each is a small programme, and ends by itself.</summary>
    /// <param name="addPorts">Adds the microgrids' side of one interval, and returns its powers by port.</param>
    public void SolveApart(int[] intervals, Func<Programme, int, PortPower[]> addPorts) => Sequence.Settle(damping =>
    {
        (int, Solution) Solved(int t)
        {
            var solver = intervalSolvers[t] ??= new ConvexSolver(isOrdered: true);
            var programme = solver.Next(VariablesPerInterval);
            Feeder.AddTo(programme, t, addPorts(programme, t), damping);
            return (t, solver.Solve(programme));
        }

        var solved = SideBySide.Each(intervals.Length, network.Wiring.Ports.Length, i => Solved(intervals[i]));
        foreach (var (t, error) in intervals.Zip(Feeder.MoveTo(solved)))
            isSettled[t] = error <= 2 * toleratedError / window.Intervals;
        intervals = Array.FindAll(intervals, t => !isSettled[t]);
        return intervals.Length == 0;
    });

    /// <summary>Whether an interval stands at the optimum of the last problem that it had.</summary>
    public bool IsSettledAt(int t) => isSettled[t];

    /// <summary>The last solution as the end of a window.</summary>
    /// <param name="demands">By microgrid, how its loads are spread over the feeder.</param>
    public Outcome Conclude(double? objective, Award[] awards, Progress[] progress, BusPowers[] demands)
    {
        var prices = window.Each(Feeder.PricesAt);
        var priced = view.Terms.Horizon.IntervalsCarriedOut(window);
        var steps = window.Each(t =>
            new NetworkStep(Feeder[t].Case.Tap, Feeder[t].Sops, t < priced ? prices[t] : null, Feeder[t].ActiveSet()));
        Trajectory[] microgridPrices = [.. view.Microgrids.Select((connection, m) => new Trajectory(window.Each(t =>
            MeanPrice(prices[t], demands[m], connection, t) is var perMwh && t < priced ? perMwh : Quoted.Closely(perMwh))))];
        var (status, cause) = isSettled.Contains(false) ? (WindowStatus.NotConverged, Sequence.Unsettled)
            : (Breach is null ? WindowStatus.Cleared : WindowStatus.LimitsRelaxed, Breach);
        return new Outcome(window, status, cause, objective, null, awards, microgridPrices, steps, progress, null);
    }

    // An area's price is the mean over its loads, or over its buses where it has none.
    private static double MeanPrice(NodalPrices prices, BusPowers demand, Connection connection, int t)
    {
        var mean = 0.0;
        foreach (var (buses, active, _, scale) in demand.Patterns)
        {
            for (var i = 0; i < buses.Length; i++)
                mean += scale[t] * active[i] * prices.PerMwhAt(buses[i]);
        }
        return demand.TotalAt(t) is > 0 and var total ? mean / total : connection.Buses.Average(prices.PerMwhAt);
    }
}
