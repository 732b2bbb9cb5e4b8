using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Records;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>
/// The operator's side of the rounds, algorithm 1 with equation (10). Each bid is optimal for its microgrid at the bid's own powers
/// and prices, and each clearing is optimal for the network at its own; so where the two agree, both are the least-cost schedule.
/// </summary>
internal sealed class Negotiation(OperatorView view, LeastCostMechanism rules) : IClearing
{
    // An interval is not cleared again while its bids lie within this share of the tolerances.
    private const double AtRest = 0.5;

    // Load is shed for a limit, and not for an island's balance, where limits make this much of the price.
    private const double LimitShare = 0.1;

    // An earlier window's price is only a start, and need not be better than the default tolerance.
    private const int OpeningBits = 13;
    private readonly Window window = view.Window;
    private readonly List<Progress> progress = [];
    private readonly bool trades = rules.Method != LeastCostMethod.NoTrade;
    private readonly Allocation?[] allocations = new Allocation?[view.Microgrids.Length];
    private readonly double[][] openingPerMwh = OpeningPrices(view, rules.Method != LeastCostMethod.NoTrade);
    private NetworkModel? network;
    private BusPowers[][] shapes = [];
    private IntervalBook[] books = [];
    private int[] firstPortOf = [];
    private int? reopenedAfter;
    private (Offer[] Offers, OperatingPoint[] Points, int Round)? best;
    private bool isLastRound;

    public Move Start() => Move.Announce([.. openingPerMwh.Select(perMwh =>
        new Opening(perMwh, ShedsByBus: reopenedAfter is not null, IsScarce: Scarcity.LiesAhead(view)))]);

    public void EndRounds() => isLastRound = true;

    public Move Next(Bid[] bids)
    {
        var offers = Array.ConvertAll(bids, bid => (Offer)bid);
        if (network is null)
            OpenPositions(offers);
        Hear(offers);
        network ??= OpenNetwork();
        var cleared = ClearOnBids(network);

        // Where costs are flat the powers take long to meet, and at a kink the prices do. The bids may then do as they are.
        if (cleared.AgreesByHalf && rules.Method != LeastCostMethod.Subgradient
            && Clear(network, t => !cleared.Gaps[t].IsWithin(1), (position, programme, hours) => position.AddAtLastBid(programme, hours))
                is { Agrees: true } asBid)
            cleared = asBid;

        SideBySide.For(books.Length, firstPortOf[^1], t => books[t].Allocate(cleared.Points[t]));
        progress.Add(cleared.Progress with { Objective = cleared.Progress.Objective + offers.Sum(offer => offer.Cost) });
        if (best is not { } before || progress[^1].ImbalanceKw <= progress[before.Round].ImbalanceKw)
            best = (offers, cleared.Points, progress.Count - 1);
        if (cleared.Agrees && !isLastRound && reopenedAfter is null && MayShedLess(cleared.Points))
            return Reopen();
        if (cleared.Agrees)
            return Move.End(WithPriceRange(Conclude(network, progress[^1].Objective, [new Allotment(null)]), network));
        return !isLastRound && progress.Count - (reopenedAfter ?? 0) < rules.Convergence.MaxRounds
            ? Move.Announce(SideBySide.Each<Announcement>(offers.Length, m => AllocationOf(m, position => position.Stiffness)))
            : Move.End(GiveUp(network));
    }

    // An area sheds its loads pro rata, and a short window leaves the tap alone. Both save rounds, until load is shed for a limit.
    private bool MayShedLess(OperatingPoint[] points)
    {
        var shedPerMwh = view.Terms.LastResorts.ShedPerMwh;
        bool Sheds(int port) => Array.Exists(points, point =>
            point.PriceAt(port) > Scarcity.SheddingShare * shedPerMwh && point.LimitSlopes[port] > LimitShare * shedPerMwh);
        return view.Microgrids.Where((one, m) => (one.Buses.Length > 1 || view.CanSpendTapMoves()) && Sheds(firstPortOf[m])).Any();
    }

    private Move Reopen()
    {
        reopenedAfter = progress.Count;
        network = null;
        best = null;
        Array.Clear(allocations);
        return Start();
    }

