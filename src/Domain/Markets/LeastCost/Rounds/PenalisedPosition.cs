namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>
/// A position whose stiffness adapts, for its port and interval alone. It rises while answer and allocation stay apart, and falls
/// while they creep along together. Each turn makes the next change smaller, and each repeat makes it larger again.
/// </summary>
internal abstract class PenalisedPosition(BidScale scale) : Position(scale)
{
    private const double ResidualRatio = 5;
    private double factor = 2, steepening = 1;
    private int lastWay;

    protected double TypicalSlope => Scale.TypicalSlope * steepening;

    public override void Hear(Quote quote)
    {
        base.Hear(quote);
        if (Stiffness == 0)
            (Mw, Stiffness) = (quote.Mw, Scale.TypicalSlope);
    }

    public override void Clear(double mw, double networkPerMwh)
    {
        var (apartMw, movedMw) = (Math.Abs(Heard.Mw - mw), Math.Abs(mw - Mw));
        var way = Math.Max(apartMw, movedMw) < Math.Min(Scale.ToleranceMw, Scale.TolerancePerMwhAt(0) / Stiffness) / 10 ? 0
            : apartMw > ResidualRatio * movedMw ? 1 : movedMw > ResidualRatio * apartMw ? -1 : 0;

        // Once the prices agree, a lower stiffness would only chase a gain that is within the tolerance.
        if (PriceGap(networkPerMwh) < 0.5)
            way = PowerGap(mw) > 0.5 ? 1 : Math.Max(0, way);
        if (way * lastWay < 0 || (way * lastWay > 0 && factor < 2))
            factor = Math.Min(2, Math.Pow(factor, way == lastWay ? 1.15 : 0.7));
        lastWay = way == 0 ? lastWay : way;

        // A price far beyond the last resorts is a broken limit's penalty, and the slopes that go with it are as much steeper.
        var (before, beyond) = (steepening, Math.Abs(networkPerMwh) / Scale.LastResortPerMwh);
        steepening = Math.Max(1, beyond * Math.Min(beyond, 10));
        var adapted = Stiffness * way switch { > 0 => factor, < 0 => 1 / factor, _ => 1 } * steepening / before;
        Stiffness = Quoted.Roughly(Math.Clamp(adapted, TypicalSlope / 100, TypicalSlope * 1e4));
        (Mw, PerMwh) = (mw, networkPerMwh);
    }
}
