using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>
/// Model M4, equation (14): the operator clears on a demand curve through the newest bid, with its slope. One straight line swings
/// for ever around a kink, so the curve also passes through the last few bids that agree with the newest. Where other intervals
/// decide the price, a bid says little about its own, and the stiffness stands in for the slope as it does in ADMM.
/// </summary>
internal sealed class AuctionPosition(BidScale scale) : PenalisedPosition(scale)
{
    private const int BidsKept = 4;

    // Slopes are Newton's method, which is quick but can cycle. After so many rounds, or once the curve has shifted so often
    // under the bids, the damped steps of ADMM take over.
    private const int RoundsOnSlopes = 30;
    private const int ShiftsOnSlopes = 2;

    // The relaxation of such a step. At 1 it would not damp a swing.
    private const double OverRelaxation = 0.25;
    private readonly List<Quote> quotes = new(1);
    private int rounds, kinks, shifts;

    private double TypicalSlope => Scale.TypicalSlope;

    private double Steepest => TypicalSlope * 1e5;

    public override void Hear(Quote quote)
    {
        shifts += quotes.Count > 0 && HasShifted(Heard, quote) ? 1 : 0;
        base.Hear(quote);
        if (quote.Slope == 0 || ++rounds > RoundsOnSlopes || shifts >= ShiftsOnSlopes)
        {
            TakeDampedStep();
            return;
        }

        Relaxation = 0;
        kinks += quote.Slope >= Steepest ? 1 : 0;
        for (var k = quotes.Count - 1; k >= 0; k--)
        {
            if (!Agree(quotes[k], quote))
                quotes.RemoveAt(k);
        }
        quotes.Add(quote with { Slope = Math.Clamp(quote.Slope, TypicalSlope / 20, Steepest) });
        if (quotes.Count > BidsKept)
            quotes.RemoveAt(0);
    }

    public override bool GiveUpSlopes()
    {
        var wasOnSlopes = Relaxation == 0;
        rounds = RoundsOnSlopes;
        TakeDampedStep();
        return wasOnSlopes;
    }

    public override PortPower AddTo(Programme programme, double hours)
    {
        if (quotes.Count == 1 || Heard.MostMw - Heard.LeastMw < 1e-6 * SizeMw)
            return AddLine(programme, hours, quotes[^1] with { Slope = SlopeBeyond(quotes[^1]) });

        // Most curves are one piece on either side of a kink, and need no row to add those up.
        var (more, less) = (AddSide(programme, hours, way: 1), AddSide(programme, hours, way: -1));
        if (more.Count <= 1 && less.Count <= 1)
            return new PortPower(Heard.Mw, more.Count > 0 ? more.First : -1, less.Count > 0 ? less.First : -1);
        var power = PortPower.Free(programme);
        var row = programme.Equal(Heard.Mw, (power.More, 1));
        for (var piece = more.First; piece < power.More; piece++)
            programme.Add(row, piece, piece < less.First ? -1 : 1);
        return power;
    }

    private void TakeDampedStep()
    {
        Relaxation = OverRelaxation;
        quotes.Clear();
        quotes.Add(Heard with { Slope = Stiffness, PerMwh = PerMwh + (Relaxation * (Heard.PerMwh - PerMwh)) });
    }

    // Past a kink nothing is known. The guess starts gentle, and steepens each time that the kink is still there.
    private double SlopeBeyond(Quote quote) =>
        quote.Slope >= Steepest ? Math.Min(Steepest, TypicalSlope * Math.Pow(3, kinks)) : quote.Slope;

    /// <summary>Adds the curve from the newest bid towards more power (+1) or less (−1), a variable for each straight piece.</summary>
    private (int First, int Count) AddSide(Programme programme, double hours, int way)
    {
        var first = programme.Lower.Count;
        var from = quotes[^1];
        var roomMw = way > 0 ? Heard.MostMw - Heard.Mw : Heard.Mw - Heard.LeastMw;
        var costPerMwh = -way * from.PerMwh;
        void AddPiece(double mw, double rise)
        {
            if (Math.Min(mw, roomMw) is var widthMw && widthMw > 1e-7 * SizeMw)
                programme.Variable(0, widthMw, costPerMwh * hours, rise / mw / 2 * hours);
            roomMw -= mw;
            costPerMwh += rise;
        }

        for (; roomMw > 0 && NextAfter(from, way) is { } to; from = to)
        {
            // Two bids' own lines where they meet between them. Else part of each, and a straight line that joins those.
            var mw = Math.Max(1e-9 * SizeMw, way * (to.Mw - from.Mw));
            var rise = Math.Max(0, way * (from.PerMwh - to.PerMwh));
            var cornerMw = (rise - (to.Slope * mw)) / (from.Slope - to.Slope);
            var (firstMw, lastMw) = cornerMw > 0 && cornerMw < mw
                ? (cornerMw, mw - cornerMw)
                : (0.4 * Math.Min(mw, rise / from.Slope), 0.4 * Math.Min(mw, rise / to.Slope));
            AddPiece(firstMw, firstMw * from.Slope);
            AddPiece(mw - firstMw - lastMw, rise - (firstMw * from.Slope) - (lastMw * to.Slope));
            AddPiece(lastMw, lastMw * to.Slope);
        }

        AddPiece(roomMw, roomMw * SlopeBeyond(from));
        return (first, programme.Lower.Count - first);
    }

    private Quote? NextAfter(Quote from, int way)
    {
        var next = (Quote?)null;
        var nearest = double.PositiveInfinity;
        foreach (var quote in quotes)
        {
            if (way * Along(from, quote) is > 0 and var along && along < nearest)
                (next, nearest) = (quote, along);
        }

        return next;
    }

    /// <summary>How far one bid lies down the curve from another, counting its flat and its upright parts.</summary>
    private double Along(Quote from, Quote to) => to.Mw - from.Mw + ((from.PerMwh - to.PerMwh) / TypicalSlope);

    /// <summary>Whether two bids are distinct points of one falling curve.</summary>
    private bool Agree(Quote older, Quote newer) =>
        Along(older, newer) is var along && Math.Abs(along) > 1e-3 * SizeMw && (newer.Mw - older.Mw) / along is > -0.02 and < 1.02;

    /// <summary>Whether they clearly are not, so that changes in other intervals must have moved the curve in between.</summary>
    private bool HasShifted(Quote older, Quote newer) => Along(older, newer) is var along
        && Math.Abs(along) + Math.Abs(newer.Mw - older.Mw) > 0.01 * SizeMw && (newer.Mw - older.Mw) / along is < -0.05 or > 1.05;
}
