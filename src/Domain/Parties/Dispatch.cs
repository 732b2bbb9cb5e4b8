using Microgrids.Domain.Assets;
using Microgrids.Domain.Markets;

namespace Microgrids.Domain.Parties;

/// <summary>The powers of a microgrid's assets in one step: its newest plan, within what the actual values and its limits allow.</summary>
public sealed class Dispatch
{
    /// <summary>The regulation at which all that can be raised is raised; its negative lowers all.</summary>
    public const int FullRegulation = 3;
    private readonly MicrogridView view;
    private readonly MicrogridPlan plan;
    private readonly int interval;

    /// <param name="actual">A view of the one step.</param>
    /// <param name="regulation">
    /// How an island closes its balance. From 0 to 1 curtailment is undone, to 2 generators rise, to 3 load is shed.
    /// From 0 to −1 shedding is undone, to −2 generators fall, to −3 sun and wind are curtailed.
    /// </param>
    public Dispatch(MicrogridView actual, double regulation)
    {
        view = actual;
        plan = actual.Plans.LastOrDefault() ?? MicrogridPlan.Idle(actual.Window);
        interval = plan.Window.IntervalOf(actual.Window.FirstStep);
        double Up(int stage) => Math.Clamp(regulation - stage, 0, 1);
        double Down(int stage) => Math.Clamp(-regulation - stage, 0, 1);

        var spec = actual.Spec;
        StorageKw = [.. spec.Storage.Select(StoragePowerKw)];
        ShiftKw = [.. spec.FlexibleLoads.Select(ShiftedKw)];
        AvailableKw = Array.ConvertAll(spec.Renewables, plant => actual.AvailableKw(plant)[0]);
        RenewableKw = [.. AvailableKw.Select((kw, i) =>
            Towards(Math.Clamp(Ordered(plan.OutputCapKw, i) ?? kw, 0, kw), kw, Up(0)) * (1 - Down(2)))];
        GeneratorKw = [.. spec.Generators.Select((unit, i) =>
        {
            var (least, most) = RangeKw(unit, i);
            var orderedKw = Math.Clamp(Ordered(plan.GeneratorKw, i) ?? view.Levels.GeneratorKw.ElementAtOrDefault(i), least, most);
            return Towards(Towards(orderedKw, most, Up(1)), least, Down(1));
        })];
        GeneratorOn = [.. GeneratorKw.Select((kw, i) => kw > 0 || Ordered(plan.GeneratorOn, i) > 0)];
        GeneratorKvar =
            [.. spec.Generators.Select((unit, i) => Math.Clamp(Ordered(plan.GeneratorKvar, i) ?? 0, unit.MinKvar, unit.MaxKvar))];
        var servedKw = Math.Max(0, actual.Demand().TotalAt(0) - ShiftKw.Sum());
        ShedKw = Towards(Math.Clamp(plan.ShedKw.ElementAtOrDefault(interval), 0, servedKw), servedKw, Up(2)) * (1 - Down(0));
    }

    public double[] StorageKw { get; }

    public double[] ShiftKw { get; }

    public double[] AvailableKw { get; }

    public double[] RenewableKw { get; }

    public double[] GeneratorKw { get; }

    public double[] GeneratorKvar { get; }

    public bool[] GeneratorOn { get; }

    public double ShedKw { get; }

    public double[] BusPricesPerMwh => plan.BusPricesPerMwh.ElementAtOrDefault(interval)?.Values ?? [];

    private double Hours => view.Window.HoursOf(0);

    public Levels LevelsAfter() => new(
        [.. view.Spec.Storage.Select((unit, i) => unit.StoredKwhAfter(view.Levels.StoredKwh[i], StorageKw[i], Hours))],
        [.. ShiftKw.Select((kw, i) => view.Levels.OwedKwh[i] + (kw * Hours))],
        GeneratorKw,
        GeneratorOn);

    private static double Towards(double from, double to, double share) => from + (share * (to - from));

    private double? Ordered(Time.Trajectory[] tracks, int asset) => tracks.Length > 0 ? tracks[asset][interval] : null;

    private double StoragePowerKw(Storage unit, int i) =>
        plan.StoredKwhAt(i, view.Window.EndStep) is { } targetKwh ? unit.PowerKwToReach(view.Levels.StoredKwh[i], targetKwh, Hours) : 0;

    private double ShiftedKw(FlexibleLoad load, int i)
    {
        var roomKw = view.RoomKw(load)[0];
        return Math.Clamp((plan.OwedKwhAt(i, view.Window.EndStep) - view.Levels.OwedKwh[i]) / Hours ?? 0, -roomKw, roomKw);
    }

    // A plan holds its power for a whole pre-step, so that is the span over which a ramp is allowed.
    private (double Least, double Most) RangeKw(Generator unit, int i)
    {
        var on = Ordered(plan.GeneratorOn, i) is { } ordered ? ordered > 0 : !unit.NeedsCommitment || view.Levels.GeneratorOn[i];
        var (least, most) = on ? (unit.MinKw, unit.MaxKw) : (0, 0);
        if (view.Levels.GeneratorKw.Length == 0 || unit.RampKwPerHour is not { } ramp)
            return (least, most);
        var (before, reach) = (view.Levels.GeneratorKw[i], ramp * view.Terms.Horizon.PreStepMinutes / 60);
        return (Math.Clamp(least, before - reach, before + reach), Math.Clamp(most, before - reach, before + reach));
    }
}
