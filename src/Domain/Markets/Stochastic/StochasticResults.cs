using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Markets.OrderBooks;
using Microgrids.Domain.Markets.Stochastic.Primary;
using Microgrids.Domain.Markets.Stochastic.Secondary;
using Microgrids.Domain.Records;
using Microgrids.Domain.Settlement;

namespace Microgrids.Domain.Markets.Stochastic;

/// <summary>What a step adds to this design's result files and to the summary.</summary>
internal sealed class StochasticResults(RecordedStep step)
{
    private static readonly Table DayAhead = new(
        "day-ahead",
        "time", "microgrid", "outcomes", "expected_cost", "bound", "gap", "mean_forecast_cost", "value_of_stochastic_solution");

    private static readonly Table Bids = new("bids", "time", "microgrid", "bid_kw", "delivered_kw", "secondary_kw", "real_time_kw");
    private static readonly Table Commitment = new("commitment", "time", "microgrid", "generator", "on", "p_kw");
    private static readonly Table Books = new("secondary", "time", "price_per_mwh", "demand_kwh", "supply_kwh", "traded_kwh", "welfare");
    private static readonly Table Trades =
        new("trades", "time", "seller", "buyer", "kwh", "price_per_mwh", "transmission_per_mwh", "distance");
    private readonly Book book = Book.Among(step.During.Outcomes);

    public static Table[] Tables => [DayAhead, Bids, Commitment, Books, Trades];

    private IEnumerable<(int Index, DayAheadBid Bid)> DayAheadBids => step.Record.Windows
        .Where(window => window.Outcome.Status != WindowStatus.Failed && window.Rounds is [{ Announcements: [CallForBids] }])
        .SelectMany(window => window.Rounds[0].Bids.Cast<DayAheadBid>().Index());

    public IEnumerable<Row> Rows()
    {
        var time = step.Time;
        foreach (var (i, bid) in DayAheadBids)
        {
            yield return new Row(
                DayAhead, time, IdOf(i), bid.Outcomes, bid.ExpectedCost, bid.Bound, bid.Gap,
                bid.MeanForecastCost, bid.ValueOfStochasticSolution);
        }

        foreach (var (i, delivery) in step.Record.Deliveries.Index())
        {
            var boughtKw = book.BoughtKwh(i) / step.Hours;
            yield return new Row(Bids, time, IdOf(i), BidKw(i), delivery.Meter.ImportKw, boughtKw, DeviationKw(i) - boughtKw);
            foreach (var (unit, state) in step.Scenario.Microgrids[i].Assets
                .Zip(delivery.Levels.Assets).Where(one => one.Second.Kw is not null))
                yield return new Row(Commitment, time, IdOf(i), unit.Id, state.IsOn ? 1 : 0, state.Kw);
        }

        var demandKwh = book.Orders.KwhOn(Side.Buy);
        var supplyKwh = book.Orders.KwhOn(Side.Sell);
        yield return new Row(Books, time, book.PricePerMwh, demandKwh, supplyKwh, book.TradedKwh, book.Welfare);
        foreach (var (seller, buyer, kwh, perMwh, transmissionPerMwh, distance) in book.Trades)
            yield return new Row(Trades, time, IdOf(seller), IdOf(buyer), kwh, perMwh, transmissionPerMwh, distance);
    }

    public IEnumerable<Figure> Figures()
    {
        static Figure Of(string name, double value, Tally tally = Tally.Sum) => new(["stochastic", name], value, tally);
        static int Inside(string party) => party is Payment.Grid or Payment.Operator ? 0 : 1;
        var ledger = step.Record.Accounts.Ledger;
        var deliveries = step.Record.Deliveries;
        var paid = ledger.Sum(payment => (Inside(payment.Payer) - Inside(payment.Payee)) * payment.Amount);
        var borne = deliveries.Sum(one => one.Costs.Total());
        yield return Of("total_cost", paid + borne);
        yield return Of("deviation_kwh", deliveries.Select((_, i) => Math.Abs(DeviationKw(i))).Sum() * step.Hours);
        yield return Of("deviation_penalty", ledger.Sum(payment => payment.Item == StochasticLedger.Penalty ? payment.Amount : 0));
        yield return Of("traded_kwh", book.TradedKwh);
        yield return Of("welfare", book.Welfare);
        foreach (var (_, bid) in DayAheadBids)
        {
            yield return Of("expected_cost", bid.ExpectedCost);
            yield return Of("value_of_stochastic_solution", bid.ValueOfStochasticSolution);
            yield return Of("largest_gap", bid.Gap, Tally.Largest);
        }
    }

    private string IdOf(int microgrid) => step.Scenario.Microgrids[microgrid].Id;

    private double BidKw(int microgrid) => Positions.BidKw(step.During.Outcomes, microgrid, step.Record.Step);

    private double DeviationKw(int microgrid) => step.Record.Deliveries[microgrid].Meter.ImportKw - BidKw(microgrid);
}
