namespace Microgrids.Host.Importers.Tables;

/// <summary>Reads a table as a portal, a spreadsheet or an editor saved it.</summary>
internal static class TableReader
{
    private const int LongestLine = 1_000_000;

    /// <param name="wantedColumn">A column that the table should have. It tells the header from a row of units below it.</param>
    /// <param name="sheet">The sheet of a workbook. It may be left out where only one has the wanted column.</param>
    public static Table Read(SourceFile file, string? wantedColumn = null, string? sheet = null)
    {
        var content = file.Content();
        return Workbook.Is(content)
            ? FromWorkbook(file.Path, Workbook.Sheets(content, file.Path), wantedColumn, sheet)
            : FromText(file.Path, TextDecoder.Decode(content, file.Path), wantedColumn);
    }

    private static Table FromWorkbook(string path, List<(string Name, Cells Cells)> sheets, string? wantedColumn, string? sheetName)
    {
        if (sheetName is not null && !sheets.Exists(sheet => sheet.Name == sheetName))
        {
            throw new InputException(
                $"{path} has no sheet {Wording.Quote(sheetName)}; it has {Wording.List(sheets.Select(sheet => sheet.Name))}");
        }
        var tables = (
            from sheet in sheets
            where sheetName is null || sheet.Name == sheetName
            let header = HeaderSearch.Find(sheet.Cells, wantedColumn)
            where header is not null
            orderby header.Score descending
            select (sheet.Name, sheet.Cells, Header: header)).ToList();
        var rivals = tables.FindAll(table => table.Header.HasWantedColumn && table.Header.Row + 1 < table.Cells.RowCount);
        if (rivals.Count > 1)
        {
            throw new InputException(
                $"{path}: the sheets {Wording.List(rivals.Select(table => table.Name))} all have a column {wantedColumn}; keep one, "
                + "or for a series, set sheet");
        }
        var (_, cells, place) = tables.Count > 0 ? tables[0] : throw NoTable(path);
        return new Table(path, cells, place.Row, Enumerable.Range(0, place.Row).Select(row => string.Join(',', cells.TextsOf(row))), null);
    }

    private static Table FromText(string path, string text, string? wantedColumn)
    {
        var lines = FirstLines(text, path);
        var (separator, sample, place) = "\t;,"
            .Select(separator => (Separator: separator, Sample: DelimitedText.SplitLines(lines, separator, path, wantedColumn)))
            .Select(split => (split.Separator, split.Sample, Place: HeaderSearch.Find(split.Sample, wantedColumn)))
            .MaxBy(split => split.Place?.Score ?? -1);
        if (place is null)
            throw NoTable(path);
        var headerLine = sample.LineOf(place.Row);
        var above = lines[..(headerLine - 1)];
        var cells = DelimitedText.Split(text[above.Sum(line => line.Length + 1)..], headerLine, separator, path);
        return new Table(path, cells, 0, above, separator);
    }

    private static List<string> FirstLines(string text, string path)
    {
        var lines = new List<string>();
        foreach (var range in text.AsSpan().Split('\n'))
        {
            if (range.GetOffsetAndLength(text.Length).Length > LongestLine)
                throw new InputException($"{path}:{lines.Count + 1}: this line is longer than the limit of {LongestLine:N0} letters");
            lines.Add(text[range]);
            if (lines.Count == HeaderSearch.SampleRows)
                break;
        }
        return lines;
    }

    private static InputException NoTable(string path) =>
        new($"{path}: no table was found; it needs a header and rows of two or more columns, parted by commas, semicolons or tabs");
}
