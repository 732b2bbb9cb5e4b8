using Microgrids.Domain.Grid.Optimal;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// One interval near the last schedule, by lever: slopes for a MW of injection, and a curvature for each of the followers' own.
/// </summary>
/// <param name="SidePerMwh">The buy or the sell price, by the sign of the import.</param>
internal sealed record StepModel(
    double ImportMw, double RunningCostPerHour, double SidePerMwh, double[] ImportSlopes, double[] CostSlopes, double[] Curvatures);

/// <summary>
/// A limit that the SOPs cannot keep alone holds where excess + Σ slope × injection ≤ 0. It is scaled to MW at the worst bus.
/// </summary>
internal sealed record LimitCut(int Interval, double ExcessMw, double[] Slopes, double[] ByMw, string Limit);

/// <summary>The network as the schedule sees it: a quadratic model of its cost, and a cut for each time that a limit broke.</summary>
internal sealed class NetworkApproximation
{
    private readonly Game game;
    private readonly double[] resistancesPu;

    // The losses of each lever alone are scaled by their joint effect: first as estimated, then as the last move showed it.
    private readonly double[] stiffness;

    public NetworkApproximation(Game game)
    {
        (this.game, resistancesPu) = (game, ResistancesPu(game));
        stiffness = [.. Enumerable.Repeat(JointEffect(), game.Window.Intervals)];
    }

    public double[][] AroundMw { get; private set; } = [];

    public StepModel[] Steps { get; private set; } = [];

    public List<LimitCut> Cuts { get; } = [];

    /// <summary>Moves the model to a schedule, and returns by how much the old one was wrong there.</summary>
    public double MoveTo(double[][] injectedMw, NetworkOptimum[] network)
    {
        var error = Steps.Length == 0 ? double.PositiveInfinity : network.Select((step, t) => Learn(t, injectedMw, step)).Sum();
        (AroundMw, Steps) = (injectedMw, [.. network.Select(ModelOf)]);
        foreach (var (t, step) in network.Index())
        {
            if (step is { BrokenLimit: { } limit, Slopes.Limits: { } limits } && limits.ByMw.Max(Math.Abs) is > 1e-6 and var scale)
            {
                var slopes = Array.ConvertAll(game.Levers, lever => -limits.Along(lever.Place, t) / scale);
                var excessMw = (step.PenaltyPerHour / scale) - slopes.Select((slope, l) => slope * injectedMw[l][t]).Sum();
                Cuts.Add(new LimitCut(t, excessMw, slopes, Array.ConvertAll(limits.ByMw, slope => slope / scale), limit));
            }
        }

        return error;
    }

    private static double[] ResistancesPu(Game game)
    {
        var paths = LosslessFlow.PathResistancesPu(game.View.Grid.Feeder);
        var byBus = new BusSlopes(paths, new double[paths.Length]);
        return [.. game.Levers.Take(game.OwnLevers).Select(lever => Math.Max(0, byBus.Along(lever.Place, 0)))];
    }

    // Levers behind one line raise each other's losses when they move together, as one price makes them do.
    private double JointEffect()
    {
        var (feeder, aloneMw) = (game.View.Grid.Feeder, 0.0);
        var (mw, mvar) = (new double[feeder.Buses.Length], new double[feeder.Buses.Length]);
        foreach (var (lever, pu) in game.Levers.Zip(resistancesPu))
        {
            lever.Place.AddTo(0, lever.MostMw[0], mw, mvar);
            aloneMw += pu * lever.MostMw[0] * lever.MostMw[0];
        }

        return aloneMw > 0 ? Math.Max(1, LosslessFlow.LossesMw(feeder, mw) / aloneMw) : 1;
    }

    private double Learn(int t, double[][] injectedMw, NetworkOptimum found)
    {
        var model = Steps[t];
        var (importMw, running, bent) = (model.ImportMw, model.RunningCostPerHour, 0.0);
        for (var l = 0; l < injectedMw.Length; l++)
        {
            var movedMw = injectedMw[l][t] - AroundMw[l][t];
            (importMw, running) = (importMw + (model.ImportSlopes[l] * movedMw), running + (model.CostSlopes[l] * movedMw));
            bent += l < model.Curvatures.Length ? model.Curvatures[l] * movedMw * movedMw / 2 : 0;
        }

        var seen = found.RunningCostPerHour - running + (found.Case.EnergyPerMwh * (found.ImportMw - importMw));
        if (bent > 1e-3 && found.BrokenLimit is null)
            stiffness[t] = Math.Clamp(stiffness[t] * seen / bent, 0.3, 1e3);
        return Math.Abs(game.NetworkCost(t, found) - ((game.ImportCostPerHour(t, importMw) + running + bent) * game.Window.HoursOf(t)));
    }

    private StepModel ModelOf(NetworkOptimum step, int t)
    {
        var (slopes, levers) = (step.Slopes!, game.Levers);
        var limits = step.BrokenLimit is null ? slopes.Limits : null;
        var (importSlopes, costSlopes) = (new double[levers.Length], new double[levers.Length]);
        for (var l = 0; l < levers.Length; l++)
        {
            var place = levers[l].Place;
            importSlopes[l] = -slopes.Import.Along(place, t);
            costSlopes[l] = -(slopes.Losses.Along(place, t) + slopes.Voltage.Along(place, t) + (limits?.Along(place, t) ?? 0));
        }

        var perPu = stiffness[t] * (step.Case.EnergyPerMwh + step.Case.LossPerMwh);
        return new StepModel(
            step.ImportMw,
            step.RunningCostPerHour,
            (step.ImportMw > 0 ? game.BuyPerMwh : game.SellPerMwh)[t],
            importSlopes,
            costSlopes,
            Array.ConvertAll(resistancesPu, pu => pu * perPu));
    }
}
