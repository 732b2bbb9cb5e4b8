using Microgrids.Actors.Protocol;
using Microgrids.Domain.Grid;

namespace Microgrids.Actors.Devices;

// The devices live beside the coordinator, so these never leave its process.
internal sealed record BriefSop(SoftOpenPoint Sop) : Message, IBriefing;

internal sealed record BriefOltc(TapChanger Oltc, TapState State) : Message, IBriefing;

internal sealed record AskCapability : Message;

internal sealed record SopCapability(SoftOpenPoint Sop) : Message;

internal sealed record OltcCapability(TapState State) : Message;

internal sealed record SetSop(SopSetPoint Point) : Message;

internal sealed record SetTap(int Tap) : Message;

/// <summary>What a device did. <paramref name="Refusal"/> says why that is not what it was told.</summary>
internal abstract record DeviceSet(string? Refusal) : Message;

internal sealed record SopSet(SopSetPoint Point, string? Refusal) : DeviceSet(Refusal);

internal sealed record TapSet(TapState State, string? Refusal) : DeviceSet(Refusal);
