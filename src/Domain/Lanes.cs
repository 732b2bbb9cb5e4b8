// Eight values side by side. The width is fixed, not the processor's, so that results are the same on every machine.
global using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace Microgrids.Domain;

internal static class LaneAccess
{
    /// <summary>One of the values, to read or to write in place.</summary>
    public static ref double Lane(this ref Lanes lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane & 7);

    /// <summary>Added in a fixed order, which a processor's own reduction does not promise.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Total(this Lanes lanes)
    {
        var four = lanes.GetLower() + lanes.GetUpper();
        var two = four.GetLower() + four.GetUpper();
        return two[0] + two[1];
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Largest(this Lanes lanes)
    {
        var four = Vector256.MaxNative(lanes.GetLower(), lanes.GetUpper());
        var two = Vector128.MaxNative(four.GetLower(), four.GetUpper());
        return double.MaxNative(two[0], two[1]);
    }
}
