using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Sites;

/// <summary>Finds what a microgrid's devices measure in a step, which depends on what they do.</summary>
internal static class Sensors
{
    // Each round leaves of the error only the share that is lost at the margin.
    private const int LossRounds = 4;

    /// <summary>The step with the voltages and losses of the microgrid's own feeder, where a device answers those.</summary>
    public static MicrogridView OnOwnFeeder(MicrogridView actual, Site site)
    {
        var spec = actual.SpecAt(0);
        if (spec.Own is not { Feeder.Buses.Length: > 1 } own || (MeterLimits.Of(actual) is null && !spec.HasCurves()))
            return actual;
        var flow = new PowerFlow(own.Feeder, own.Limits);
        var sensed = new Sensed([], 0);
        for (var round = 0; round < LossRounds; round++)
        {
            var dispatch = new Dispatch(actual with { Sensed = sensed with { InverterPu = [] } }, actual.Plans.LastOrDefault());
            if (site.Measure(dispatch, 0).Inside is not { } inside)
                break;
            Inverter[] inverters = [.. SiteControl.InvertersOf(dispatch).Select(one => one.Inverter)];
            var settled = InverterFlow.Solve(
                own.Feeder, inverters, inside.InjectedKw, inside.InjectedKvar, (kw, kvar) => flow.Solve(kw, kvar, own.HeadVoltagePu));
            var lossKw = settled.ImportKw + settled.InjectedKw.Sum();
            sensed = new Sensed(Array.ConvertAll(inverters, one => one.VoltagePuIn(own.Feeder, settled)), lossKw);
        }
        return actual with { Sensed = sensed };
    }

    /// <summary>The inverters that still wait for their voltages from the grid's feeder.</summary>
    public static Inverter[] WaitingInverters(Dispatch dispatch) => dispatch.View is { Sensed: null, Spec: var spec } && spec.HasCurves()
        ? [.. SiteControl.InvertersOf(dispatch).Select(one => one.Inverter with { Place = spec.OnGrid(one.Inverter.Place) })]
        : [];
}