    private Clearing ClearOnBids(NetworkModel model)
    {
        static PortPower Add(Position position, Programme programme, double hours) => position.AddTo(programme, hours);
        var cleared = Clear(model, t => !model.IsSettledAt(t) || !books[t].With(model.Feeder[t]).IsWithin(AtRest), Add);
        var isWild = window.Each(t => books[t].GivesUpSlopesAt(cleared.Points[t]));
        return isWild.Contains(true) ? Clear(model, t => isWild[t], Add) : cleared;
    }

    private static double[][] OpeningPrices(OperatorView view, bool trades)
    {
        var window = view.Window;
        var earlier = Array.FindAll(view.Outcomes, one => one.PricePerMwh.Length > 0 && (!window.PlansAhead() || one.Window.PlansAhead()));
        var newest = window.Each(t => Array.FindLast(earlier, one => one.Window.Covers(window.FirstStepOf(t))));
        var buyPerMwh = view.BuyPerMwh;
        double PerMwh(int microgrid, int t) => !trades ? 0 : newest[t] is not { } one ? buyPerMwh[t]
            : Quoted.ToBits(one.PricePerMwh.For(microgrid)[one.Window.IntervalOf(window.FirstStepOf(t))], OpeningBits);
        return [.. view.Microgrids.Select((_, m) => window.Each(t => PerMwh(m, t)))];
    }

    private void OpenPositions(Offer[] offers)
    {
        shapes = [.. view.Microgrids.Zip(offers, (connection, offer) =>
            connection.IsArea ? offer.Ports : [BusPowers.At(connection.Buses[0], 0, window.Intervals)])];
        firstPortOf = new int[offers.Length + 1];
        for (var m = 0; m < offers.Length; m++)
            firstPortOf[m + 1] = firstPortOf[m] + shapes[m].Length;
        var scales = Array.ConvertAll(offers, offer => BidScale.Of(view, rules.Convergence, offer.SizeMw()));

        // Made interval by interval, a book's positions lie together in memory.
        books = SideBySide.Each(window.Intervals, firstPortOf[^1], t =>
        {
            var positions = new Position[firstPortOf[^1]];
            for (var m = 0; m < offers.Length; m++)
            {
                for (var port = 0; port < shapes[m].Length; port++)
                    positions[firstPortOf[m] + port] = NewPosition(scales[m][t], openingPerMwh[m][t] * shapes[m][port].TotalAt(t));
            }
            return new IntervalBook(positions, window.HoursOf(t));
        });
    }

    // The taps are chosen once, for the first bids: no limit has bent those yet, and a later change would unsettle the rounds.
    private NetworkModel OpenNetwork()
    {
        var wiring = Wiring.Of(view, [.. shapes.SelectMany(own => own)], []);
        var model = new NetworkModel(view, wiring, Array.ConvertAll(books, book => book.BidMw()), trades);
        model.ChooseTaps(beforeShedding: reopenedAfter is not null);
        return model;
    }

    private Position NewPosition(BidScale scale, double perMwh) => rules.Method switch
    {
        LeastCostMethod.Admm => new AdmmPosition(scale) { PerMwh = perMwh },
        LeastCostMethod.Subgradient => new SubgradientPosition(scale, rules.StepPerMw2h) { PerMwh = perMwh },
        _ => new AuctionPosition(scale) { PerMwh = perMwh },
    };

    private void Hear(Offer[] offers) => SideBySide.For(books.Length, firstPortOf[^1], t =>
    {
        for (var m = 0; m < offers.Length; m++)
        {
            var offer = offers[m];
            for (var port = 0; port < offer.Mw.Length; port++)
            {
                double Or(Trajectory[] tracks, double otherwise) => tracks.Length > 0 ? tracks[port][t] : otherwise;
                var position = books[t][firstPortOf[m] + port];
                var mw = offer.Mw[port][t];
                var implied = position.PerMwh + (position.Stiffness * (mw - position.Mw));
                var leastMw = Or(offer.LeastMw, -Programme.Infinity);
                var mostMw = Or(offer.MostMw, Programme.Infinity);
                position.Hear(new Quote(mw, Or(offer.PricePerMwh, implied), Or(offer.SlopePerMw2h, 0), leastMw, mostMw));
            }
        }
    });

    private Clearing Clear(NetworkModel model, Func<int, bool> isOpen, Func<Position, Programme, double, PortPower> add)
    {
        model.SolveApart([.. Enumerable.Range(0, books.Length).Where(isOpen)], (programme, t) => books[t].AddTo(programme, add));
        var points = model.Feeder.Points;
        var gaps = SideBySide.Each(books.Length, firstPortOf[^1], t => books[t].With(points[t]));
        return new Clearing(points, gaps, new Progress(
            model.Cost, gaps.Max(gap => gap.ApartMw) * 1e3, gaps.Max(gap => gap.PriceGap) * rules.Convergence.TolerancePerMwh,
            gaps.Max(gap => gap.MovedMw) * 1e3));
    }

