using System.Buffers;
using System.Globalization;
using System.Text;
using Microgrids.Domain.Figures;

namespace Microgrids.Host.Results;

/// <summary>
/// Appends rows to a CSV file, in the same bytes under every locale. A year has ten million numbers, so it formats their digits itself.
/// </summary>
internal sealed class CsvFile(Stream stream) : IDisposable
{
    private static readonly SearchValues<char> NeedsQuotes = SearchValues.Create(",\"\r\n");
    private static readonly long[] PowersOfTen = [1, 10, 100, 1_000, 10_000, 100_000, 1_000_000, 10_000_000, 100_000_000];
    private readonly ArrayBufferWriter<byte> buffer = new(1 << 16);
    private bool rowStarted;

    /// <summary>Whether rows reach the file only with <see cref="Flush"/>.</summary>
    public bool HoldsRows { get; init; }

    /// <summary>In bytes, with the rows that have not reached the file yet.</summary>
    public long Length => stream.Position + buffer.WrittenCount;

    /// <summary>
    /// A cell that a spreadsheet shows as text: quoted where needed, and with an apostrophe before what would start a formula.
    /// </summary>
    public static string Escape(string text)
    {
        if (text.TrimStart(' ') is ['=' or '+' or '-' or '@' or '\t' or '\r', ..]
            && !long.TryParse(text, CultureInfo.InvariantCulture, out _))
            text = "'" + text;
        return text.AsSpan().ContainsAny(NeedsQuotes) ? $"\"{text.Replace("\"", "\"\"", StringComparison.Ordinal)}\"" : text;
    }

    public static void Save(string folder, string name, IEnumerable<object?[]> rows) => AtomicFile.Write(folder, name, stream =>
    {
        using var file = new CsvFile(stream);
        foreach (var row in rows)
            file.Row(row);
        file.Flush();
    });

    public CsvFile Text(string? text) => Verbatim(Escape(text ?? ""));

    /// <summary>Empty for what is unknown or not finite.</summary>
    public CsvFile Number(double? value, int decimals = 4)
    {
        if (value is not { } number || !double.IsFinite(number))
            return Verbatim("");
        var scaled = Math.Round(Math.Abs(number) * PowersOfTen[decimals]);
        if (scaled >= 1e18)
            return Verbatim(new ExactNumber(number).ToString());

        Separate();
        Span<byte> digits = stackalloc byte[24];
        var at = digits.Length;
        var rest = (long)scaled;
        for (var place = 0; rest > 0 || place <= decimals; rest /= 10, place++)
        {
            if (place == decimals && place > 0)
                digits[--at] = (byte)'.';
            digits[--at] = (byte)('0' + (rest % 10));
        }

        if (number < 0 && scaled > 0)
            digits[--at] = (byte)'-';
        buffer.Write(digits[at..]);
        return this;
    }

    public void Row(IEnumerable<object?> cells)
    {
        foreach (var cell in cells)
        {
            _ = cell switch
            {
                double number => Number(number, 6),
                int whole => Number(whole, 0),
                long whole => Number(whole, 0),
                bool flag => Number(flag ? 1 : 0, 0),
                ExactNumber exact => Verbatim(exact.ToString()),
                _ => Text(cell?.ToString()),
            };
        }

        EndRow();
    }

    public void Header(Table table) => Row(table.Columns);

    public void EndRow()
    {
        buffer.Write("\n"u8);
        rowStarted = false;
        if (!HoldsRows && buffer.WrittenCount > 1 << 15)
            Flush();
    }

    public void Flush()
    {
        stream.Write(buffer.WrittenSpan);
        buffer.ResetWrittenCount();
    }

    public void Dispose() => stream.Dispose();

    private CsvFile Verbatim(string cell)
    {
        Separate();
        Encoding.UTF8.GetBytes(cell, buffer);
        return this;
    }

    private void Separate()
    {
        if (rowStarted)
            buffer.Write(","u8);
        rowStarted = true;
    }
}

/// <summary>A cell's number that is written with all its digits.</summary>
internal sealed record ExactNumber(double Value)
{
    public override string ToString() => Value.ToString("R", CultureInfo.InvariantCulture);
}
