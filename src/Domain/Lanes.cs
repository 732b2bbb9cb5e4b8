// Eight cases side by side. The width is fixed, not the processor's, so that results are the same on every machine.
global using Lanes = System.Runtime.Intrinsics.Vector512<double>;
using System.Runtime.CompilerServices;

namespace Microgrids.Domain;

internal static class LaneAccess
{
    /// <summary>One of the eight values, to read or to write in place.</summary>
    public static ref double Lane(this ref Lanes lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane & 7);
}
