using System.Runtime.InteropServices;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>A microgrid's side of the rounds, equations (5), (7) and (9): its own least cost under the terms of an allocation.</summary>
internal sealed class Negotiator(MicrogridView view, LeastCostMechanism rules) : IBidder
{
    // A last resort enters its programme once the price is this near to its cost.
    private const double ReleaseShare = 0.01;
    private readonly Window window = view.Window;
    private readonly Upstream? ownTariff = rules.Method == LeastCostMethod.NoTrade ? new Upstream(view) : null;
    private WiredMicrogrid model = null!;
    private Ports ports = null!;
    private ConvexSolver solver = new();
    private OwnProgramme? own;
    private Offer? last;
    private BidScale[] scales = [];
    private bool isSettled, shedsByBus, isScarce;

    // By port and interval, as last solved.
    private double[,] drawnMw = null!;
    private Flexibility[,] flexibility = null!;

    private bool BidsPrices => rules.Method is LeastCostMethod.LmpAuction or LeastCostMethod.NoTrade;

    private Portfolio Committed => field ??= SelfCommitment.Of(view, view.Portfolio());

    public Bid Answer(Announcement announcement)
    {
        if (announcement is not Opening opening)
            return last = StillStands((Allocation)announcement) ?? Respond((Allocation)announcement);

        // A window that opens again starts afresh, so that its bids are the same.
        isScarce = opening.IsScarce;
        Wire(opening.ShedsByBus);
        last = null;
        var leastSizeMw = Quoted.Roughly(window.Each(t => Committed.Shapes.Sum(shape => shape.ReachFromIdleMwAt(t))).Max() / 10);
        var first = Respond(FirstAllocation(opening, leastSizeMw)) with { LeastSizeMw = leastSizeMw };
        scales = BidScale.Of(view, rules.Convergence, first.SizeMw());
        return first with { Ports = view.Spec.Own is null ? ports.Places : [] };
    }

    public Acceptance Accept(Award award)
    {
        if (((Allotment)award).Imposed is { } imposed)
            Solve(imposed);
        var acceptance = model.Accept();
        if (!isSettled)
            return acceptance with { Status = WindowStatus.NotConverged, Cause = Sequence.Unsettled };
        return ownTariff is not null && model.ExchangeMw.Where((mw, t) => view.IsIslandedAt(t) && Math.Abs(mw) > 1e-4).Any()
            ? acceptance with { Status = WindowStatus.LimitsRelaxed, Cause = "no schedule balances it by itself" }
            : acceptance;
    }

    /// <summary>Those of its last bid, on its loads.</summary>
    public MeterPrices? ExpectedPrices() =>
        ownTariff is null && last?.PricePerMwh is [var ofLoads, ..] ? new MeterPrices(ofLoads.Values, ofLoads.Values) : null;

    private void Wire(bool byBus)
    {
        var prospects = rules.ProspectsIn(view, isScarce, scale => view.Portfolio(scale).CommittedLike(Committed));
        shedsByBus = byBus;
        model = new WiredMicrogrid(view, prospects, byBus, pricesExchange: ownTariff is not null);
        if (!model.HasExchange && !byBus)
            model.Planned.HoldBackLastResorts();
        ports = new Ports(model, window, isArea: view.Spec.Own is null);
        drawnMw = new double[ports.Places.Length, window.Intervals];
        flexibility = new Flexibility[ports.Places.Length, window.Intervals];
        own = null;
        solver = new();
    }

    // At a price alone, storage would jump to an end of its range. A bid that states its own price can stay near the standing plan.
    private Allocation FirstAllocation(Opening opening, double leastSizeMw)
    {
        var standingMw = model.StandingMw().Select(ports.Gather).ToArray();
        var sizeMw = Math.Max(1e-6 + leastSizeMw, ports.Places.Select((_, port) => standingMw.Max(mw => Math.Abs(mw[port]))).Sum());
        scales = BidScale.Of(view, rules.Convergence, sizeMw);
        var stiffness = BidsPrices && view.Plans.Length > 0 ? scales[0].TypicalSlope : 0;
        return new Allocation(
            ByPort((port, t) => standingMw[t][port]),
            ByPort((port, t) => opening.PricePerMwh[t] * ports.Places[port].TotalAt(t)),
            ByPort((_, _) => stiffness));
    }

    // While other parts of the network still haggle, an allocation often just confirms the last bid.
    private Offer? StillStands(Allocation allocation)
    {
        for (var port = 0; port < last?.PricePerMwh.Length; port++)
        {
            for (var t = 0; t < scales.Length; t++)
            {
                var perMwh = last.PricePerMwh[port][t];
                if (Math.Abs(last.Mw[port][t] - allocation.Mw[port][t]) > scales[t].ToleranceMw / 4
                    || Math.Abs(perMwh - allocation.PricePerMwh[port][t]) > scales[t].TolerancePerMwhAt(perMwh) / 4)
                    return null;
            }
        }

        return BidsPrices ? last : null;
    }

