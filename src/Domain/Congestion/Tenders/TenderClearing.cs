using Microgrids.Domain.Clearing;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Records;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Congestion.Tenders;

/// <summary>The operator's half. It buys the cheapest parts of the offers that keep the limits, or that come nearest to it.</summary>
internal sealed class TenderClearing(TenderPricing pricing, OperatorView view, Mechanism market) : IClearing
{
    // So far beyond any position that the mean price of an exchange is the one at the margin.
    private const double LargeExchangeKw = 1e12;

    // Of an offer that is free, no more is bought than is needed.
    private const double LeastPerMwh = 0.01;

    // What is this small against both an offer and the limits' tolerance is a solver's rounding, and must not set the price.
    private const double RoundingOfOffer = 1e-4, RoundingOfTolerance = 0.01;

    private (int Port, FlexibilityOffer Offer)[] book = [];

    public Move Start() => Move.Announce([.. view.Microgrids.Select((_, m) => new CallForOffers(
        market.PricePerMwh(view, m, LargeExchangeKw), market.PricePerMwh(view, m, -LargeExchangeKw), BaselineKw(m)))]);

    public Move Next(Bid[] bids)
    {
        PlacedOffers[] placed = [.. bids.Cast<PlacedOffers>()];
        OffersAt[] ports = [.. placed.SelectMany(bid => bid.Places)];
        book = [.. ports.SelectMany((place, port) => place.Offers.Select(offer => (port, offer)))];
        var headroom = new Headroom(
            view, Array.ConvertAll(ports, port => port.Place), placed.Select(bid => bid.DrawnKw), Headroom.SignificantShare);
        var choice = headroom.Settle(0, Cheapest, mw => [DrawnMw(mw, ports.Length)]);
        var contracts = Contracts(placed, choice.Mw);
        var cost = contracts.SelectMany(one => one.Bought).Sum(one => Math.Abs(one.Kw) * one.PricePerMwh) / 1e3 * view.Window.HoursOf(0);
        return Move.End(Choice.Conclude(view.Window, [choice], cost, [.. contracts]));
    }

    private double? BaselineKw(int microgrid) => view.UsualImportKw.Length > 0 ? view.UsualImportKw[microgrid] : null;

    private double[] DrawnMw(double[] acceptedMw, int ports)
    {
        var drawnMw = new double[ports];
        foreach (var ((port, offer), mw) in book.Zip(acceptedMw))
            drawnMw[port] -= Math.Sign(offer.Kw) * mw;
        return drawnMw;
    }

    // By offer, the MW that are accepted.
    private double[] Cheapest(LinearLimit[] limits)
    {
        double Load(LinearLimit limit, int offer) => -Math.Sign(book[offer].Offer.Kw) * limit.Shares[book[offer].Port];
        double SizeMw(int offer) => Math.Abs(book[offer].Offer.Kw) / 1e3;

        var acceptedMw = new double[book.Length];
        int[] helping = [.. Enumerable.Range(0, book.Length).Where(i => limits.Any(limit => limit.RoomMw < 0 && Load(limit, i) < 0))];
        if (helping.Length == 0)
            return acceptedMw;
        var programme = new Programme();
        var columns = Array.ConvertAll(helping, i => programme.Variable(0, SizeMw(i), book[i].Offer.PricePerMwh + LeastPerMwh));
        var breachPerMwh = new PenaltyPrices(view).LimitPerMwh;
        foreach (var limit in limits)
        {
            var terms = LinearLimit.Terms(columns, helping.Select(i => Load(limit, i)));
            programme.AtMost(limit.RoomMw, [.. terms, (programme.Variable(0, Programme.Infinity, breachPerMwh), -1)]);
        }
        var solution = ConvexSolver.SolveOnce(programme, isOrdered: true);
        var roundingMw = RoundingOfTolerance * limits.Min(limit => limit.ToleranceMw);
        foreach (var (i, column) in helping.Zip(columns))
        {
            if (solution[column] > Math.Min(roundingMw, RoundingOfOffer * SizeMw(i)))
                acceptedMw[i] = Math.Min(solution[column], SizeMw(i));
        }
        return acceptedMw;
    }

    private FlexibilityContract[] Contracts(PlacedOffers[] placed, double[] acceptedMw)
    {
        var accepted = book.Zip(acceptedMw, (one, mw) => (one.Port, Offer: one.Offer with { Kw = 1e3 * Math.Sign(one.Offer.Kw) * mw }))
            .Where(one => one.Offer.Kw != 0).ToList();
        var uniformPerMwh = pricing == TenderPricing.Uniform ? accepted.Max(one => (double?)one.Offer.PricePerMwh) : null;
        var byPort = accepted.ToLookup(one => one.Port, one => one.Offer with { PricePerMwh = uniformPerMwh ?? one.Offer.PricePerMwh });
        var contracts = new FlexibilityContract[placed.Length];
        var firstPort = 0;
        foreach (var (m, bid) in placed.Index())
        {
            var own = Enumerable.Range(firstPort, bid.Places.Length).Select(port => byPort[port]).ToList();
            var scheduleKw = bid.DrawnKw.TotalAt(0);
            double[] kwByPlace = [.. own.Select(offers => offers.Sum(offer => offer.Kw))];
            contracts[m] = new FlexibilityContract(scheduleKw, BaselineKw(m) ?? scheduleKw, [.. own.SelectMany(one => one)], kwByPlace);
            firstPort += bid.Places.Length;
        }
        return contracts;
    }
}
