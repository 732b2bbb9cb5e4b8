using Microgrids.Actors.Protocol;
using Microgrids.Domain.Grid;

namespace Microgrids.Actors.Devices;

/// <summary>The actor of the on-load tap changer (OLTC). It stays where it is rather than exceed its range or its moves.</summary>
internal sealed class OltcActor : PartyActor
{
    private TapChanger? oltc;
    private TapState state = new(0, 0);

    protected override Message Answer(Message request)
    {
        if (request is BriefOltc briefing)
            (oltc, state) = briefing;
        if (request is not SetTap order)
            return new OltcCapability(state);
        return oltc!.Allows(state, order.Tap)
            ? new TapSet(state = state.MovedTo(order.Tap), null)
            : new TapSet(state, $"the OLTC refused tap {order.Tap} with {oltc.MovesLeft(state)} moves left, and stayed at {state.Tap}");
    }
}
