using System.Text.RegularExpressions;

namespace Microgrids.Host.Terminal;

/// <summary>Aligned plain text, the same on a terminal and in a log.</summary>
internal static partial class TextTable
{
    public const int Width = 100;
    private const int Gap = 2;

    /// <summary>The first column is aligned left and the others right.</summary>
    public static IEnumerable<string> Lines(IEnumerable<string[]> table)
    {
        var rows = table.Select(row => Array.ConvertAll(row, Printable)).ToList();
        var widths = WidthsOf(rows);
        return rows.Select(row =>
            string.Join("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])))
                .TrimEnd());
    }

    /// <summary>
    /// The same within <see cref="Width"/>. Headers are broken into lines first. Columns that still do not fit go into a further table,
    /// which repeats the first <paramref name="labelColumns"/>.
    /// </summary>
    public static IEnumerable<string> Fitted(IReadOnlyList<string[]> table, int labelColumns = 1)
    {
        if (WidthsOf(table).Sum(width => width + Gap) - Gap <= Width)
            return Lines(table);
        var longestLabel = (Width * 2 / 3 / Math.Max(1, labelColumns)) - Gap;
        var body = table.Skip(1)
            .Select(row => row.Select((cell, column) => Shortened(cell, column < labelColumns ? longestLabel : 30)).ToArray());
        List<string[]> rows = [.. body];
        var headers = table[0].Select((header, column) => Wrapped(header, rows.Select(row => row[column].Length).Append(8).Max())
            .ConvertAll(line => Shortened(line, column < labelColumns ? longestLabel : 30))).ToList();
        var depth = headers.Max(lines => lines.Count);
        rows.InsertRange(0, Enumerable.Range(0, depth).Select(line =>
            headers.Select(lines => lines.ElementAtOrDefault(line - depth + lines.Count) ?? "").ToArray()));
        return Parts(WidthsOf(rows), labelColumns).SelectMany(columns =>
            Lines(rows.Select(row => columns.Select(column => row[column]).ToArray())).SkipWhile(line => line is "").Prepend("")).Skip(1);
    }

    /// <summary>Breaks a text between its words.</summary>
    public static List<string> Wrapped(string text, int width)
    {
        var lines = new List<string>();
        foreach (var word in text.Split(' '))
        {
            if (lines.Count > 0 && lines[^1].Length + 1 + word.Length <= width)
                lines[^1] += ' ' + word;
            else
                lines.Add(word);
        }
        return lines;
    }

    /// <summary>Leaves out the middle, since names often differ only at their ends.</summary>
    public static string Shortened(string text, int most) =>
        text.Length <= Math.Max(most, 8) ? text : $"{text[..((Math.Max(most, 8) - 3) / 2)]}...{text[^((Math.Max(most, 8) - 2) / 2)..]}";

    /// <summary>
    /// Text without the characters that would control a terminal, and without the sign of a number that was rounded to zero.
    /// </summary>
    public static string Printable(string text) => SignOfZero().Replace(ControlLetter().Replace(text, "?"), "");

    /// <summary>A line of progress, on stderr.</summary>
    public static void Note(string line) => Console.Error.WriteLine(Printable(line));

    public static void Print(this IEnumerable<string> lines) =>
        Console.Out.Write(string.Concat(lines.Select(line => Printable(line) + '\n')));

    private static int[] WidthsOf(IReadOnlyList<string[]> rows) => [.. rows[0].Select((_, column) => rows.Max(row => row[column].Length))];

    private static List<List<int>> Parts(int[] widths, int labelColumns)
    {
        var parts = new List<List<int>>();
        for (var column = labelColumns; column < widths.Length; column++)
        {
            if (parts.Count == 0 || parts[^1].Sum(shown => widths[shown] + Gap) + widths[column] > Width)
                parts.Add([.. Enumerable.Range(0, labelColumns)]);
            parts[^1].Add(column);
        }
        return parts;
    }

    [GeneratedRegex(@"\p{Cc}")]
    private static partial Regex ControlLetter();

    [GeneratedRegex(@"-(?<=(?:^|[\s(\[])-)(?=0(\.0+)?(?![\w-]|\.\d))")]
    private static partial Regex SignOfZero();
}
