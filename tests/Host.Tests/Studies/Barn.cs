namespace Microgrids.Host.Tests.Studies;

/// <summary>A run that can be worked out by hand: 100 kW for 24 hours at 50 per MWh cost 120.</summary>
internal static class Barn
{
    public const string Text = """
        time { start = 2024-06-04, zone = Europe/Berlin }
        horizon { mode = day-ahead, real-time-step-minutes = 60 }
        grid.buy-per-mwh = 50
        microgrids.farm.loads.barn.peak-kw = 100
        market.mechanism = passive

        """;

    public const string Load = "microgrids.farm.loads.barn.peak-kw";

    public static string WriteTo(Scratch scratch, string added = "")
    {
        File.WriteAllText(scratch["barn.conf"], Text + added);
        return scratch["barn.conf"];
    }

    /// <summary>A CSV result's rows, each by its columns' names.</summary>
    public static List<Dictionary<string, string>> Rows(string folder, string table)
    {
        var columns = File.ReadLines(Path.Combine(folder, table + ".csv")).First().Split(',');
        using var rows = new Results.CsvRows(folder, table);
        var all = new List<Dictionary<string, string>>();
        while (rows.Next())
            all.Add(columns.ToDictionary(name => name, name => rows.Text(rows.Column(name))));
        return all;
    }
}
