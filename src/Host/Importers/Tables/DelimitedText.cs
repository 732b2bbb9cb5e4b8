using nietras.SeparatedValues;

namespace Microgrids.Host.Importers.Tables;

/// <summary>Splits text at commas, semicolons or tabs.</summary>
internal static class DelimitedText
{
    private const int MaxLinesOfAHeader = 50;

    /// <summary>Splits each line by itself, so that a stray quote in a title cannot swallow the table below it.</summary>
    public static Cells SplitLines(List<string> lines, char separator, string path, string? wantedColumn)
    {
        var cells = new Cells(path, 0);
        for (int index = 0, count; index < lines.Count; index += count)
        {
            count = LinesOfRow(lines, index, separator);
            var line = string.Join('\n', lines.GetRange(index, count));
            // Some programs write the header as a comment.
            if (IsComment(line, separator) && ColumnNames.Matches(line.Split(separator), wantedColumn ?? "\n", byPrefix: false).Count == 0)
                continue;
            using var reader = Open(line, separator);
            if (reader.MoveNext())
                Copy(reader.Current, cells, index + 1);
        }
        return cells;
    }

    public static Cells Split(string text, int firstLine, char separator, string path)
    {
        var cells = new Cells(path, text.Length);
        var line = firstLine;
        try
        {
            using var reader = Open(text, separator);
            foreach (var row in reader)
            {
                if (row.Span.TrimEnd().Contains('\n') && !IsWellQuoted(row.Span, separator))
                {
                    throw new InputException(
                        $"{path}:{line}: a quote in this line is never closed; write a quote within a cell as \"\", and quote the cell");
                }
                if (line == firstLine || !IsComment(row.Span, separator))
                    Copy(row, cells, line);
                line += row.Span.Count('\n') + 1;
            }
        }
        catch (NotSupportedException)
        {
            throw new InputException($"{path}:{line}: this row is too long to be read; is a quote never closed?");
        }
        return cells;
    }

    /// <summary>A spreadsheet's header may break its line within quotes.</summary>
    private static int LinesOfRow(List<string> lines, int first, char separator) => lines[first].AsSpan().Count('"') % 2 == 0
        ? 1
        : Enumerable.Range(1, Math.Min(MaxLinesOfAHeader, lines.Count - first))
            .FirstOrDefault(count => IsWellQuoted(string.Join('\n', lines.GetRange(first, count)), separator), 1);

    /// <summary>Whether every quote closes, and each opens at the start of a cell or doubles the one before.</summary>
    private static bool IsWellQuoted(ReadOnlySpan<char> row, char separator)
    {
        var quoted = false;
        var previous = separator;
        foreach (var letter in row)
        {
            if (letter == '"' && !quoted && previous != separator && previous != '"')
                return false;
            quoted ^= letter == '"';
            previous = letter == ' ' ? previous : letter;
        }
        return !quoted;
    }

    /// <summary>A row such as "#1,buy,5" is data.</summary>
    private static bool IsComment(ReadOnlySpan<char> line, char separator) =>
        line is ['#', ' ' or '#', ..] || (line is ['#', ..] && !line.Contains(separator));

    private static SepReader Open(string text, char separator) => Sep.New(separator)
        .Reader(options => options with { HasHeader = false, DisableColCountCheck = true, Unescape = true, Trim = SepTrim.Outer })
        .FromText(text);

    private static void Copy(SepReader.Row row, Cells cells, int line)
    {
        for (var column = 0; column < row.ColCount; column++)
        {
            // ="007" keeps a spreadsheet from taking an id for a number.
            cells.Add(row[column].Span is ['=', '"', .. var text, '"'] ? text : row[column].Span);
        }
        cells.EndRow(line);
    }
}
