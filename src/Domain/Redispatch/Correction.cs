using Microgrids.Domain.Clearing;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Redispatch;

/// <summary>
/// One microgrid in a redispatch: what its plan would have it do, and what it costs to depart from that. Each MWh that is moved costs a
/// multiple of the operator's reluctance, which puts last resorts last.
/// </summary>
internal sealed class Correction(MicrogridView view)
{
    private const double LastResortMoves = 3;

    // A step does not see why the pre-schedule shed or curtailed, and kept its reservoirs for later. So that much costs less than using
    // them, though more than using a generator or the grid.
    private const double ForeseenLastResortMoves = 1.9;

    // The room that a flexible load has for the rest of the day is taken to be at least this share of its present room.
    private const double SureRoomShare = 0.5;
    private readonly Dispatch planned = new(view, view.Plans.LastOrDefault());
    private readonly Window window = view.Window;

    public bool ShedsByBus => planned.Orders[planned.Portfolio.Shedding].Plan.ByBus.Length > 0;

    // In a plan, moving a reservoir and moving it back count as one move, so its true cost decides against a generator's. A step does
    // not see what moving it back will cost, and so turns to generators first.
    private double ReservoirMoves => window.PlansAhead() ? 0.5 : 2;

    private Dispatch? Foreseen => field ??= !window.PlansAhead() && view.Plans.Of(Stage.Pre) is { } pre ? new Dispatch(view, pre) : null;

    public IEnumerable<double> MarginalCostsPerMwh() => planned.Portfolio.Shapes.Select(shape => shape switch
    {
        Unit { Resort: LastResort.None } unit => unit.CostPerMwh + (2 * unit.CostPerMw2h * unit.MostMw.Max()),
        Reservoir reservoir => reservoir.OutCostPerMwh.Max() + (2 * reservoir.CostPerMw2h * reservoir.RoomMw.Max()),
        _ => 0,
    });

    /// <summary>A plan is corrected so that it ends on the same levels. A step may leave them, and later steps make that up.</summary>
    /// <param name="reluctancePerMwh">By interval.</param>
    public WiredMicrogrid Problem(double[] reluctancePerMwh, Latitude latitude)
    {
        var portfolio = (latitude.ReopensCommitment ? view.Capabilities() : planned.Portfolio).With<Reservoir>((reservoir, a) =>
            (reservoir with
            {
                EndMwh = reservoir.LevelsMwh(window, planned.InjectedMw[a])[^1],
                RoomErrorDayAhead = 0,
                SoftEnd = window.PlansAhead() ? null : new EndPrices(0, 0),
                Ordered = reservoir.DefersLoad && !window.PlansAhead() ? WithinTheDay(reservoir, a) : null,
            }).WithinReach(window));
        if (!window.PlansAhead() && portfolio.Charges is { Limits: { } limits } charges)
        {
            var firm = limits.FirmAround(planned.Portfolio.ImportMw(planned.InjectedMw), new PenaltyPrices(view).LimitPerMwh);
            portfolio = portfolio with { Charges = charges with { Limits = firm } };
        }
        return new WiredMicrogrid(view, [new Prospect(portfolio.YieldingToLoad(view))], latitude.ShedsByBus)
        {
            Surcharge = (programme, fleet) => ChargeForMoves(programme, fleet, reluctancePerMwh),
            MoveCostPerMwh = Array.ConvertAll(reluctancePerMwh, perMwh => ReservoirMoves * perMwh),
        };
    }

    /// <summary>By asset and interval, how much more a solution injects than the plan.</summary>
    public double[][] MovedMw(WiredMicrogrid solved) => [.. planned.Portfolio.Shapes.Select((shape, a) => window.Each(t =>
        solved.Planned.InjectedMw[a][t] - planned.InjectedMw[a][t] is var mw && Math.Abs(mw) > shape.NoiseMw() ? mw : 0))];

    /// <param name="rangeOf">By asset, the range that later windows are to keep, if any.</param>
    public Orders OrdersFrom(WiredMicrogrid solved, double[][] movedMw, Func<int, PowerRange?> rangeOf)
    {
        var (plan, status, cause, _, _) = solved.Accept();
        AssetPlan Corrected(AssetPlan own, int a)
        {
            var shape = planned.Portfolio.Shapes[a];
            var isMoved = Array.Exists(movedMw[a], mw => mw != 0) || !own.On.SequenceEqual((shape as Unit)?.Commitment?.On ?? []);
            return own with
            {
                MovedKw = isMoved ? Array.ConvertAll(movedMw[a], mw => 1e3 * mw) : [],
                Ordered = rangeOf(a),
                Uncorrected = isMoved && window.PlansAhead() ? shape.PlanOf(window, planned.InjectedMw[a]) : null,
            };
        }

        AssetPlan[] assets = [.. plan!.Assets.Select(Corrected)];
        var changes = Array.Exists(assets, own => own.MovedKw.Length + own.Kvar.Length + own.ByBus.Length > 0 || own.Ordered is not null);
        var corrected = changes ? MicrogridPlan.Idle(window) with { Assets = assets } : null;
        return new Orders(new Acceptance(corrected, status, status == WindowStatus.Cleared ? null : cause));
    }

