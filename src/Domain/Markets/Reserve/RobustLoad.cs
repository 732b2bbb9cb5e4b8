using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>
/// Equations (9) and (10): a flexible load that makes up all it defers in the base outcome, and sheds no more than its limit
/// along the path that defers most. Moving both ways at once never pays, so one envelope over the net shift does for the two of (10a).
/// </summary>
internal sealed class RobustLoad(Programme programme, Window window, int outcomes, Store store) : IRobustAsset
{
    private readonly Reservoir reservoir = store.Reservoir;
    private readonly (int Added, int Deferred)[][] shifts = window.Each(_ => new (int, int)[outcomes]);
    private readonly Envelope[]? deepest = double.IsFinite(store.LowestEndMwh)
        ? Array.ConvertAll(store.Reservoir.RoomMw, roomMw => Envelope.Above(programme, -roomMw, roomMw))
        : null;

    public void Supply(int h, int t, int balanceRow, double weightHours)
    {
        int Shift(double[] perMwh) =>
            programme.Variable(0, reservoir.RoomMw[t], weightHours * perMwh[t], weightHours * reservoir.CostPerMw2h);
        var (added, deferred) = shifts[t][h] = (Shift(reservoir.InCostPerMwh), Shift(reservoir.OutCostPerMwh));
        programme.Add(balanceRow, deferred, 1);
        programme.Add(balanceRow, added, -1);
        deepest?[t].Hold(h, [(deferred, 1), (added, -1)]);
    }

    public void Link(int t)
    {
        if (t < window.Intervals - 1)
            return;
        var addedMwh = window.Each(i => (shifts[i][0].Added, window.HoursOf(i)));
        var deferredMwh = window.Each(i => (shifts[i][0].Deferred, -window.HoursOf(i)));
        programme.Equal(reservoir.EndMwh - reservoir.StartMwh, [.. addedMwh, .. deferredMwh]);
        if (deepest is not null)
            programme.AtMost(reservoir.StartMwh - store.LowestEndMwh, window.Each(i => (deepest[i].Edge, window.HoursOf(i))));
    }

    public Margins MarginsIn(Solution solution) => Margins.Of(window.Each(t =>
    {
        var mw = Array.ConvertAll(shifts[t], shift => solution[shift.Deferred] - solution[shift.Added]);
        return (mw[0], mw.Max(), mw.Min());
    }));
}
