using System.Buffers;

namespace Microgrids.Host.Importers.Tables;

/// <summary>Rows of trimmed text in one buffer, so that a large file costs no object for each cell. Empty rows are not kept.</summary>
internal sealed class Cells(string path, int expectedLetters)
{
    private readonly ArrayBufferWriter<char> letters = new(Math.Max(1, expectedLetters));
    private readonly List<int> cellStarts = [0];
    private readonly List<int> rowStarts = [0];
    private readonly List<int> lines = [];

    public int RowCount => lines.Count;

    public ReadOnlySpan<char> this[int row, int column] => column < WidthOf(row) ? Cell(rowStarts[row] + column) : [];

    /// <summary>Refuses a table by the size that its file states, before any of it is read.</summary>
    public static void CheckSize(string place, long rows, long columns)
    {
        if (rows > InputLimits.TableRows || rows * columns > InputLimits.TableCells)
        {
            throw new InputException(
                $"{place} spans more than the limit of {InputLimits.TableRows:N0} rows or {InputLimits.TableCells:N0} cells");
        }
    }

    /// <summary>The number of cells up to the last one that holds anything.</summary>
    public int WidthOf(int row) => rowStarts[row + 1] - rowStarts[row];

    public int LineOf(int row) => lines[row];

    public string[] TextsOf(int row) => [.. Enumerable.Range(0, WidthOf(row)).Select(column => this[row, column].ToString())];

    public void Add(ReadOnlySpan<char> cell)
    {
        if (cellStarts.Count > InputLimits.TableCells || letters.WrittenCount + cell.Length > InputLimits.FileBytes)
        {
            throw new InputException(
                $"{path} has more than the limit of {InputLimits.TableCells:N0} cells or {InputLimits.FileBytes:N0} letters");
        }
        letters.Write(cell.Trim());
        cellStarts.Add(letters.WrittenCount);
    }

    public void AddRow(IEnumerable<string?> texts, int line)
    {
        foreach (var text in texts)
            Add(text);
        EndRow(line);
    }

    public void EndRow(int line)
    {
        while (cellStarts.Count - 1 > rowStarts[^1] && cellStarts[^1] == cellStarts[^2])
            cellStarts.RemoveAt(cellStarts.Count - 1);
        if (cellStarts.Count - 1 == rowStarts[^1])
            return;
        if (lines.Count == InputLimits.TableRows)
            throw new InputException($"{path} has more than the limit of {InputLimits.TableRows:N0} rows");
        rowStarts.Add(cellStarts.Count - 1);
        lines.Add(line);
    }

    private ReadOnlySpan<char> Cell(int index) => letters.WrittenSpan[cellStarts[index]..cellStarts[index + 1]];
}
