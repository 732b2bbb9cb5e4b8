using Microgrids.Host.Tests.Studies;

namespace Microgrids.Host.Tests.Runs;

/// <summary>Twelve lines in a row lead to the barn. The further out a line lies, the lower is its rating.</summary>
public sealed class DetailTests : IDisposable
{
    private readonly Scratch scratch = new();

    public DetailTests() => File.WriteAllText(scratch["row.csv"], "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar,rating_kva\n"
        + string.Concat(Enumerable.Range(1, 12).Select(i => $"{i - 1},{i},10,0.01,0.01,{(i == 5 ? 1 : 0)},0,{1000 - (50 * i)}\n")));

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Meters_keep_the_buses_with_a_load_and_the_ten_fullest_lines()
    {
        var folder = Run("meters");

        Assert.Equal(["5", "12"], Barn.Rows(folder, "buses").Select(row => row["bus"]).Distinct());
        Assert.Equal(Enumerable.Range(3, 10).Select(i => $"{i - 1}-{i}"), Barn.Rows(folder, "lines").Select(row => row["line"]).Distinct());
    }

    [Fact]
    public void Totals_have_no_table_by_bus_line_asset_or_microgrid_but_the_bills_and_the_pages_say_so()
    {
        var folder = Run("totals");

        Assert.Equal(
            ["bills", "grid", "rounds", "warnings", "windows"],
            Directory.GetFiles(folder, "*.csv").Select(Path.GetFileNameWithoutExtension).Order());
        Assert.Contains("results.detail is totals", InProcess.Succeed("report", folder).Output);
        InProcess.Succeed("compare", folder, Run("full"), "--out", scratch["both"]);
        Assert.Contains("In totals, results.detail is totals", File.ReadAllText(scratch["both/compare.html"]));
    }

    [Theory]
    [InlineData("totals", "full")]
    [InlineData("full", "meters")]
    [InlineData("meters", "totals")]
    public void An_export_gives_the_files_of_a_run_at_that_detail_and_the_summary_is_the_same(string recorded, string asked)
    {
        InProcess.Succeed("export", Run(recorded), "--out", scratch["again"], "--detail", asked);

        Assert.Equal(Contents(Run(asked)), Contents(scratch["again"]));
        Assert.Equal(File.ReadAllText(scratch[$"{recorded}/summary.json"]), File.ReadAllText(scratch[$"{asked}/summary.json"]));
    }

    [Fact]
    public void Totals_keep_each_microgrid_s_cost_where_an_owner_stands_for_it()
    {
        var scenario = Barn.WriteTo(scratch, "microgrids.farm.owner = estate\nresults.detail = totals");

        InProcess.Succeed("run", scenario, "--out", scratch["owned"]);

        var run = Results.FinishedRun.Read(scratch["owned"]);
        Assert.Equal(["farm"], run.Microgrids);
        Assert.Equal(run.CostOf("estate"), run.CostOfMicrogrid("farm"), 1e-5);
    }

    [Fact]
    public void A_resumed_run_keeps_its_detail()
    {
        var folder = Run("totals");
        var before = Contents(folder);
        File.Delete(Path.Combine(folder, "summary.json"));

        InProcess.Succeed("resume", folder);

        Assert.Equal(before, Contents(folder));
    }

    [Fact]
    public void An_unknown_detail_is_refused_with_the_known_ones() =>
        Assert.Contains("choose from full, meters, totals", InProcess.Run("export", "any", "--out", "new", "--detail", "most").Errors);

    private static string[] Contents(string folder) =>
    [
        .. Directory.GetFiles(folder, "*.csv").Concat(Directory.GetFiles(folder, "s*.json")).Order()
            .Select(path => Path.GetFileName(path) + File.ReadAllText(path)),
    ];

    private string Run(string detail)
    {
        var scenario = Barn.WriteTo(scratch, "grid.feeder = row.csv\nmicrogrids.farm.buses = [12]");
        InProcess.Succeed("run", scenario, "--out", scratch[detail], "--set", $"results.detail={detail}");
        return scratch[detail];
    }
}
