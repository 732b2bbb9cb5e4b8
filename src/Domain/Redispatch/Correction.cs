using Microgrids.Domain.Markets;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Redispatch;

/// <summary>One microgrid in a redispatch: what its plan would have it do, and what it costs to depart from that.</summary>
internal sealed class Correction(MicrogridView view)
{
    private readonly Dispatch planned = new(view, view.Plans.LastOrDefault());
    private readonly Window window = view.Window;

    // What a step takes from a reservoir must be moved back later, which counts as a second move.
    private int ReservoirMoves => window.PlansAhead() ? 1 : 2;

    public IEnumerable<double> MarginalCostsPerMwh() => planned.Portfolio.Shapes.Select(shape => shape switch
    {
        Unit { Resort: LastResort.None } unit => unit.CostPerMwh + (2 * unit.CostPerMw2h * unit.MostMw.Max()),
        Reservoir reservoir => reservoir.OutCostPerMwh.Max() + (2 * reservoir.CostPerMw2h * reservoir.RoomMw.Max()),
        _ => 0,
    });

    /// <summary>A plan is corrected so that it ends on the same levels. A step may leave them, and later steps make that up.</summary>
    public WiredMicrogrid Problem(double reluctancePerMwh, bool reopensCommitment)
    {
        var portfolio = (reopensCommitment ? view.Capabilities() : planned.Portfolio).With<Reservoir>((reservoir, a) =>
            (reservoir with
            {
                EndMwh = reservoir.LevelsMwh(window, planned.InjectedMw[a])[^1],
                RoomErrorDayAhead = 0,
                SoftEnd = window.PlansAhead() ? null : new EndPrices(0, 0),
            }).WithinReach(window));
        return new WiredMicrogrid(view, [new Prospect(portfolio)])
        {
            Surcharge = (programme, fleet) => ChargeForMoves(programme, fleet, reluctancePerMwh),
            MoveCostPerMwh = ReservoirMoves * reluctancePerMwh,
        };
    }

    public Orders OrdersFrom(WiredMicrogrid solved)
    {
        var (plan, status, cause) = solved.Accept();
        var movedKw = planned.Portfolio.Shapes.Select((shape, a) => window.Each(t =>
            solved.Planned.InjectedMw[a][t] - planned.InjectedMw[a][t] is var mw && Math.Abs(mw) > shape.NoiseMw() ? 1e3 * mw : 0));
        AssetPlan[] assets =
            [.. plan!.Assets.Zip(movedKw, (own, kw) => own with { MovedKw = Array.Exists(kw, one => one != 0) ? kw : [] })];
        var changes = assets.Where((own, a) => own.MovedKw.Length + own.Kvar.Length > 0
            || !own.On.SequenceEqual((planned.Portfolio.Shapes[a] as Unit)?.Commitment?.On ?? [])).Any();
        var corrected = changes ? MicrogridPlan.Idle(window) with { Assets = assets } : null;
        return new Orders(new Acceptance(corrected, status, status == WindowStatus.Cleared ? null : cause));
    }

    private void ChargeForMoves(Programme programme, Fleet fleet, double reluctancePerMwh)
    {
        var sellPerMwh = view.SellPerMwh;
        foreach (var (a, shape) in fleet.Portfolio.Shapes.Index())
        {
            for (var t = 0; t < window.Intervals; t++)
            {
                // Last resorts come last, and cost nothing extra to undo.
                var (up, down) = shape switch
                {
                    Unit { Resort: LastResort.Shedding } => (3, 0),
                    Unit { Resort: LastResort.Curtailment } => (0, view.Terms.CurtailsExports(sellPerMwh[t]) ? 0 : 3),
                    Reservoir => (ReservoirMoves, ReservoirMoves),
                    _ => (1, 1),
                };
                if (up + down == 0 || shape.RangeMwAt(t) is var (leastMw, mostMw) && leastMw == mostMw)
                    continue;
                int Move(int times) => programme.Variable(0, Programme.Infinity, times * reluctancePerMwh * window.HoursOf(t));
                fleet.Powers[a].AddInjection(programme, programme.Equal(planned.InjectedMw[a][t], (Move(up), -1), (Move(down), 1)), t, 1);
            }
        }
    }
}

