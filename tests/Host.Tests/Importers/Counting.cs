using Microgrids.Host.Importers;
using Microgrids.Host.Importers.TimeSeries;

namespace Microgrids.Host.Tests.Importers;

/// <summary>Series that count 1, 2, 3 and so on, so that a misplaced value shows. In a table, a bar stands for a line end.</summary>
internal static class Counting
{
    public static SeriesFormat In(string zone) => new(Zones.Named(zone));

    public static string Lines(int count, Func<int, string> line) => Join("|", count, line);

    public static string Join(string separator, int count, Func<int, string> cell) =>
        string.Join(separator, Enumerable.Range(1, count).Select(cell));

    public static Reading[] Read(string table, string? column, SeriesFormat format, List<string>? warnings = null) =>
        Read(Samples.Text(table.Replace('|', '\n')), column, format, warnings);

    public static Reading[] Read(SourceFile file, string? column, SeriesFormat format, List<string>? warnings = null) =>
        new SeriesReader(warnings ?? []).Read([file], column, format).Readings;

    public static void AssertCounts(string start, int count, int minutes, IEnumerable<Reading> readings)
    {
        var first = DateTimeOffset.Parse(start, null).ToUnixTimeSeconds();
        long At(int step) => first + (step * minutes * 60L);
        Assert.Equal(
            Enumerable.Range(0, count).Select(step => (At(step), At(step + 1), step + 1.0)),
            readings.Select(reading => (reading.Start, reading.End, reading.Value)));
    }
}
