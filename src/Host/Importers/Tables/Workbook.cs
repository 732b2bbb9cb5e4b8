using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using ExcelDataReader.Exceptions;

namespace Microgrids.Host.Importers.Tables;

/// <summary>Turns the sheets of an Excel workbook into text, with numbers and times in their invariant forms.</summary>
internal static class Workbook
{
    public static bool Is(byte[] content) => content is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<(string Name, Cells Cells)> Sheets(byte[] content, string path)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            if (content[0] == 'P')
                CheckArchive(content, path);
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(content));
            var sheets = new List<(string, Cells)>();
            for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
                sheets.Add((reader.Name, Read(reader, path)));
            return sheets;
        }
        catch (Exception fault) when (fault is ExcelReaderException or InvalidDataException or IOException or XmlException
            or FormatException or ArgumentException or OverflowException or InvalidOperationException or NotSupportedException
            or NullReferenceException or IndexOutOfRangeException)
        {
            // The library has no exception of its own for most kinds of damage.
            throw new InputException($"{path}: the workbook is damaged or locked by a password; save it again, or as CSV");
        }
    }

    private static void CheckArchive(byte[] content, string path)
    {
        using var archive = new ZipArchive(new MemoryStream(content));
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            throw new InputException($"{path} is an archive, but no Excel workbook; unpack it, or save the table as .xlsx or CSV");
        if (archive.Entries.Sum(entry => (double)entry.Length) > InputLimits.FileBytes)
            throw new InputException($"{path} unpacks to more than the limit of {InputLimits.FileBytes / 1_000_000} MB");
    }

    private static Cells Read(IExcelDataReader sheet, string path)
    {
        if ((long)sheet.RowCount * sheet.FieldCount > InputLimits.TableCells || sheet.RowCount > InputLimits.TableRows)
        {
            throw new InputException(
                $"{path}: the sheet {Wording.Quote(sheet.Name)} spans more than the limit of {InputLimits.TableCells:N0} cells");
        }
        var cells = new Cells(path, 0);
        for (var line = 1; sheet.Read(); line++)
        {
            for (var column = 0; column < sheet.FieldCount; column++)
                cells.Add(Text(sheet.GetValue(column)));
            cells.EndRow(line);
        }
        return cells;
    }

    private static string? Text(object? value) => value switch
    {
        // A time of day alone lies on the day that Excel counts from.
        DateTime { Year: < 1900 } clock => Text(clock.TimeOfDay),
        // Times that were filled down a column drift by milliseconds.
        DateTime { Year: < 9999 } time => time.AddMilliseconds(500).ToString("s", CultureInfo.InvariantCulture).Replace("T00:00:00", ""),
        TimeSpan span when Math.Round(span.TotalSeconds) is var seconds =>
            $"{Math.Floor(seconds / 3600):00}:{Math.Floor(seconds / 60 % 60):00}:{seconds % 60:00}",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
