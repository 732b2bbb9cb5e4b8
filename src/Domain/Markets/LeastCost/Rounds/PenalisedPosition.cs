namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>
/// A position whose stiffness adapts, for its port and interval alone. It rises while answer and allocation stay apart, and falls
/// while they creep along together. Each turn makes the next change smaller, and each repeat makes it larger again.
/// </summary>
/// <param name="typicalSlope">The first stiffness, and the scale on which a MW compares with a price.</param>
internal abstract class PenalisedPosition(double typicalSlope, double lastResortPerMwh) : Position
{
    private const double ResidualRatio = 5;
    private const double NoiseShare = 1e-5;
    private const double NoisePerMwh = 0.01;
    private double factor = 2, scale = 1;
    private int lastWay;

    protected double TypicalSlope => typicalSlope * scale;

    public override void Hear(Quote quote)
    {
        base.Hear(quote);
        if (Stiffness == 0)
            (Mw, Stiffness) = (quote.Mw, typicalSlope);
    }

    public override void Clear(double mw, double networkPerMwh)
    {
        var (apartMw, movedMw) = (Math.Abs(Heard.Mw - mw), Math.Abs(mw - Mw));
        var way = Math.Max(apartMw, movedMw) < Math.Min(NoiseShare * SizeMw, NoisePerMwh / Stiffness) ? 0
            : apartMw > ResidualRatio * movedMw ? 1 : movedMw > ResidualRatio * apartMw ? -1 : 0;
        factor = Math.Min(2, Math.Pow(factor, (way * lastWay) switch { < 0 => 0.7, > 0 => 1.15, _ => 1 }));
        lastWay = way == 0 ? lastWay : way;

        // A price far beyond the last resorts is a broken limit's penalty, and the slopes that go with it are as much steeper.
        var (before, beyond) = (scale, Math.Abs(networkPerMwh) / lastResortPerMwh);
        scale = Math.Max(1, beyond * Math.Min(beyond, 10));
        Stiffness = Math.Clamp(Stiffness * Math.Pow(factor, way) * scale / before, TypicalSlope / 100, TypicalSlope * 1e4);
        (Mw, PerMwh) = (mw, networkPerMwh);
    }
}
