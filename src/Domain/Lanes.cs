// Eight cases side by side, or four where a loop holds too many values for the registers. The widths are fixed, not the processor's,
// so that results are the same on every machine.
global using Lanes = System.Runtime.Intrinsics.Vector512<double>;
global using Quad = System.Runtime.Intrinsics.Vector256<double>;
using System.Runtime.CompilerServices;

namespace Microgrids.Domain;

internal static class LaneAccess
{
    /// <summary>One of the values, to read or to write in place.</summary>
    public static ref double Lane(this ref Lanes lanes, int lane) => ref Unsafe.Add(ref Unsafe.As<Lanes, double>(ref lanes), lane & 7);

    public static ref double Lane(this ref Quad quad, int lane) => ref Unsafe.Add(ref Unsafe.As<Quad, double>(ref quad), lane & 3);
}
