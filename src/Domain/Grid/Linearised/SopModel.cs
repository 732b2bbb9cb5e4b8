using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Grid.Linearised;

/// <summary>An SOP as four ports: the active and the reactive power that each converter draws.</summary>
internal sealed class SopModel(SoftOpenPoint sop, Window window)
{
    // Each fold halves the angle, so six make a polygon of 128 sides, within 0.03% of the circle.
    private const int Folds = 6;
    private readonly (int[] Columns, int Balance)[] added = new (int[], int)[window.Intervals];
    private readonly double[] perMwh = window.Each(_ => OperatingPoint.LeastLossPerMwh);

    public BusPowers[] Shapes { get; } =
    [
        BusPowers.At(sop.FirstBus, 0, window.Intervals),
        BusPowers.At(sop.FirstBus, 0, window.Intervals).Reactive(),
        BusPowers.At(sop.SecondBus, 0, window.Intervals),
        BusPowers.At(sop.SecondBus, 0, window.Intervals).Reactive(),
    ];

    public SopSetPoint[] SetPoints { get; } = window.Each(_ => SopSetPoint.Idle);

    public double LossPenalty =>
        perMwh.Select((price, t) => Math.Max(0, OperatingPoint.LeastLossPerMwh - price) * LossMw(t) * window.HoursOf(t)).Sum();

    public double LossMw(int t) => sop.LossKw(SetPoints[t]) / 1e3;

    /// <summary>Returns the variables of its ports in one interval.</summary>
    public int[] AddTo(Programme programme, int t)
    {
        var ratingMw = sop.RatingKva / 1e3;
        int Active() => programme.Variable(-ratingMw, ratingMw);
        int Reactive() => programme.Variable(-sop.MaxKvar / 1e3 ?? -ratingMw, -sop.MinKvar / 1e3 ?? ratingMw);
        int[] columns = [Active(), Reactive(), Active(), Reactive()];

        // As on the lines, losses that would pay are held at their last value, and cost the least price.
        var balance = programme.Equal(LossesWouldPay(t) ? LossMw(t) : 0, (columns[0], 1), (columns[2], 1));
        foreach (var apparent in new[] { Apparent(programme, columns[0], columns[1]), Apparent(programme, columns[2], columns[3]) })
        {
            if (LossesWouldPay(t))
                programme.Cost[apparent] += OperatingPoint.LeastLossPerMwh * sop.LossShare * window.HoursOf(t);
            else
                programme.Add(balance, apparent, -sop.LossShare);
        }

        added[t] = (columns, balance);
        return columns;
    }

    /// <summary>Takes a solution, and says whether its losses are the true ones.</summary>
    public bool MoveTo(Solution solution)
    {
        var settled = true;
        foreach (var (t, (columns, balance)) in added.Index())
        {
            double InjectedKw(int port) => -solution[columns[port]] * 1e3;
            var (wouldPay, before) = (LossesWouldPay(t), perMwh[t]);
            SetPoints[t] = sop.Clamp(new SopSetPoint(InjectedKw(0), InjectedKw(1), InjectedKw(3)));
            perMwh[t] = solution.Duals[balance] / window.HoursOf(t);
            settled &= Math.Abs(sop.SecondKw(SetPoints[t]) - InjectedKw(2)) <= 0.01 + (4e-4 * sop.LossShare * 2 * sop.RatingKva)
                && (wouldPay == LossesWouldPay(t) || Math.Abs(perMwh[t] - before) < 0.01);
        }

        return settled;
    }

    private bool LossesWouldPay(int t) => perMwh[t] < OperatingPoint.LeastLossPerMwh;

    // Ben-Tal and Nemirovski's polygon: mirror the point into the first quadrant, then turn it towards the axis and mirror again.
    private int Apparent(Programme programme, int active, int reactive)
    {
        var ratingMw = sop.RatingKva / 1e3;
        (int, int) Size(params ReadOnlySpan<(int Variable, double Coefficient)> terms)
        {
            var (plus, minus) = (programme.Variable(0, Programme.Infinity), programme.Variable(0, Programme.Infinity));
            programme.Equal(0, [.. terms, (plus, -1), (minus, 1)]);
            return (plus, minus);
        }

        var (right, left) = Size((active, 1));
        var (up, down) = Size((reactive, 1));
        List<(int Variable, double Coefficient)> along = [(right, 1), (left, 1)];
        for (var fold = 1; fold <= Folds; fold++)
        {
            var (sin, cos) = Math.SinCos(Math.PI / (2 << fold));
            (int, double)[] across = [.. along.Select(term => (term.Variable, -sin * term.Coefficient)), (up, cos), (down, cos)];
            along = [.. along.Select(term => (term.Variable, cos * term.Coefficient)), (up, sin), (down, sin)];
            (up, down) = fold < Folds ? Size(across) : default;
        }

        var apparent = programme.Variable(0, ratingMw);
        programme.Equal(0, [.. along, (apparent, -Math.Cos(Math.PI / (2 << Folds)))]);
        return apparent;
    }
}
