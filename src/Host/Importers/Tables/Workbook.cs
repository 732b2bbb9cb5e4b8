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
    public const int DaysFrom1900To1904 = 1462;

    /// <summary>The days on which the library puts a time of day without a date, in each date system.</summary>
    private static readonly DateTime[] DaysZero = [new(1899, 12, 31), new(1904, 1, 1)];

    public static bool Is(byte[] content) => content is [(byte)'P', (byte)'K', 3, 4, ..] or [0xD0, 0xCF, 0x11, 0xE0, ..];

    public static List<Sheet> Sheets(byte[] content, string path)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        try
        {
            var date1904 = content[0] == 'P' ? DateSystemOfArchive(content, path) : null;
            using var reader = ExcelReaderFactory.CreateReader(new MemoryStream(content));
            var sheets = new List<Sheet>();
            for (var more = reader.ResultsCount > 0; more; more = reader.NextResult())
            {
                // The library heeds date1904="1", but not "true", which means the same.
                var cells = Read(reader, path, missedDays: date1904 == "true" ? DaysFrom1900To1904 : 0);
                sheets.Add(new Sheet(path, cells) { Name = reader.Name, CountsFrom1904 = date1904 is "1" or "true" });
            }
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

    /// <summary>Checks the archive, and gives the attribute date1904 as it is written.</summary>
    private static string? DateSystemOfArchive(byte[] content, string path)
    {
        using var archive = new ZipArchive(new MemoryStream(content));
        if (!archive.Entries.Any(entry => entry.FullName.StartsWith("xl", StringComparison.OrdinalIgnoreCase)))
            throw new InputException($"{path} is an archive, but no Excel workbook; unpack it, or save the table as .xlsx or CSV");
        if (archive.Entries.Sum(entry => (double)entry.Length) > InputLimits.FileBytes)
            throw InputLimits.UnpacksTooLarge(path);
        var book = archive.Entries.FirstOrDefault(entry => entry.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase));
        if (book is null)
            return null;
        using var xml = XmlReader.Create(book.Open(), new XmlReaderSettings { CloseInput = true });
        while (xml.Read())
        {
            if (xml.LocalName == "workbookPr")
                return xml.GetAttribute("date1904");
        }
        return null;
    }

    private static Cells Read(IExcelDataReader sheet, string path, int missedDays)
    {
        Cells.CheckSize($"{path}: the sheet {Wording.Quote(sheet.Name)}", sheet.RowCount, sheet.FieldCount);
        var cells = new Cells(path, 0);
        for (var line = 1; sheet.Read(); line++)
        {
            for (var column = 0; column < sheet.FieldCount; column++)
                cells.Add(Text(sheet.GetValue(column) is DateTime time ? ClockOrDate(time, missedDays) : sheet.GetValue(column)));
            cells.EndRow(line);
        }
        return cells;
    }

    /// <summary>A time of day alone lies on the day that Excel counts from, or at its end if it is 24:00.</summary>
    private static object ClockOrDate(DateTime time, int missedDays)
    {
        foreach (var zero in DaysZero)
        {
            if (Math.Round((time - zero).TotalSeconds) is >= 0 and <= TimeSpan.SecondsPerDay)
                return time - zero;
        }
        return time.Year < 1900 ? time.TimeOfDay : time.AddDays(missedDays);
    }

    private static string? Text(object? value) => value switch
    {
        // Times that were filled down a column drift by milliseconds.
        DateTime { Year: < 9999 } time => time.AddMilliseconds(500).ToString("s", CultureInfo.InvariantCulture).Replace("T00:00:00", ""),
        TimeSpan span when Math.Round(span.TotalSeconds) is var seconds =>
            $"{Math.Floor(seconds / 3600):00}:{Math.Floor(seconds / 60 % 60):00}:{seconds % 60:00}",
        _ => Convert.ToString(value, CultureInfo.InvariantCulture),
    };
}
