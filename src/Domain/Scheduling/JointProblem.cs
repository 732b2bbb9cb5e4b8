using Microgrids.Domain.Grid.Optimal;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Scheduling;

/// <summary>The network and all microgrids as one problem, solved. Open commitments are decided together, and then held.</summary>
internal sealed class JointProblem
{
    // By microgrid, the first of its powers among the network's ports.
    private readonly int[] firstPorts;
    private int solutions;

    private JointProblem(OperatorView view, WiredMicrogrid[] microgrids)
    {
        (Microgrids, firstPorts) = (microgrids, new int[microgrids.Length]);
        for (var m = 1; m < microgrids.Length; m++)
            firstPorts[m] = firstPorts[m - 1] + microgrids[m - 1].Places.Length;
        T[][] ByInterval<T>(Converter<WiredMicrogrid, T[][]> ofOne)
        {
            var byMicrogrid = Array.ConvertAll(microgrids, ofOne);
            return view.Window.Each<T[]>(t => [.. byMicrogrid.SelectMany(own => own[t])]);
        }

        var wiring = Wiring.Of(view, [.. microgrids.SelectMany(one => one.Places)], microgrids.Select(one => one.DemandKw));
        Network = new NetworkModel(view, wiring, ByInterval(one => one.StandingMwBeforeLastResorts()), buysEnergy: true);

        // Once a last resort keeps a limit, it no longer shows that a tap would have done so.
        if (view.Outcomes.Length == 0 || Network.Feeder.Breach is not null)
            Network.ChooseTaps();

        // Most windows need no last resort, and leaving them out halves the programme.
        foreach (var microgrid in microgrids.Where(one => !one.HasExchange))
            microgrid.Planned.HoldBackLastResorts();
        ReleaseLastResorts();
        var commits = Array.Exists(microgrids, microgrid => microgrid.Planned.Portfolio.HasOpenCommitment);
        Network.Solve(
            (programme, damping) => ByInterval(one => one.AddTo(programme, damping)),
            MoveTo,
            commits ? solution => Array.ForEach(microgrids, microgrid => microgrid.Commit(solution)) : null);
    }

    public WiredMicrogrid[] Microgrids { get; }

    public NetworkModel Network { get; }

    public double Cost => Network.Cost + Microgrids.Sum(microgrid => microgrid.Cost);

    private bool FallsShort => Network.Breach is not null || Array.Exists(Microgrids, one => one.Breach is not null || one.Sheds);

    /// <summary>Where a commitment that stands would shed load or break a limit, it is opened again.</summary>
    /// <param name="microgridsWith">The microgrids, with their commitment as it stands or, for true, with all of it open.</param>
    public static JointProblem Solve(OperatorView view, Func<bool, WiredMicrogrid[]> microgridsWith)
    {
        var microgrids = microgridsWith(false);
        var canReopen = microgrids.SelectMany(one => one.Planned.Portfolio.Shapes).Any(shape => shape is Unit { Commitment.IsOpen: false });
        var held = new JointProblem(view, microgrids);
        return canReopen && held.FallsShort ? new JointProblem(view, microgridsWith(true)) : held;
    }

    public Outcome Conclude(double? objective, Award[] awards) =>
        Network.Conclude(objective, awards, [], Array.ConvertAll(Microgrids, one => one.DemandKw));

    private bool MoveTo(Solution solution)
    {
        var isSettled = ++solutions > 1 || !Network.ChooseTaps();
        foreach (var (m, microgrid) in Microgrids.Index())
            isSettled &= microgrid.MoveTo(solution, (power, t) => Network.Feeder[t].PriceAt(firstPorts[m] + power));
        return !ReleaseLastResorts() && isSettled;
    }

    private bool ReleaseLastResorts()
    {
        var any = false;
        foreach (var (m, microgrid) in Microgrids.Index())
            any |= microgrid.Planned.Release((power, t, way, perMwh) => Network.MayCallOn(firstPorts[m] + power, t, way, perMwh));
        return any;
    }
}
