namespace Microgrids.Domain.Parties;

/// <summary>
/// Finds the regulation (see <see cref="Dispatch"/>) at which an island imports nothing. Import falls as regulation rises, almost
/// linearly within each stage: so walk through the stages until it changes sign, then close in by false position.
/// </summary>
public sealed class IslandBalance
{
    public const double ToleranceKw = 0.01;
    private const int MaxTries = 40;
    private (double Regulation, double ImportKw)? lacking, surplus;
    private int tries;

    /// <summary>The regulation to ask for.</summary>
    public double Regulation { get; private set; }

    /// <summary>Takes the import measured at <see cref="Regulation"/>. True where another regulation is to be tried.</summary>
    public bool Adjust(double importKw)
    {
        if (Math.Abs(importKw) <= ToleranceKw || ++tries > MaxTries)
            return false;
        (importKw > 0 ? ref lacking : ref surplus) = (Regulation, importKw);
        if (lacking is var (low, lackingKw) && surplus is var (high, surplusKw))
            Regulation = low + ((high - low) * lackingKw / (lackingKw - surplusKw));
        else if (Math.Abs(Regulation) < Dispatch.FullRegulation)
            Regulation += Math.Sign(importKw);
        else
            return false;
        return true;
    }
}
