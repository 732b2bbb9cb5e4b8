using System.Globalization;

namespace Microgrids.Host.Studies;

/// <summary>The varied number that has the most values. Along it runs a curve for each combination of the other keys.</summary>
internal sealed record SweepAxis(Study Study, int Column)
{
    /// <summary>Null where no number was varied.</summary>
    public static SweepAxis? Of(Study study) => Enumerable.Range(0, study.Columns.Length)
        .Select(column => (Column: column, Values: study.Cases.Select(one => NumberIn(one, column)).Distinct().ToList()))
        .Where(axis => axis.Values.Count > 1 && axis.Values.TrueForAll(double.IsFinite))
        .OrderByDescending(axis => axis.Values.Count).Select(axis => new SweepAxis(study, axis.Column)).FirstOrDefault();

    public double ValueOf(StudyCase one) => NumberIn(one, Column);

    /// <summary>Each curve's cases, from the least value up.</summary>
    public IEnumerable<(string Name, StudyCase[] Cases)> Curves() =>
        Study.Cases.GroupBy(CurveName).Select(curve => (curve.Key, curve.OrderBy(ValueOf).ToArray()));

    private static double NumberIn(StudyCase one, int column) =>
        double.TryParse(one.Cells[column], NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : double.NaN;

    /// <summary>A word is shown alone, and a number or a flag with its key.</summary>
    private string CurveName(StudyCase one) => string.Join(", ", one.Cells
        .Select((cell, column) => double.IsNaN(NumberIn(one, column)) && cell is not ("true" or "false" or "null")
            ? cell
            : $"{Study.ShortColumns[column]}={cell}")
        .Where((_, column) => column != Column));
}
