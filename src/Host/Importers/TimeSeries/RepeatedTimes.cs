using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries;

/// <summary>Recognises a table that holds several meters or places, and finds the columns that tell them apart.</summary>
internal static class RepeatedTimes
{
    private const int FewestRepeats = 3, MaxRowsPerRepeat = 4, SamplePairs = 2000, MaxLabels = 3;

    /// <param name="rows">In the order of time.</param>
    /// <param name="otherRemedy">What may help besides a filter.</param>
    public static void RefuseIfCommon(Table table, TimedRow[] rows, Column[] timeColumns, string otherRemedy)
    {
        var repeats = Enumerable.Range(1, rows.Length - 1).Where(index => rows[index].Start == rows[index - 1].Start).ToList();
        if (repeats.Count < Math.Max(FewestRepeats, rows.Length / MaxRowsPerRepeat))
            return;
        var pairs = repeats.Take(SamplePairs).Select(index => (Earlier: rows[index - 1].Row, Later: rows[index].Row)).ToList();
        var tableRows = rows.Select(row => row.Row).Distinct().ToList();
        // A label has about as many values as a time has rows; a measurement has many more.
        var mostValues = 3 * rows.CountBy(row => row.Start).Max(time => time.Value);
        var labels = table.AllColumns.Except(timeColumns)
            .Select(column =>
                (Column: column, DifferingPairs: pairs.Count(pair => !column[pair.Earlier].SequenceEqual(column[pair.Later]))))
            .Where(label => label.DifferingPairs > pairs.Count / 100 && !label.Column.DistinctTexts(tableRows).Skip(mostValues).Any())
            .OrderBy(label => label.Column.TryNumber(pairs[0].Later, out _)).ThenByDescending(label => label.DifferingPairs).Take(MaxLabels)
            .Select(label => $"{Wording.Quote(label.Column.Header)} holds {Wording.QuotedList(label.Column.DistinctTexts(tableRows))}")
            .ToList();
        var remedy = labels.Count > 0
            ? $"keep one series with where{otherRemedy}: {string.Join("; ", labels)}"
            : "no column tells them apart, so give each row a time of its own";
        throw table.Problem(
            pairs[0].Later,
            $"this row repeats the time of {table.Place(pairs[0].Earlier)}, "
            + $"and {100L * repeats.Count / rows.Length}% of all do likewise; {remedy}");
    }

    /// <summary>A hint for two readings of one time whose rows differ in a label, or else nothing.</summary>
    public static string FilterHint(Reading earlier, Reading later)
    {
        bool IsLabel(Column column) => column[later.Row] is [var first, ..] && char.IsLetter(first)
            && !column[earlier.Row].SequenceEqual(column[later.Row]);
        return earlier.Column == later.Column && later.Column.Table.AllColumns.FirstOrDefault(IsLabel) is { } label
            ? $"; where can keep one of {Wording.QuotedList([label.Text(earlier.Row), label.Text(later.Row)])} under {label.Header}"
            : "";
    }
}
