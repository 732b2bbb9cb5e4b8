using System.Runtime.InteropServices;
using System.Text.Json.Serialization;

namespace Microgrids.Host.Report;

/// <summary>A part of a page. Browser/page.js draws each kind.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "kind")]
[JsonDerivedType(typeof(Heading), "heading")]
[JsonDerivedType(typeof(Notice), "notice")]
[JsonDerivedType(typeof(Sheet), "sheet")]
[JsonDerivedType(typeof(Tiles), "tiles")]
[JsonDerivedType(typeof(TimeChart), "time")]
[JsonDerivedType(typeof(Heatmap), "heatmap")]
[JsonDerivedType(typeof(BarChart), "bars")]
[JsonDerivedType(typeof(FeederMap), "feeder")]
[JsonDerivedType(typeof(WindowPicker), "windows")]
internal abstract record Block(string Title);

internal sealed record Heading(string Title) : Block(Title);

internal sealed record Notice(string Title, bool IsWarning, string[] Lines) : Block(Title);

/// <summary>A table whose first row is its header.</summary>
internal sealed record Sheet(string Title, string[][] Rows) : Block(Title);

/// <param name="Pairs">Each is a label and its value.</param>
internal sealed record Tiles(string[][] Pairs) : Block("");

internal sealed record TimeChart(string Title, string Unit, Line[] Lines) : Block(Title)
{
    public bool IsBlank() => !Lines.Any(line => line.Values.AsSpan().ContainsAnyExcept((byte)0));
}

/// <param name="Values">See <see cref="Floats"/>.</param>
/// <param name="Style">Empty, "reference" for a dashed grey line, or "from" and then "to" for the two edges of a band.</param>
internal sealed record Line(string Name, TimeAxis Axis, byte[] Values, string Style = "");

/// <summary>Voltages, a row for each bus.</summary>
internal sealed record Heatmap(string Title, TimeAxis Axis, string[] Buses, byte[][] Rows) : Block(Title);

internal sealed record BarChart(string Title, string Unit, string[] Categories, Bars[] Groups, bool Stacked = false) : Block(Title);

/// <param name="Margins">Half the width of each bar's interval, or empty. A chart with margins is drawn as points.</param>
internal sealed record Bars(string Name, double[] Values, double[] Margins);

/// <summary>It takes its voltages from the page's heatmap.</summary>
internal sealed record FeederMap(string Title, MapBus[] Buses, MapSop[] Sops) : Block(Title);

/// <param name="Upstream">An index into the map's buses, or −1.</param>
internal sealed record MapBus(string Name, int Upstream, string? Owner, List<string> Assets);

internal sealed record MapSop(string Id, int FirstBus, int SecondBus);

/// <param name="Folder">The name of the run's folder, for the commands that the page suggests.</param>
internal sealed record WindowPicker(string Title, string Folder, PickerDay[] Days) : Block(Title);

/// <param name="Windows">JSON in gzip, as <see cref="DayStories"/> writes it. Null where the page does not hold the day's rounds.</param>
internal sealed record PickerDay(string Date, long StartUnixMs, byte[]? Windows);

internal static class Floats
{
    /// <summary>Four bytes a number, which a browser reads without parsing. NaN leaves a gap.</summary>
    public static byte[] Of(float[] values) => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();
}
