namespace Microgrids.Host.Terminal;

/// <summary>Aligned plain text, the same on a terminal and in a log.</summary>
internal static class TextTable
{
    /// <summary>The first column is set left and the others right.</summary>
    public static IEnumerable<string> Lines(IEnumerable<string[]> table)
    {
        var rows = table.Select(row => Array.ConvertAll(row, Printable)).ToList();
        var widths = rows[0].Select((_, column) => rows.Max(row => row[column].Length)).ToArray();
        return rows.Select(row =>
            string.Join("  ", row.Select((cell, column) => column == 0 ? cell.PadRight(widths[0]) : cell.PadLeft(widths[column])))
                .TrimEnd());
    }

    /// <summary>Users' text without the characters that would steer a terminal.</summary>
    public static string Printable(string text) => string.Concat(text.Select(letter => char.IsControl(letter) ? '?' : letter));

    /// <summary>A line of progress, on stderr.</summary>
    public static void Note(string line) => Console.Error.WriteLine(Printable(line));

    public static void Print(this IEnumerable<string> lines) =>
        Console.Out.Write(string.Concat(lines.Select(line => Printable(line) + '\n')));
}