    private Allocation AllocationOf(int microgrid, Func<Position, double> stiffness)
    {
        Trajectory[] Each(Func<Position, double> value, Trajectory[]? before) =>
            window.ByPort(shapes[microgrid].Length, (port, t) => value(books[t][firstPortOf[microgrid] + port]), before);
        var last = allocations[microgrid];
        return allocations[microgrid] = new Allocation(
            Each(position => position.Mw, last?.Mw),
            Each(position => position.PerMwh, last?.PricePerMwh),
            Each(stiffness, last?.StiffnessPerMw2h));
    }

    // Only the auction's bids say how they would answer another price.
    private Outcome WithPriceRange(Outcome outcome, NetworkModel model)
    {
        Margin[] MarginsAt(int t) => [.. Enumerable.Range(0, firstPortOf[^1]).Select(port => books[t][port].Heard.Slope switch
        {
            0 => Margin.Tied,
            double.PositiveInfinity => Margin.None,
            _ => Margin.Free,
        })];
        return rules.Method == LeastCostMethod.LmpAuction
            ? outcome with { Cause = outcome.Cause ?? PriceRange.In(view, model.Feeder, MarginsAt) }
            : outcome;
    }

    private Outcome Conclude(NetworkModel model, double? objective, Award[] awards)
    {
        var outcome = model.Conclude(objective, awards, [.. progress], Array.ConvertAll(shapes, own => own[0]));
        if (trades)
            return outcome with { Detail = Scarcity.In(view, model.Feeder) };
        var buy = view.BuyPerMwh;
        var sell = view.SellPerMwh;
        double ImportMw(int m, int t) => shapes[m].Select((shape, port) => shape.TotalAt(t) * books[t][firstPortOf[m] + port].Mw).Sum();
        return outcome with
        {
            PricePerMwh = [.. shapes.Select((_, m) => new Trajectory(window.Each(t => ImportMw(m, t) < -1e-6 ? sell[t] : buy[t])))],
            Network = Array.ConvertAll(outcome.Network, step => step with { Prices = null }),
        };
    }

    /// <summary>
    /// Imposes the powers nearest to a round's bids that the network can carry, at that round's prices. It is the last round; or where a
    /// gate has cut the rounds short, the one whose bids came nearest to its clearing.
    /// </summary>
    private Outcome GiveUp(NetworkModel model)
    {
        var taken = progress[^1];
        if (isLastRound && best is var (offers, points, round) && round < progress.Count - 1)
        {
            taken = progress[round];
            Hear(offers);
            model.Feeder.ReturnTo(points);
        }

        var priced = Conclude(model, null, []);
        var cleared = Clear(model, _ => true, (position, programme, hours) => position.AddNearLastBid(programme, hours));
        Allotment Imposed(int m) => new(AllocationOf(m, position => position.ImposingStiffness) with
        {
            Mw = window.ByPort(shapes[m].Length, (port, t) => cleared.Points[t].DrawnMw[firstPortOf[m] + port]),
        });
        return priced with
        {
            Status = WindowStatus.NotConverged,
            Cause = $"after {progress.Count} rounds, bids and clearing still differ by {taken.ImbalanceKw:0.0#} kW "
                + $"and {taken.PriceChangePerMwh:0.00} per MWh{(priced.Cause is { } cause ? $"; {cause}" : "")}",
            Awards = [.. shapes.Select((_, m) => Imposed(m))],
            Network = [.. Conclude(model, null, []).Network.Zip(priced.Network, (step, before) => step with { Prices = before.Prices })],
        };
    }

    /// <param name="Progress">With the network's cost alone.</param>
    private sealed record Clearing(OperatingPoint[] Points, Disagreement[] Gaps, Progress Progress)
    {
        public bool Agrees => Array.TrueForAll(Gaps, gap => gap.IsWithin(1));

        /// <summary>Whether every interval agrees in its powers or in its prices, but not all of them in both.</summary>
        public bool AgreesByHalf => !Agrees && Array.TrueForAll(Gaps, gap => Math.Min(gap.PowerGap, gap.PriceGap) <= 1);
    }
}
