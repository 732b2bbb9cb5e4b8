using Microgrids.Domain.Statistics;
using Microgrids.Host.Report;

namespace Microgrids.Host.Studies;

/// <summary>Plots a figure along a sweep's axis. Where no number was varied, each case gets a row.</summary>
internal static class SweepCharts
{
    public static Block Of(Study study, Headline figure, Func<StudyCase, SampleMean> meanOf)
    {
        if (SweepAxis.Of(study) is not { } axis)
        {
            var means = Array.ConvertAll(study.Cases, one => meanOf(one));
            return new BarChart(figure.Title, figure.AxisTitle, [.. study.Cases.Select(one => one.Name)], [
                new Bars(figure.Name, [.. means.Select(of => of.Mean)], [.. means.Select(of => of.Margin)])]);
        }

        var curves = axis.Curves().Select(curve =>
        {
            var means = Array.ConvertAll(curve.Cases, one => meanOf(one));
            return new Curve(
                curve.Name, Array.ConvertAll(curve.Cases, axis.ValueOf), [.. means.Select(of => of.Mean)],
                [.. means.Select(of => of.Margin)]);
        });
        return new CurveChart(figure.Title, figure.AxisTitle, study.Columns[axis.Column], [.. curves]);
    }
}