    private Trajectory[] ByPort(Func<int, int, double> value, Trajectory[]? before = null) =>
        window.ByPort(ports.Places.Length, value, before);

    private Offer Respond(Allocation allocation)
    {
        Solve(allocation);

        // Behind one port, it can part its shedding among its buses without telling the operator.
        if (!shedsByBus && model.Sheds && model.HasLoadsApart(grid: null))
        {
            Wire(byBus: true);
            Solve(allocation);
        }

        ports.Gather(model, flexibility);
        double Mw(int port, int t, double changeMw) => scales[t].QuotedMw(drawnMw[port, t] + changeMw);
        double PerMwh(int port, int t) => scales[t].QuotedPerMwh(allocation.MarginalPerMwh(port, t, drawnMw[port, t]));
        double Slope(int port, int t) => flexibility[port, t].IsTied ? 0 : Quoted.Roughly(1 / flexibility[port, t].MwPerPrice);
        var bidsRange = rules.Method != LeastCostMethod.Admm;
        return new Offer(
            ByPort((port, t) => Mw(port, t, 0), last?.Mw),
            BidsPrices ? ByPort(PerMwh, last?.PricePerMwh) : [],
            BidsPrices ? ByPort(Slope, last?.SlopePerMw2h) : [],
            bidsRange ? ByPort((port, t) => Mw(port, t, -flexibility[port, t].LessMw), last?.LeastMw) : [],
            bidsRange ? ByPort((port, t) => Mw(port, t, flexibility[port, t].MoreMw), last?.MostMw) : [],
            Quoted.Closely(model.Cost + (ownTariff?.Bill(model.ExchangeMw) ?? 0)),
            []);
    }

    private void Solve(Allocation allocation) => isSettled = Sequence.Settle(damping =>
    {
        if (own is null)
            ReleaseLastResorts((port, t) => allocation.PricePerMwh[port][t]);
        if (own is null || model.HasChanged)
            own = Build(damping);
        var solution = solver.Solve(own.Under(allocation, window));
        for (var t = 0; t < window.Intervals; t++)
        {
            for (var port = 0; port < ports.Places.Length; port++)
                drawnMw[port, t] = own.Drawn[t][port].MwIn(solution);
        }
        double PerMwhAt(int port, int t) => allocation.MarginalPerMwh(port, t, drawnMw[port, t]);
        return model.MoveTo(solution, (power, t) => PerMwhAt(ports.OfPower[power], t)) & !ReleaseLastResorts(PerMwhAt);
    });

    // Without them, a home's programme has a third of the variables, and hardly any rows.
    private bool ReleaseLastResorts(Func<int, int, double> perMwhAt) => model.Planned.Release((power, t, way, costPerMwh) =>
        costPerMwh + (way * perMwhAt(ports.OfPower[power], t)) < ReleaseShare * Math.Abs(costPerMwh));

    private OwnProgramme Build(double damping)
    {
        var programme = solver.Next(Committed.VariablesEstimate());
        PortPower[][] drawn = [.. model.AddTo(programme, damping).Select((powers, t) => ports.Gather(programme, powers, t))];
        for (var t = 0; t < window.Intervals; t++)
            ownTariff?.Supply(programme, programme.Equal(0, (model.ExchangeColumns[t], -1)), t);
        return new OwnProgramme(programme, drawn);
    }

    /// <summary>Its problem without an allocation. Round after round mostly solves the same one, with other costs at the ports.</summary>
    private sealed class OwnProgramme(Programme programme, PortPower[][] drawn)
    {
        private readonly double[] costs = [.. programme.Cost], squareCosts = [.. programme.SquareCost];

        /// <summary>By interval and port.</summary>
        public PortPower[][] Drawn => drawn;

        public Programme Under(Allocation allocation, Window window)
        {
            costs.CopyTo(CollectionsMarshal.AsSpan(programme.Cost));
            squareCosts.CopyTo(CollectionsMarshal.AsSpan(programme.SquareCost));
            for (var t = 0; t < drawn.Length; t++)
            {
                var hours = window.HoursOf(t);
                for (var port = 0; port < drawn[t].Length; port++)
                {
                    drawn[t][port].Charge(programme, allocation.PricePerMwh[port][t] * hours);
                    drawn[t][port].Pull(programme, allocation.Mw[port][t], allocation.StiffnessPerMw2h[port][t] / 2 * hours);
                }
            }

            return programme;
        }
    }
}
