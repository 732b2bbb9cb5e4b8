using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>The operator in the operator-led market: it calls for offers, solves the game, and proposes its play.</summary>
internal sealed class Leader(StackelbergMechanism market, OperatorView view, PriceRules rules) : IClearing
{
    public Move Start() => Move.Announce(new CallForOffers(rules.LowestPerMwh, rules.HighestPerMwh));

    public Move Next(Bid[] bids)
    {
        var offers = Array.ConvertAll(bids, bid => (Offer)bid);
        var game = market.IgnoresNetwork
            ? new Game(
                view with { Grid = view.Grid.AsCopperPlate(), Terms = view.Terms.WithoutLimits() },
                market.Weights with { VoltageWeight = 0 }, rules, offers)
            : new Game(view, market.Weights, rules, offers);
        var play = new Alternation(game).Solve();
        var bound = (double?)null;
        var proven = true;
        var tightest = play.TightestLimit;
        if (market.Method == StackelbergMethod.Exact && game.IsConvex)
            (play, bound, proven) = new ExactSearch(game).Solve(play);
        else if (view.Terms.Horizon.Mode == HorizonMode.DayAhead && game.IsConvex
            && !game.Followers.Any(follower => follower.PaysLessForExport))
            bound = LowerBound.Of(game, play);

        var weight = market.Weights.CostWeight;
        var cost = game.CostOf(play);
        var proposals = Proposals(game, play, offers);
        var (status, cause) = Verdict(play, proposals, tightest);
        if (!proven && status == WindowStatus.Cleared)
            (status, cause) =
                (WindowStatus.NotConverged, $"the exact search reached its limits with a gap of {weight * (cost - bound):0.###}");
        var carriedOut = view.Terms.Horizon.IntervalsCarriedOut(view.Window);
        NetworkStep[] network = market.IgnoresNetwork
            ? []
            : [.. play.Network.Select((step, t) =>
                new NetworkStep(step.Case.Tap, step.Sops, t < carriedOut ? game.Network.PricesAt(step) : null, step.ActiveSet()))];
        return Move.End(new Outcome(
            view.Window, status, cause, weight * cost, bound > cost ? weight * cost : weight * bound, proposals,
            [new Trajectory(play.PricePerMwh)], network, [], rules.Account));
    }

    private static Proposal[] Proposals(Game game, Play play, Offer[] offers)
    {
        var proposals = new Proposal[offers.Length];
        var resort = game.OwnLevers;
        foreach (var (m, offer) in offers.Index())
        {
            var plants = play.InjectedMw[resort..(resort += offer.Plants.Length)];
            var shedMw = play.InjectedMw[resort++];
            proposals[m] = new Proposal(
                play.PricePerMwh,
                Array.ConvertAll(game.OwnMw(m, play.InjectedMw), mw => new Trajectory(mw)),
                plants.Any(mw => mw.Min() < 0)
                    ? Array.ConvertAll(plants, mw => new Trajectory(Array.ConvertAll(mw, one => -one * 1e3))) : [],
                shedMw.Max() > 0 ? Array.ConvertAll(shedMw, one => one * 1e3) : []);
        }

        return proposals;
    }

    private (WindowStatus Status, string? Cause) Verdict(Play play, Proposal[] proposals, string? tightest)
    {
        if (play.Network.MaxBy(step => step.PenaltyPerHour) is { Broken: { } broken } worst)
            return (WindowStatus.LimitsRelaxed, $"no schedule keeps {broken.Describe(worst.Feeder)}; the least violation was taken");
        double Kwh(IEnumerable<double[]> tracks) => tracks.Sum(kw => kw.Select((one, t) => one * view.Window.HoursOf(t)).Sum());
        var limit = tightest ?? "the network's limits";
        if (Kwh(proposals.Select(proposal => proposal.ShedKw)) is > 0 and var shedKwh)
        {
            return (WindowStatus.LimitsRelaxed,
                $"at prices within the band, no schedule that serves all load keeps {limit}; {shedKwh:0.0#} kWh are to be shed");
        }
        if (!play.Network.All(step => step.IsConverged))
            return (WindowStatus.NotConverged, "the SOPs' set-points keep the limits, but did not settle at an optimum");
        if (tightest is not null
            && Kwh(proposals.SelectMany(proposal => proposal.CurtailedKw).Select(track => track.Values)) is > 0 and var curtailedKwh)
            return (WindowStatus.Cleared, $"{curtailedKwh:0.0#} kWh are to be curtailed to keep {limit}");
        return (WindowStatus.Cleared,
            rules.CapIsOutOfReach ? "the cap on the mean price lies below the band; the band's lowest prices were taken" : null);
    }
}
