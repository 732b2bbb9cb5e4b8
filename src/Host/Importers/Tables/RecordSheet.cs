namespace Microgrids.Host.Importers.Tables;

/// <summary>Records with named fields, as Parquet and JSON hold them. They have numbers in place of lines.</summary>
/// <param name="notes">What the file says beside its records.</param>
internal sealed class RecordSheet(string path, Cells cells, IEnumerable<string> notes) : Sheet(path, cells)
{
    public static Cells CellsOf(string path, IReadOnlyList<string> fields, long count, IEnumerable<IEnumerable<string?>> records)
    {
        Cells.CheckSize(path, count, fields.Count);
        var cells = new Cells(path, 0);
        foreach (var (number, record) in records.Prepend(fields).Index())
            cells.AddRow(record, number);
        return cells;
    }

    public override HeaderPlace? FindHeader(string? wantedColumn)
    {
        if (Top.RowCount == 0 || Top.LineOf(0) > 0)
            return null;
        var isNamed = wantedColumn is not null && ColumnNames.Matches(Top.TextsOf(0), wantedColumn).Count > 0;
        return new HeaderPlace(0, isNamed, Top.RowCount + (isNamed ? InputLimits.TableRows : 0));
    }

    public override string Place(int line) => $"{Path}: record {line}";

    protected override IEnumerable<string> LinesAbove(int row) => notes;
}
