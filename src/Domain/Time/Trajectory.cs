namespace Microgrids.Domain.Time;

/// <summary>A row of values, mostly one for each interval of a window. Messages hold these, as protobuf has no arrays of arrays.</summary>
public sealed record Trajectory(double[] Values)
{
    public double this[int index] => Values[index];
}
