using System.Globalization;
using Parquet;
using Parquet.Data;
using Parquet.Schema;

namespace Microgrids.Host.Importers.Tables;

/// <summary>Turns the columns of a Parquet file into text, with numbers and times in their invariant forms.</summary>
internal static class ParquetRecords
{
    public static bool Is(byte[] content) => content.AsSpan().StartsWith("PAR1"u8);

    public static Sheet Sheet(byte[] content, string path)
    {
        try
        {
            return new RecordSheet(path, ReadAsync(content, path).GetAwaiter().GetResult(), []);
        }
        catch (Exception fault) when (fault is not InputException)
        {
            // The library and its five decompressors have no common exception for damage.
            throw new InputException($"{path}: the Parquet file is damaged, cut short or encrypted; write it again, or as CSV");
        }
    }

    private static async Task<Cells> ReadAsync(byte[] content, string path)
    {
        await using var file = await ParquetReader.CreateAsync(ParquetStream.Of(content));
        var fields = Array.FindAll(file.Schema.DataFields, field => field.MaxRepetitionLevel == 0);
        var chunks = file.RowGroups.SelectMany(group => group.RowGroup.Columns).Select(chunk => chunk.MetaData!);
        if (chunks.Sum(chunk => Math.Abs((double)chunk.TotalUncompressedSize)) > InputLimits.FileBytes)
            throw InputLimits.UnpacksTooLarge(path);
        var records = file.RowGroups.SelectMany(group => Records(group, fields));
        return RecordSheet.CellsOf(
            path, [.. fields.Select(field => string.Join('.', field.Path.ToList()))], file.RowGroups.Sum(group => Math.Abs(group.RowCount)),
            records);
    }

    private static IEnumerable<IEnumerable<string?>> Records(ParquetRowGroupReader group, DataField[] fields)
    {
        var columns = Array.ConvertAll(fields, field => ReadColumn(group, field));
        return Enumerable.Range(0, (int)group.RowCount).Select(row => columns.Select(column => column(row)));
    }

    private static Func<int, string?> ReadColumn(ParquetRowGroupReader group, DataField field)
    {
        if (group.GetMetadata(field)?.MetaData?.NumValues != group.RowCount)
            throw new InvalidDataException();
        using var data = group.ReadRawColumnDataBaseAsync(field, CancellationToken.None).AsTask().GetAwaiter().GetResult();
        Func<int, string?> valueAt = Values((dynamic)data, field);
        if (field.MaxDefinitionLevel == 0)
            return valueAt;
        // Nulls are not stored; a level below the highest says that a row has none.
        var stored = 0;
        var indices = Array.ConvertAll(data.DefinitionLevels.ToArray(), level => level == field.MaxDefinitionLevel ? stored++ : -1);
        return row => indices[row] < 0 ? null : valueAt(indices[row]);
    }

    private static Func<int, string?> Values<T>(RawColumnData<T> data, DataField field)
        where T : struct
    {
        var values = data.Values.ToArray();
        if (values is ReadOnlyMemory<char>[] texts)
        {
            // The texts lie in a buffer that goes back to the library's pool.
            var copies = Array.ConvertAll(texts, text => text.ToString());
            return index => copies[index];
        }
        return index => Text(values[index], field);
    }

    private static string? Text(object value, DataField field) => (value, field) switch
    {
        (DateTime time, _) =>
            time.ToString(IsUtc(field) ? "yyyy-MM-ddTHH:mm:ss.FFFZ" : "yyyy-MM-ddTHH:mm:ss.FFF", CultureInfo.InvariantCulture),
        (int or long, TimeDataField clock) => TimeSpan.FromSeconds(Convert.ToDouble(value, null) / TicksPerSecond(clock)).ToString(),
        (bool flag, _) => flag ? "true" : "false",
        _ => (value as IFormattable)?.ToString(null, CultureInfo.InvariantCulture),
    };

    /// <summary>The older annotation of a timestamp always means UTC, and the newer one says whether it does.</summary>
    private static bool IsUtc(DataField field) => field.SchemaElement?.LogicalType?.TIMESTAMP?.IsAdjustedToUTC
        ?? field.SchemaElement?.ConvertedType is Parquet.Meta.ConvertedType.TIMESTAMP_MILLIS or Parquet.Meta.ConvertedType.TIMESTAMP_MICROS;

    private static double TicksPerSecond(TimeDataField clock) =>
        clock.Precision switch { TimeUnitPrecision.Millis => 1e3, TimeUnitPrecision.Micros => 1e6, _ => 1e9 };
}
