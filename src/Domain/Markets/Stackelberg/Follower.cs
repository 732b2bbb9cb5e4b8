using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>
/// A microgrid in the operator-led market. It takes the proposed schedule only if its own optimum, equation (20), is no better.
/// </summary>
internal sealed class Follower(MicrogridView view) : IBidder
{
    /// <summary>What a microgrid lets pass, as a share of the value of all that it could shift.</summary>
    public const double Indifference = 1e-4;
    private readonly Reservoir[] offered = view.Reservoirs();
    private double[] lowestPerMwh = [];

    public static IEnumerable<Refusal> Refusals(Scenario scenario)
    {
        const string Instead = "; central and lmp-auction can";
        if (scenario.Grid.Islanded)
            yield return new Refusal(["grid", "islanded"], "this market cannot run an island" + Instead);
        foreach (var spec in scenario.Microgrids)
        {
            Refusal Of(string reason, params string[] key) => new(["microgrids", spec.Id, .. key], $"this market cannot {reason}{Instead}");
            if (spec.Own?.Feeder.Buses.Length > 1)
                yield return Of("see a microgrid's own feeder", "feeder");
            if (spec.Generators.Length > 0)
                yield return Of("schedule generators", "generators");
            if (spec.MaxExchangeKw is not null)
                yield return Of("limit an exchange", "max-exchange-kw");
            foreach (var unit in spec.Storage.Where(unit => unit.CostPerMw2h > 0))
                yield return Of("price a quadratic cost", "storage", unit.Id, "cost-per-mw2h");
            foreach (var load in spec.FlexibleLoads.Where(load => load.CostPerMw2h > 0))
                yield return Of("price a quadratic cost", "flexible-loads", load.Id, "cost-per-mw2h");
        }
    }

    /// <summary>What a reservoir's schedule costs its owner at these prices.</summary>
    public static double CostOf(Reservoir reservoir, Window window, double[] injectedMw, double[] pricePerMwh)
    {
        var cost = reservoir.OwnCost(window, injectedMw);
        for (var t = 0; t < injectedMw.Length; t++)
            cost -= pricePerMwh[t] * injectedMw[t] * window.HoursOf(t);
        return cost;
    }

    /// <summary>The value of all that a reservoir could shift, which gives its regret a scale.</summary>
    public static double StakeOf(Reservoir reservoir, Window window, double[] pricePerMwh)
    {
        var stake = 1.0;
        for (var t = 0; t < pricePerMwh.Length; t++)
            stake += reservoir.RoomMw[t] * window.HoursOf(t) * (Math.Abs(pricePerMwh[t]) + reservoir.OutCostPerMwh[t]);
        return stake;
    }

    public Bid Answer(Announcement announcement)
    {
        lowestPerMwh = ((CallForOffers)announcement).LowestPerMwh;
        var spec = view.Spec;
        var places = spec.Storage.Select(unit => BusPowers.At(unit.Bus, 0, view.Window.Intervals))
            .Concat(spec.FlexibleLoads.Select(view.SpreadOf));
        PlantOffer[] plants = [.. spec.Renewables.Select(plant =>
            new PlantOffer(spec.Own?.AtBus ?? plant.Bus, spec.Own is null ? plant.KvarPerKw : 0, view.AvailableKw(plant)))];
        return new Offer(OnGrid(view.Demand()), plants, offered, [.. places.Select(OnGrid)]);
    }

    public Acceptance Accept(Award award)
    {
        var (proposal, window) = ((Proposal)award, view.Window);
        var reservoirs = Array.ConvertAll(offered, reservoir => reservoir.WithoutBurning(lowestPerMwh));
        var (proposed, best) =
            (Array.ConvertAll(proposal.InjectedMw, track => track.Values), BestResponse(reservoirs, proposal.PricePerMwh));
        double Cost(double[][] schedule) => reservoirs.Zip(schedule, (one, mw) => CostOf(one, window, mw, proposal.PricePerMwh)).Sum();
        var regret = Cost(proposed) - Cost(best);
        var agrees = regret <= Indifference * reservoirs.Sum(one => StakeOf(one, window, proposal.PricePerMwh));
        var plan = view.PlanOf(reservoirs, agrees ? proposed : best) with
        {
            OutputCapKw = [.. proposal.CurtailedKw.Zip(view.Spec.Renewables, (curtailed, plant) =>
                new Trajectory([.. view.AvailableKw(plant).Select((kw, t) => curtailed[t] > 0 ? kw - curtailed[t] : double.PositiveInfinity)]))],
            ShedKw = proposal.ShedKw,
        };
        return agrees ? new Acceptance(plan)
            : new Acceptance(plan, WindowStatus.NotConverged, $"follows its own schedule, which saves it {regret:0.###}");
    }

    private double[][] BestResponse(Reservoir[] reservoirs, double[] pricePerMwh)
    {
        if (reservoirs.Length == 0)
            return [];
        var programme = new Programme();
        var columns = Array.ConvertAll(reservoirs, reservoir => reservoir.AddTo(programme, view.Window));
        foreach (var (t, price) in pricePerMwh.Index())
            Array.ForEach(columns, one => one.ChargeForInjection(programme, t, -price * view.Window.HoursOf(t)));

        // A real-time window is so small that handing it to GLOP would take five times as long as solving it here.
        var solution = view.Window.Stage == Stage.Pre ? OrTools.Simplex(programme) : new InteriorPoint(programme).Solve();
        return Array.ConvertAll(columns, one => one.InjectedMw(solution));
    }

    // A microgrid of one bus passes only active power to the bus that it hangs from.
    private BusPowers OnGrid(BusPowers spread) => view.Spec.Own is not { } own
        ? spread
        : new(Array.ConvertAll(spread.Patterns, pattern => new Pattern([own.AtBus], [pattern.Active.Sum()], [0], pattern.Scale)));
}
