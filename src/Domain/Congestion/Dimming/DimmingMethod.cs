using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Records;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Congestion.Dimming;

/// <summary>In a step that would break a limit, the cars, heat pumps and charging batteries that load it get one cap.</summary>
/// <param name="FloorKw">What each device may draw in any case.</param>
[Variant(2)]
public sealed record DimmingMethod(double FloorKw) : CongestionMethod
{
    private static readonly Table Dimmed = new("dimming", "time", "microgrid", "asset", "kind", "asked_kw", "cap_kw");

    public override IClearing Open(OperatorView view, Mechanism market) => new DimmingClearing(FloorKw, view);

    public override IBidder Join(MicrogridView view) => new DeviceOwner(view);

    public override IEnumerable<Table> Tables() => [Dimmed];

    public override IEnumerable<Row> Rows(RecordedStep step) =>
        from one in step.During.Outcomes.AwardsForStep<DimmingSignal>()
        from cap in one.Award.Caps
        let owner = step.Scenario.Microgrids[one.Microgrid]
        let asset = owner.Assets[cap.Asset]
        select new Row(Dimmed, step.Time, owner.Id, asset.Id, asset.Kind.Word(), cap.AskedKw, cap.CapKw);

    public override IEnumerable<string> Explain(WindowRecord window, int interval)
    {
        yield return BindingLimits.Explain(window, interval);
        DeviceCap[] caps = [.. window.Outcome.Awards.OfType<DimmingSignal>().SelectMany(signal => signal.Caps)];
        if (caps.Length == 0)
            yield return $"No device that loads it draws more than the floor of {FloorKw} kW.";
        foreach (var alike in caps.GroupBy(cap => cap.CapKw))
            yield return $"{alike.Count()} devices that asked for {alike.Sum(cap => cap.AskedKw):F2} kW get {alike.Key:F2} kW each.";
    }
}
