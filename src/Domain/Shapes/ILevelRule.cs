using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Shapes;

/// <summary>
/// How a reservoir's level moves and what bounds it: as that of a mere <see cref="Store"/>, or under a <see cref="Duty"/>. For both,
/// level = idle level + gain × energy drawn − energy injected ÷ efficiency.
/// </summary>
internal interface ILevelRule
{
    /// <summary>The level at an interval's end, if no power flows and nothing bounds it.</summary>
    double IdleLevelMwh(double beforeMwh, int t);

    /// <summary>What each MWh drawn adds to the level.</summary>
    double GainAt(Reservoir reservoir, int t);

    /// <summary>Between which levels it can be steered, at an interval's end.</summary>
    (double Least, double Most) BoundsMwhAt(Reservoir reservoir, int t);

    /// <summary>What is left of a level at an interval's end, after any shortfall and spill.</summary>
    double HeldMwh(double levelMwh, int t);

    /// <summary>Adds the levels to a programme that has the powers.</summary>
    void Link(Programme programme, Window window, Reservoir reservoir, PowerColumns powers, double weight);

    /// <summary>What a plan counts for the level at which these powers leave it.</summary>
    double EndCost(Reservoir reservoir, Window window, double[] injectedMw);
}
