using Microgrids.Domain.Clearing;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>A microgrid in a window that schedules energy and reserve.</summary>
internal sealed class ScheduleBidder(MicrogridView view, double feePerMwh) : IBidder
{
    private const double ShortfallToleranceKw = 0.01;
    private readonly ConvexSolver solver = new();
    private readonly List<(PoolPrices Prices, Solved Solved)> bids = [];
    private readonly Programme ofLaterRounds = new();
    private RobustProblem? laterProblem;
    private RobustSchedule? schedule;
    private RobustModel? model;

    private (PoolPrices Prices, Solved Solved)? LastBid => bids.Count > 0 ? bids[^1] : null;

    public Bid Answer(Announcement announcement)
    {
        switch (announcement)
        {
            case ModelRequest request:
                ModelOf(request.Outcomes);
                return Disclosure.Of(view);
            case TradeAlone alone:
                var own = SolveOnce(alone.Outcomes, TradePrices.OfGrid(view, alone.Outcomes), hasSpread: true);
                return StatementOf(alone.Outcomes, own, own.Solution.Bound);
            case PoolPrices prices:
                // Damping counts from the last bid, so a round that is sent again must not be answered anew.
                if (LastBid?.Prices.Round != prices.Round)
                    bids.Add((prices, SolveAt(prices, prices.DampingPerMw2h)));
                return new Quantities(bids[^1].Solved.ImportKw);
            case BiddingClosed closed when bids.Count > 0:
                bids.RemoveAll(later => later.Prices.Round > closed.Round);
                var (standing, bid) = bids[^1];

                // A damped bid's cost is not the least at its prices.
                var undamped = standing.DampingPerMw2h.Length == 0 ? bid : SolveAt(standing, []);
                return StatementOf(standing.Outcomes, bid, undamped.Solution.Bound);
            default:
                throw new InvalidOperationException($"A reserve market does not announce this now: {announcement.Describe()}.");
        }
    }

    public Acceptance Accept(Award award)
    {
        var agreed = ((ScheduleAward)award).Schedule ?? schedule ?? throw new InvalidOperationException("No bid was made.");
        var byStep = view with { Window = view.Window with { StepsPerInterval = 1 }, Outlook = view.Outlook.ByStep() };
        var plan = agreed.PlanIn(model!.Base) with
        {
            Detail = new ReservePlan(agreed, Array.ConvertAll(byStep.Window.Each(byStep.Capabilities().NetDemandMwAt), mw => 1e3 * mw)),
        };
        return ShortfallOf(agreed) is { } cause ? new Acceptance(plan, WindowStatus.LimitsRelaxed, cause) : new Acceptance(plan);
    }

    public MeterPrices? ExpectedPrices() => LastBid is var (prices, _) ? TradePrices.OfPool(prices.PricePerMwh, feePerMwh).In(0) : null;

    private RobustModel ModelOf(OutcomeSet outcomes) => model ??= new RobustModel(view, outcomes, feePerMwh);

    // Most windows end after their first round, whose prices are the grid's and so the same in many outcomes.
    private Solved SolveAt(PoolPrices prices, Trajectory[] dampingPerMw2h)
    {
        var tariff = TradePrices.OfPool(prices.PricePerMwh, feePerMwh);
        if (LastBid is not { } last)
            return SolveOnce(prices.Outcomes, tariff, hasSpread: feePerMwh > 0);
        var problem = laterProblem ??= new(ofLaterRounds, view, prices.Outcomes, ModelOf(prices.Outcomes), hasSpread: feePerMwh > 0);
        problem.Face(tariff);
        if (dampingPerMw2h.Length > 0)
            problem.Damp(dampingPerMw2h, last.Solved.ImportKw);
        return new Solved(problem, solver.Solve(ofLaterRounds));
    }

    private Solved SolveOnce(OutcomeSet outcomes, TradePrices tariff, bool hasSpread)
    {
        var programme = Programme.Scratch();
        var problem = new RobustProblem(programme, view, outcomes, ModelOf(outcomes), hasSpread, only: tariff);
        problem.Face(tariff);
        return new Solved(problem, ConvexSolver.SolveOnce(programme));
    }

    private Statement StatementOf(OutcomeSet outcomes, Solved final, double leastCost)
    {
        schedule = final.Problem.ScheduleIn(final.Solution);
        return new(schedule.ImportKw, outcomes.Expected(view.Window, (h, t) => schedule.OwnCostPerHour[h][t]), leastCost);
    }

    private string? ShortfallOf(RobustSchedule agreed)
    {
        var misses = agreed.ShortfallKw.SelectMany((track, h) => track.Values.Select((kw, t) => (Outcome: h, Interval: t, Kw: kw)))
            .Where(miss => Math.Abs(miss.Kw) > ShortfallToleranceKw).ToArray();
        if (misses.Length == 0 || !model!.Base.HasExchangeLimit)
            return null;
        var (outcome, interval, worstKw) = misses.MaxBy(miss => Math.Round(Math.Abs(miss.Kw), 1));
        var clock = TimeSpan.FromMinutes(Math.Round(60 * view.Day.ClockHourOf(view.Window.FirstStepOf(interval))));
        return $"cannot cover outcome {outcome} at {clock:hh\\:mm}: {Math.Abs(worstKw):F1} kW {(worstKw > 0 ? "short" : "in surplus")} " +
            $"with max-exchange-kw = {model.Base.MaxExchangeKwAt(interval)} (the worst of {misses.Length} over all outcomes and steps)";
    }

    private sealed record Solved(RobustProblem Problem, Solution Solution)
    {
        public Trajectory[] ImportKw { get; } = Problem.ImportKwIn(Solution);
    }
}
