using System.Text.RegularExpressions;

namespace Microgrids.Host.Importers.Tables;

/// <summary>Where a table starts. <paramref name="Score"/> compares ways to split the same text.</summary>
internal sealed record HeaderPlace(int Row, bool HasWantedColumn, int Score);

/// <summary>Finds the header among titles and metadata: it stands above a block of rows that hold numbers or times.</summary>
internal static partial class HeaderSearch
{
    public const int SampleRows = 400;
    private const int NearRows = 3;

    public static HeaderPlace? Find(Cells cells, string? wantedColumn)
    {
        var rows = Enumerable.Range(0, Math.Min(cells.RowCount, SampleRows)).Select(cells.TextsOf).ToArray();
        bool IsNamed(int row) => wantedColumn is not null && row >= 0 && ColumnNames.Matches(rows[row], wantedColumn).Count > 0;
        var (start, length) = DataBlocks(rows).DefaultIfEmpty()
            .MaxBy(block => (IsNamed(block.Start - 1), block.Length, block.Start));
        // A row of units or a faulty row may stand between the names and the data, and names may be numbers themselves.
        var candidates = Enumerable.Range(0, start).Reverse().Append(start)
            .Where(row => row < rows.Length && rows[row].Length > 1 && (start - row <= NearRows || rows[row].Length >= rows[start].Length))
            .ToList();
        if (candidates.Count == 0)
            return null;
        var named = candidates.FindAll(IsNamed);
        var nearest = (named.Count > 0 ? named : candidates)
            .MinBy(row => row > 0 && rows[row - 1].Length >= rows[row].Length && IsUnits(rows[row]));
        // Files that were joined repeat their header.
        var header = Array.FindIndex(rows, row => row.SequenceEqual(rows[nearest]));
        var fitting = rows.Skip(start).Take(length).Count(row => row.Length > 1 && row.Length <= rows[header].Length);
        var score = fitting + (named.Count > 0 ? SampleRows : 0) + (header < start ? 1 : 0);
        return new HeaderPlace(header, named.Count > 0, score);
    }

    /// <summary>A row such as "UTC, EUR/MWh, [kW]", or one of nothing but dashes and currency signs.</summary>
    public static bool IsUnits(string[] row) =>
        !row.Any(IsValue) && (row.Any(Unit().IsMatch) || row.All(cell => cell is "" or "-" or "–" or "$" or "€" or "£" or "¥"));

    private static List<(int Start, int Length)> DataBlocks(string[][] rows)
    {
        var blocks = new List<(int Start, int Length)>();
        var inBlock = false;
        for (var row = 0; row < rows.Length; row++)
        {
            var holdsValues = rows[row].Any(IsValue);
            if (holdsValues && inBlock)
                blocks[^1] = (blocks[^1].Start, blocks[^1].Length + 1);
            else if (holdsValues)
                blocks.Add((row, 1));
            // Only a row that could be a header ends a block. A remark between the rows does not.
            inBlock = holdsValues || (inBlock && rows[row].Length == 1);
        }
        return blocks;
    }

    private static bool IsValue(string cell) =>
        cell.Any(char.IsAsciiDigit) && (!cell.Any(char.IsLetter) || (cell.Count(char.IsAsciiDigit) >= 8 && char.IsAsciiDigit(cell[0])));

    [GeneratedRegex(@"^(\[.*\]|\(.*\)|.{1,5}/[kM]Wh|[kMG]?(Wh?|VA|[vV]ar|VAr|V)|[oO]hms?|Ω|p\.?u\.?|%|°C|m/s|W/m.{1,2}|UTC)$")]
    private static partial Regex Unit();
}
