using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Sites;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Redispatch;

/// <summary>
/// The operator's half of a window in which microgrids plan by themselves. It runs a power flow on their pre-schedules, which spares
/// it the far dearer redispatch wherever no limit would break and it has no device to set.
/// </summary>
internal sealed class ScheduleCheck(OperatorView view) : IClearing
{
    public Move Start() =>
        view is { Window.Stage: Stage.Pre, Terms.Redispatches: true, Grid: { Sops: [], Oltc: null } }
        && !view.HasIsland() && !view.HasCutOffIsland()
            ? Move.Announce(new CallForMeters())
            : End(null);

    public Move Next(Bid[] bids)
    {
        PlannedMeters[] planned = [.. bids.Cast<PlannedMeters>()];
        var flows = new PowerFlows();
        var ownDemand = view.OwnDemand();
        bool Breaks(int t)
        {
            var kw = new double[view.Grid.Feeder.Buses.Length];
            var kvar = new double[view.Grid.Feeder.Buses.Length];
            ownDemand.AddTo(t, -1, kw, kvar);
            foreach (var (connection, meters) in view.Microgrids.Zip(planned))
            {
                for (var place = 0; place < connection.Buses.Length; place++)
                {
                    kw[connection.Buses[place]] += meters.InjectedKw[place][t];
                    kvar[connection.Buses[place]] += meters.InjectedKvar[place][t];
                }
            }
            var grid = view.GridAt(t);
            return flows.Of(grid.Feeder, grid.Limits).Solve(kw, kvar, null).BreaksLimits();
        }

        try
        {
            var breaks = Array.Exists(planned, meters => meters.BreaksOwnLimits) || Enumerable.Range(0, view.Window.Intervals).Any(Breaks);
            return End(breaks ? null : new WithinLimits());
        }
        catch (VoltageCollapseException)
        {
            return End(null);
        }
    }

    private Move End(Detail? verdict) =>
        Move.End(new Outcome(view.Window, WindowStatus.Cleared, null, null, null, [new OwnPlan()], [], [], [], verdict));
}

[Variant(61)]
public sealed record CallForMeters : Announcement
{
    public override string Describe() => "state what your meter will show under your plan";
}

/// <summary>A microgrid's planned net injection, by bus of its connection and by interval.</summary>
[Variant(61)]
public sealed record PlannedMeters(Trajectory[] InjectedKw, Trajectory[] InjectedKvar, bool BreaksOwnLimits) : Bid
{
    // Good to a thirtieth of the tolerance on a loading.
    private const int MeterBits = 15;

    public static PlannedMeters Of(MicrogridView view, Acceptance planned)
    {
        var site = new Site(view.Spec);
        var dispatch = new Dispatch(view, planned.Plan);
        var meters = view.Window.Each(t => site.Measure(dispatch, t).Meter);
        Trajectory[] ByBus(Func<Meter, double[]> powersOf) => [.. powersOf(meters[0]).Select((_, place) =>
            new Trajectory(Array.ConvertAll(meters, meter => Quoted.ToBits(powersOf(meter)[place], MeterBits))))];
        return new PlannedMeters(
            ByBus(meter => meter.InjectedKw),
            ByBus(meter => meter.InjectedKvar),
            planned.Status != WindowStatus.Cleared || Array.Exists(meters, meter => meter.BreaksOwnLimits));
    }

    public override string Describe() => $"imports {-InjectedKw.Sum(bus => bus[0]):F2} kW in the first interval";
}

[Variant(61)]
public sealed record OwnPlan : Award
{
    public override string Describe() => "follow your own plan";
}

/// <summary>The power flow has shown that the microgrids' plans keep every limit.</summary>
[Variant(61)]
public sealed record WithinLimits : Detail;
