using System.Globalization;
using Microgrids.Host.Importers.Tables;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Results;

/// <summary>Reads back what <see cref="CsvFile"/> wrote, a row at a time, so that a year takes no more memory than a day.</summary>
internal sealed class CsvRows : IDisposable
{
    private readonly string path;
    private readonly StreamReader text;
    private readonly List<string> columns = [];
    private readonly List<int> starts = [];
    private string line = "";
    private int lineNumber;
    private string? stamp;
    private DateTimeOffset time;

    public CsvRows(string folder, string table)
    {
        path = Path.Combine(folder, table + ".csv");
        text = File.Exists(path)
            ? new StreamReader(path, new FileStreamOptions { BufferSize = 1 << 16, Share = FileShare.ReadWrite })
            : throw new InputException($"{path}: is missing; write the result files again with: "
                + Shell.Command("export", folder, "--out", Path.TrimEndingDirectorySeparator(folder) + "-again"));
        if (Next())
            columns = [.. line.Split(',')];
    }

    public ReadOnlySpan<char> this[int column] => line.AsSpan(starts[column], starts[column + 1] - starts[column] - 1);

    public int Column(string name) => columns.IndexOf(name) is >= 0 and var found ? found : throw Damage($"there is no column {name}");

    public bool Next()
    {
        if (text.ReadLine() is not { } next)
            return false;
        lineNumber++;
        line = next;
        while (line.AsSpan().Count('"') % 2 == 1 && text.ReadLine() is { } more)
            line += '\n' + more;
        starts.Clear();
        starts.Add(0);
        var quoted = false;
        var letters = line.AsSpan();
        for (var at = 0; at < letters.Length; at++)
        {
            if (letters[at] == '"')
                quoted = !quoted;
            else if (letters[at] == ',' && !quoted)
                starts.Add(at + 1);
        }

        starts.Add(line.Length + 1);
        return starts.Count > columns.Count ? true : throw Damage("the row is cut short");
    }

    /// <summary>Undoes <see cref="CsvFile.Escape"/>.</summary>
    public string Text(int column)
    {
        var cell = this[column] is ['"', .. var inner, '"']
            ? inner.ToString().Replace("\"\"", "\"", StringComparison.Ordinal)
            : this[column].ToString();
        return cell is ['\'', .. var rest] && CsvFile.Escape(rest) == CsvFile.Escape(cell) ? rest : cell;
    }

    /// <summary>NaN for an empty cell.</summary>
    public double Number(int column) => this[column].IsEmpty ? double.NaN
        : PlainNumber.TryParse(this[column], '.', out var number)
            || double.TryParse(this[column], NumberStyles.Float, CultureInfo.InvariantCulture, out number) ? number
        : throw Damage($"{columns[column]} is no number");

    /// <summary>As <see cref="Number"/>, and NaN also for the voltage of a dark bus, which counts in no figure.</summary>
    public double Measured(int column) => Number(column) is var number && number == 0 && columns[column] == "v_pu" ? double.NaN : number;

    /// <summary>Every table's first column is a time.</summary>
    public DateTimeOffset Time()
    {
        // A step has many rows, and parsing takes longer than all else.
        if (stamp is not null && this[0].SequenceEqual(stamp))
            return time;
        stamp = Text(0);
        return DateTimeOffset.TryParse(stamp, CultureInfo.InvariantCulture, out time) ? time : throw Damage($"{columns[0]} is no time");
    }

    public InputException Damage(string what) => new($"{path}:{lineNumber}: {what}");

    public void Dispose() => text.Dispose();
}
