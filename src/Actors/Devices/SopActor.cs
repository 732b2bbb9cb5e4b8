using Microgrids.Actors.Protocol;
using Microgrids.Domain.Grid;

namespace Microgrids.Actors.Devices;

/// <summary>The actor of one soft open point (SOP). It idles rather than take a set-point beyond its limits.</summary>
internal sealed class SopActor : PartyActor
{
    private SoftOpenPoint? sop;

    protected override Message Answer(Message request) => request switch
    {
        BriefSop briefing => new SopCapability(sop = briefing.Sop),
        SetSop order when sop!.Allows(order.Point) => new SopSet(order.Point, null),
        SetSop order =>
            new SopSet(SopSetPoint.Idle, $"{sop!.Id} refused {sop.LoadingKva(order.Point):0.0} kVA as beyond its limits, and idled"),
        _ => new SopCapability(sop!),
    };
}
