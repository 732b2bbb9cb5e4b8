using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>
/// Equations (7) and (8): a battery whose charge keeps its limits along the base outcome, along the path that fills it most, and
/// along the path that drains it most. The cost is quadratic in the sum of both directions, so that sum is a variable, and what is
/// injected is the sum less what is drawn.
/// </summary>
internal sealed class RobustBattery : IRobustAsset
{
    private readonly Programme programme;
    private readonly Window window;
    private readonly Reservoir reservoir;
    private readonly (int Drawn, int Both)[][] flows;
    private readonly Path[] paths;
    private int? baseLevel;

    public RobustBattery(Programme programme, Window window, int outcomes, Store store)
    {
        (this.programme, this.window, reservoir) = (programme, window, store.Reservoir);
        flows = window.Each(_ => new (int, int)[outcomes]);
        Envelope[] Above() => window.Each(t => Envelope.Above(programme, 0, reservoir.RoomMw[t]));
        Envelope[] Below() => window.Each(t => Envelope.Below(programme, 0, reservoir.RoomMw[t]));

        // The base outcome ends between the two paths, so each needs a limit on one side only.
        var draining = new Path(Below(), Above(), store.LowestEndMwh, double.PositiveInfinity);
        paths = [draining, new Path(Above(), Below(), double.NegativeInfinity, store.HighestEndMwh)];
    }

    public void Supply(int h, int t, int balanceRow, double weightHours)
    {
        var (roomMw, inCost, outCost) = (reservoir.RoomMw[t], reservoir.InCostPerMwh[t], reservoir.OutCostPerMwh[t]);
        var (drawn, both) = flows[t][h] = (
            programme.Variable(0, roomMw, weightHours * (inCost - outCost)),
            programme.Variable(0, 2 * roomMw, weightHours * outCost, weightHours * reservoir.CostPerMw2h));
        programme.Add(balanceRow, both, 1);
        programme.Add(balanceRow, drawn, -2);
        foreach (var path in paths)
        {
            path.Drawn[t].Hold(h, [(drawn, 1)]);
            path.Injected[t].Hold(h, [(both, 1), (drawn, -1)]);
        }
    }

    public void Link(int t)
    {
        var (filling, draining) = (window.HoursOf(t) * reservoir.InEfficiency, -window.HoursOf(t) / reservoir.OutEfficiency);
        var (drawn, both) = flows[t][0];
        baseLevel = LevelAfter(t, baseLevel, reservoir.EndMwh, reservoir.EndMwh, (drawn, filling - draining), (both, draining));
        foreach (var path in paths)
        {
            path.Level = LevelAfter(
                t, path.Level, path.LowestEndMwh, path.HighestEndMwh, (path.Drawn[t].Edge, filling), (path.Injected[t].Edge, draining));
        }
    }

    /// <summary>A battery runs in one direction only, so each power is the one that moves its level as the model's two flows do.</summary>
    public Margins MarginsIn(Solution solution) => Margins.Of(window.Each(t =>
    {
        var mw = Array.ConvertAll(flows[t], flow => (Drawn: solution[flow.Drawn], Injected: solution[flow.Both] - solution[flow.Drawn]));
        return (
            OneWayMw(mw[0].Drawn, mw[0].Injected),
            mw.Max(flow => flow.Injected - flow.Drawn),
            Math.Max(mw.Min(flow => flow.Injected - flow.Drawn), OneWayMw(mw.Max(flow => flow.Drawn), mw.Min(flow => flow.Injected))));
    }));

    private double OneWayMw(double drawnMw, double injectedMw)
    {
        var releasedMw = (injectedMw / reservoir.OutEfficiency) - (drawnMw * reservoir.InEfficiency);
        return releasedMw > 0 ? releasedMw * reservoir.OutEfficiency : releasedMw / reservoir.InEfficiency;
    }

    // Levels count from the start.
    private int LevelAfter(int t, int? before, double lowestEndMwh, double highestEndMwh, params ReadOnlySpan<(int, double)> gain)
    {
        var (leastMwh, mostMwh) = (Math.Min(reservoir.MinMwh, reservoir.StartMwh), Math.Max(reservoir.MaxMwh, reservoir.StartMwh));
        if (t == window.Intervals - 1)
            (leastMwh, mostMwh) = (Math.Max(leastMwh, lowestEndMwh), Math.Min(mostMwh, highestEndMwh));
        var level = programme.Variable(leastMwh - reservoir.StartMwh, mostMwh - reservoir.StartMwh);
        var row = programme.Equal(0, [.. gain, (level, -1)]);
        if (before is { } earlier)
            programme.Add(row, earlier, 1);
        return level;
    }

    private sealed record Path(Envelope[] Drawn, Envelope[] Injected, double LowestEndMwh, double HighestEndMwh)
    {
        public int? Level { get; set; }
    }
}
