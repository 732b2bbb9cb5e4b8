using Microgrids.Domain.GridModel;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.LeastCost.Rounds;

/// <summary>The operator's positions in one interval, with the ports of all microgrids in a row.</summary>
internal sealed class IntervalBook(Position[] positions, double hours)
{
    private OperatingPoint? allocated;

    public Position this[int port] => positions[port];

    public double[] BidMw() => Array.ConvertAll(positions, position => position.Heard.Mw);

    public PortPower[] AddTo(Programme programme, Func<Position, Programme, double, PortPower> add) =>
        Array.ConvertAll(positions, position =>
        {
            var power = add(position, programme, hours);
            programme.EndSection();
            return power;
        });

    public Disagreement With(OperatingPoint point)
    {
        var worst = default(Disagreement);
        for (var port = 0; port < positions.Length; port++)
        {
            var position = positions[port];
            var mw = point.DrawnMw[port];
            worst = new Disagreement(
                Math.Max(worst.PowerGap, position.PowerGap(mw)),
                Math.Max(worst.PriceGap, position.PriceGap(point.PriceAt(port))),
                Math.Max(worst.ApartMw, Math.Abs(mw - position.Heard.Mw)),
                Math.Max(worst.MovedMw, Math.Abs(mw - position.Mw)));
        }

        return worst;
    }

    /// <summary>Where the bids' slopes have led to a wild price, they are given up. True where it must be cleared again.</summary>
    public bool GivesUpSlopesAt(OperatingPoint point)
    {
        if (!positions.Where((position, port) => position.IsOutOfReach(point.PriceAt(port))).Any())
            return false;
        var hadSlopes = false;
        foreach (var position in positions)
            hadSlopes |= position.GiveUpSlopes();
        return hadSlopes;
    }

    /// <summary>Gives every port its part of a clearing, unless it has that already.</summary>
    public void Allocate(OperatingPoint point)
    {
        for (var port = 0; port < positions.Length && point != allocated; port++)
        {
            var (scale, stiffness) = (positions[port].Scale, positions[port].Stiffness);
            positions[port].Clear(scale.AllocatedMw(point.DrawnMw[port], stiffness), scale.QuotedPerMwh(point.PriceAt(port)));
        }

        allocated = point;
    }
}

/// <summary>How far a clearing lies from the bids, at the worst port. The two gaps are multiples of their tolerances.</summary>
/// <param name="MovedMw">How far it lies from the last allocation.</param>
internal readonly record struct Disagreement(double PowerGap, double PriceGap, double ApartMw, double MovedMw)
{
    public bool IsWithin(double tolerances) => PowerGap <= tolerances && PriceGap <= tolerances;
}
