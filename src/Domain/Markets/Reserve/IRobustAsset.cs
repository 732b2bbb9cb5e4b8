using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>An asset in a microgrid's robust problem. It adds its rows when asked, so that the solver meets them in a good order.</summary>
internal interface IRobustAsset
{
    /// <summary>Adds its power in one outcome of one interval to a balance. Outcomes come in falling order.</summary>
    /// <param name="weightHours">The outcome's weight times the interval's length.</param>
    void Supply(int h, int t, int balanceRow, double weightHours);

    /// <summary>Ties an interval to the one before it.</summary>
    void Link(int t);

    Margins MarginsIn(Solution solution);
}
