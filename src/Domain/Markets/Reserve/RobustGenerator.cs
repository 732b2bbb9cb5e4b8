using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>Equations (5) and (6): a generator that can ramp from any outcome of one interval to any outcome of the next.</summary>
internal sealed class RobustGenerator : IRobustAsset
{
    private readonly Programme programme;
    private readonly Window window;
    private readonly Generator unit;
    private readonly (double Least, double Most)[] rangeMw;
    private readonly Envelope[] top, bottom;
    private readonly int[][] output;

    public RobustGenerator(Programme programme, Window window, int outcomes, Generator unit, double? kwBefore)
    {
        (this.programme, this.window, this.unit) = (programme, window, unit);
        rangeMw = window.Each(t => t == 0 && kwBefore / 1e3 is { } before && RampMw(0) is { } ramp
            ? (Math.Clamp(before - ramp, 0, unit.MaxKw / 1e3), Math.Clamp(before + ramp, 0, unit.MaxKw / 1e3))
            : (0, unit.MaxKw / 1e3));
        top = window.Each(t => Envelope.Above(programme, rangeMw[t].Least, rangeMw[t].Most));
        bottom = window.Each(t => Envelope.Below(programme, rangeMw[t].Least, rangeMw[t].Most));
        output = window.Each(_ => new int[outcomes]);
    }

    public void Supply(int h, int t, int balanceRow, double weightHours)
    {
        var (least, most) = rangeMw[t];
        var mw = output[t][h] = programme.Variable(least, most, weightHours * unit.CostPerMwh, weightHours * unit.CostPerMw2h);
        programme.Add(balanceRow, mw, 1);

        // Equation (5c): the envelopes lie within the reserve limit of the base outcome.
        var reserveMw = h == 0 ? unit.ReserveKw / 1e3 : null;
        top[t].Hold(h, [(mw, 1)], reserveMw);
        bottom[t].Hold(h, [(mw, 1)], reserveMw);
    }

    public void Link(int t)
    {
        if (t == 0 || RampMw(t) is not { } ramp)
            return;
        programme.AtMost(ramp, (top[t].Edge, 1), (bottom[t - 1].Edge, -1));
        programme.AtMost(ramp, (top[t - 1].Edge, 1), (bottom[t].Edge, -1));
    }

    public Margins MarginsIn(Solution solution) => Margins.Of(window.Each(t =>
        (solution[output[t][0]], output[t].Max(mw => solution[mw]), output[t].Min(mw => solution[mw]))));

    private double? RampMw(int t) => unit.RampKwPerHour * window.HoursOf(t) / 1e3;
}