    private double ForeseenMw(int lastResort) => Math.Abs(Foreseen?.InjectedMw[lastResort][0] ?? 0);

    // A day's shifts add up to zero, so a step may shift no more than the rest of the day can take back.
    private PowerRange WithinTheDay(Reservoir load, int a)
    {
        var asset = planned.Orders[a].Asset;
        var laterSteps = Enumerable.Range(window.EndStep, view.Day.EndStep - window.EndStep).Sum(step => asset.PresenceAt(view.Day, step));
        var backToZeroMw = load.StartMwh / window.HoursOf(0);
        var roomMw = SureRoomShare * load.RoomMw[0] * laterSteps;
        return new PowerRange([backToZeroMw - roomMw], [backToZeroMw + roomMw]).Around(planned.InjectedMw[a], load.NoiseMw() / 2);
    }

    private void ChargeForMoves(Programme programme, Fleet fleet, double[] reluctancePerMwh)
    {
        var sellPerMwh = view.SellPerMwh;
        foreach (var (a, shape) in fleet.Portfolio.Shapes.Index())
        {
            for (var t = 0; t < window.Intervals; t++)
            {
                if (shape.RangeMwAt(t) is var (leastMw, mostMw) && leastMw == mostMw)
                    continue;
                // Shedding may change its time and place freely. Curtailment costs nothing extra to undo, unless it pays.
                var (up, down) = shape switch
                {
                    Unit { Resort: LastResort.Shedding } => (LastResortMoves, -LastResortMoves),
                    Unit { Resort: LastResort.Curtailment } when view.CurtailsExportsAt(t, sellPerMwh[t]) => (1.0, 0.0),
                    Unit { Resort: LastResort.Curtailment } => (0, LastResortMoves),
                    Reservoir => (ReservoirMoves, ReservoirMoves),
                    _ => (1, 1),
                };
                var fromMw = planned.InjectedMw[a][t];
                if (shape is Unit { Resort: not LastResort.None } resort && Math.Max(up, down) == LastResortMoves && ForeseenMw(a) > 0)
                    fromMw = AllowForeseen(programme, fleet.Powers[a], resort, Math.Abs(fromMw), ForeseenMw(a), reluctancePerMwh[t]);
                var perMove = reluctancePerMwh[t] * window.HoursOf(t);
                ChargeForMove(programme, fleet.Powers[a], shape, t, fromMw, up * perMove, down * perMove);
            }
        }
    }

    // Most plans have an asset idle or at full power. A move's cost is then linear in each variable, and needs no row.
    private static void ChargeForMove(Programme programme, PowerColumns powers, Shape shape, int t, double fromMw, double up, double down)
    {
        var (leastMw, mostMw) = shape.RangeMwAt(t);
        var nearMw = shape.NoiseMw() / 2;
        int Move(double costPerMw) => programme.Variable(0, Programme.Infinity, costPerMw);
        if (up == -down || fromMw < leastMw + nearMw)
        {
            powers.ChargeForInjection(programme, t, up);
        }
        else if (fromMw > mostMw - nearMw)
        {
            powers.ChargeForInjection(programme, t, -down);
        }
        else if (shape is Reservoir && Math.Abs(fromMw) < nearMw)
        {
            programme.Cost[powers.Out[t]] += up;
            programme.Cost[powers.In[t]] += down;
        }
        else
        {
            powers.AddInjection(programme, programme.Equal(fromMw, (Move(up), -1), (Move(down), 1)), t, 1);
        }
    }

    // Returns the injection from which moves count.
    private double AllowForeseen(
        Programme programme, PowerColumns powers, Unit resort, double plannedMw, double foreseenMw, double reluctance)
    {
        var way = resort.Resort == LastResort.Shedding ? 1 : -1;
        var perMwh = way > 0 ? resort.CostPerMwh + (LastResortMoves * reluctance) : -resort.CostPerMwh;
        var rebatePerMwh = Math.Max(0, perMwh - (ForeseenLastResortMoves * reluctance));
        var rebated = programme.Variable(0, foreseenMw, -rebatePerMwh * window.HoursOf(0));
        powers.AddInjection(programme, programme.AtLeast(0, (rebated, -1)), 0, way);
        return way * Math.Max(plannedMw, foreseenMw);
    }
}
