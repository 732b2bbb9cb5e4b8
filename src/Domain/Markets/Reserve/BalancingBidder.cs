using Microgrids.Domain.Assets;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>
/// A microgrid on a step's actual values. Its assets share what it is called for in proportion to their margins.
/// Where all its reserve cannot keep its exchange within the limit, it sheds load or curtails.
/// </summary>
internal sealed class BalancingBidder : IBidder
{
    private const double NegligibleKw = 0.01;
    private readonly MicrogridView view;
    private readonly Reservoir[] reservoirs;
    private readonly double[] baseKw, topKw, bottomKw;
    private readonly double availableKw, curtailedKw, shedKw;
    private readonly ReserveOffer offer;

    public BalancingBidder(MicrogridView view)
    {
        (this.view, reservoirs) = (view, view.Reservoirs());
        var standing = StandingPlan<ReservePlan>.Among(view.Plans, plan => plan.Detail, view.Window.FirstStep);
        var (schedule, t) = (standing?.Plan.Schedule, standing?.Interval ?? 0);
        double[] PowersAt(double share) => Deliverable(schedule is null
            ? view.Plans
            : [PlanOf([.. schedule.Generators.Concat(schedule.Stores).Select(margins => margins.KwAt(t, share))])]);
        (baseKw, topKw, bottomKw) = (PowersAt(0), PowersAt(1), PowersAt(-1));

        var netDemandKw = RobustModel.NetDemandKwOf(view)[0];
        availableKw = view.Spec.Renewables.Sum(plant => view.AvailableKw(plant)[0]);
        var plannedCurtailedKw = schedule?.CurtailedKw[0][t] ?? 0;
        var (upKw, downKw) = (Math.Max(0, topKw.Sum() - baseKw.Sum()), Math.Max(0, baseKw.Sum() - bottomKw.Sum()));
        var limitKw = view.Spec.MaxExchangeKw ?? double.PositiveInfinity;

        // Planned curtailment is given up before load is shed.
        var uncurtailedKw = netDemandKw - baseKw.Sum();
        var withinLimitKw = Math.Clamp(plannedCurtailedKw, -limitKw - uncurtailedKw - downKw, limitKw - uncurtailedKw + upKw);
        curtailedKw = Math.Clamp(withinLimitKw, 0, availableKw);
        var servedKw = netDemandKw + availableKw - topKw[^view.Spec.FlexibleLoads.Length..].Sum();
        shedKw = Math.Max(0, Math.Min(uncurtailedKw - upKw - limitKw, servedKw));
        var importKw = uncurtailedKw + curtailedKw - shedKw;
        var errorKw = standing is null ? 0 : netDemandKw - standing.Plan.NetDemandKw[standing.StepInWindow];
        var deviationKw = errorKw + curtailedKw - plannedCurtailedKw - shedKw + (schedule?.ShortfallKw[0][t] ?? 0);
        offer = new ReserveOffer(
            importKw, deviationKw, Math.Clamp(importKw - limitKw, -downKw, upKw), Math.Clamp(importKw + limitKw, -downKw, upKw));
    }

    public Bid Answer(Announcement announcement) => offer;

    public Acceptance Accept(Award award)
    {
        var usedKw = ((ReserveOrder)award).UsedKw;
        var edgeKw = usedKw > 0 ? topKw : bottomKw;
        var share = usedKw == 0 ? 0 : Math.Clamp(usedKw / (edgeKw.Sum() - baseKw.Sum()), 0, 1);
        var plan = PlanOf([.. baseKw.Zip(edgeKw, (kw, edge) => kw + (share * (edge - kw)))]);
        if (curtailedKw > NegligibleKw)
        {
            var kept = 1 - (curtailedKw / availableKw);
            plan = plan with { OutputCapKw = [.. view.Spec.Renewables.Select(plant => new Trajectory([kept * view.AvailableKw(plant)[0]]))] };
        }

        var beyondKw = Math.Abs(offer.ImportKw - usedKw) - view.Spec.MaxExchangeKw;
        var cause = beyondKw > NegligibleKw ? $"exceeds max-exchange-kw by {beyondKw:F1} kW after all its reserve and last resorts"
            : shedKw > NegligibleKw ? $"sheds {shedKw:F1} kW to keep max-exchange-kw"
            : null;
        var status = cause is null ? WindowStatus.Cleared : WindowStatus.LimitsRelaxed;
        return new Acceptance(plan with { ShedKw = shedKw > NegligibleKw ? [shedKw] : [] }, status, cause);
    }

    /// <param name="kw">For its generators, its storage and its flexible loads.</param>
    private MicrogridPlan PlanOf(double[] kw)
    {
        var generators = view.Spec.Generators.Length;
        return view.PlanOf(reservoirs, [.. kw[generators..].Select(one => new[] { one / 1e3 })]) with
        {
            GeneratorKw = [.. kw[..generators].Select(one => new Trajectory([one]))],
        };
    }

    private double[] Deliverable(MicrogridPlan[] plans)
    {
        var dispatch = new Dispatch(view with { Plans = plans }, 0);
        return [.. dispatch.GeneratorKw, .. dispatch.StorageKw, .. dispatch.ShiftKw];
    }
}
