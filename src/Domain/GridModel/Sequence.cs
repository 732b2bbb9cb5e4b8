namespace Microgrids.Domain.GridModel;

/// <summary>Sequential quadratic programming: solve on the feeders' tangents, linearise there, and go on until the two agree.</summary>
internal static class Sequence
{
    public const string Unsettled = "the schedule and the power flow did not come to agree";
    private const int MaxProgrammes = 40;
    private const int Undamped = 12;

    /// <param name="step">
    /// Solves one programme, and says whether that is the end. It gets a damping: a cost on the square of every move, which ends a cycle.
    /// </param>
    public static bool Settle(Predicate<double> step, int maxProgrammes = MaxProgrammes)
    {
        for (var done = 0; done < maxProgrammes; done++)
        {
            if (step(done < Undamped ? 0 : 0.05 * Math.Pow(1.6, done - Undamped)))
                return true;
        }
        return false;
    }
}
