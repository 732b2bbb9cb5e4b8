using System.Diagnostics.CodeAnalysis;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Records;

/// <summary>A trajectory as it is stored: packed where its numbers were rounded, and else as they are.</summary>
public sealed record StoredTrajectory(double[] Values, byte[]? Packed)
{
    // A number that was never rounded has some of these bits set, and packing would gain nothing.
    private const long LastBits = 0xFFFFF;

    [return: NotNullIfNotNull(nameof(track))]
    public static implicit operator StoredTrajectory?(Trajectory? track) => track is null ? null : Of(track.Values);

    [return: NotNullIfNotNull(nameof(stored))]
    public static implicit operator Trajectory?(StoredTrajectory? stored) =>
        stored is null ? null : new(stored.Packed is [_, ..] packed ? new RowUnpacker(packed).Next() : stored.Values);

    private static StoredTrajectory Of(double[] values)
    {
        if (values is not [var first, _, _, .., var last]
            || ((BitConverter.DoubleToInt64Bits(first) | BitConverter.DoubleToInt64Bits(last)) & LastBits) != 0)
            return new(values, null);
        var packer = RowPacker.Begin();
        packer.Add(values);
        return new([], packer.Finish());
    }
}
