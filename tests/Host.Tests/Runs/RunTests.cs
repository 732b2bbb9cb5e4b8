using System.Diagnostics;
using Microgrids.Host.Results;

namespace Microgrids.Host.Tests.Runs;

public sealed class RunTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task On_the_example_the_market_keeps_the_voltages_and_loses_far_less_than_no_market()
    {
        var ended = Executable.Succeed("run", Executable.Example("ieee33"), "--out", scratch["market"]);
        await Hamlet.RunAsync(Executable.Example("ieee33"), scratch["passive"], "market.mechanism=passive");

        double Of(string run, string key) => Hamlet.Summary(scratch[run]).GetProperty(key).GetDouble();
        Assert.Equal(0, Of("market", "voltage_violation_steps"));
        Assert.True(Of("passive", "voltage_violation_steps") > 0);
        Assert.True(Of("market", "line_loss_kwh") < 0.6 * Of("passive", "line_loss_kwh"));
        Assert.StartsWith("windows    120 cleared\n", ended.Output, StringComparison.Ordinal);
        Assert.All(ended.Errors.Split('\n', StringSplitOptions.RemoveEmptyEntries), line =>
            Assert.StartsWith("step ", line, StringComparison.Ordinal));
    }

    [Fact]
    public void One_core_narrower_vectors_another_locale_and_another_time_zone_give_the_same_bytes()
    {
        var elsewhere = new ProcessStartInfo(Executable.Program, ["run", Executable.Example("ieee33"), "--out", scratch["there"]])
        {
            Environment =
                { ["DOTNET_PROCESSOR_COUNT"] = "1", ["DOTNET_EnableAVX2"] = "0", ["LC_ALL"] = "de_DE.UTF-8", ["TZ"] = "Pacific/Chatham" },
        };
        using var there = new Executable(elsewhere);
        InProcess.Succeed("run", Executable.Example("ieee33"), "--out", scratch["here"]);

        Assert.Equal(0, there.Wait().Code);
        Executable.AssertSameResults(scratch["here"], scratch["there"]);
    }

    [Fact]
    public void Bad_input_names_every_mistake_and_makes_no_folder()
    {
        var scenario = Hamlet.WriteTo(scratch, "grid.islandet = true\nmicrogrids.west.solar.roofs.bus = 61\n");

        var ended = InProcess.Run("run", scenario, "--out", scratch["out"]);

        Assert.Equal(2, ended.Code);
        Assert.Matches(@"hamlet.conf:21: grid.islandet: .*did you mean islanded", ended.Errors);
        Assert.Matches(@"hamlet.conf:22: microgrids.west.solar.roofs.bus: .*no bus 61", ended.Errors);
        Assert.False(Path.Exists(scratch["out"]));
    }

    [Fact]
    public void A_folder_that_holds_anything_is_refused()
    {
        var ended = InProcess.Run("run", Hamlet.WriteTo(scratch), "--out", scratch[""]);

        Assert.Equal((2, 2), (ended.Code, Directory.GetFileSystemEntries(scratch[""]).Length));
        Assert.Contains("is not empty", ended.Errors, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData(0, "Examples:", "--help")]
    [InlineData(0, "0.1.0", "--version")]
    [InlineData(2, "SCENARIO|argument", "run")]
    [InlineData(2, "--fast", "run", "town.conf", "--fast")]
    [InlineData(2, "there is no folder", "resume", "nowhere")]
    public void The_command_line_explains_itself(int code, string expected, params string[] words)
    {
        var ended = Executable.Run(words);

        Assert.Equal(code, ended.Code);
        Assert.Matches(expected, code == 0 ? ended.Output : ended.Errors);
    }

    [Fact]
    public void The_33_bus_feeder_loses_what_Baran_and_Wu_found()
    {
        var ended = Executable.Succeed("powerflow", Path.Combine(Executable.Root, "config/ieee33-feeder.csv"));

        Assert.Contains("\n18,0.9130", ended.Output, StringComparison.Ordinal);
        Assert.Contains("line losses 202.68 kW", ended.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_name_with_a_formula_a_comma_a_quote_and_a_path_stays_text()
    {
        var scenario = Hamlet.WriteTo(
            scratch, """microgrids { "=SUM(A1), \"x\" ../<b>" { loads.mill { peak-kw = 10, profile = load } } }""");

        await Hamlet.RunAsync(scenario, scratch["out"]);

        Assert.Contains(
            ""","'=SUM(A1), ""x"" ../<b>",5.000000,""", File.ReadAllLines(scratch["out/microgrids.csv"])[1], StringComparison.Ordinal);
        Assert.True(Hamlet.Summary(scratch["out"]).GetProperty("parties").TryGetProperty("=SUM(A1), \"x\" ../<b>", out _));
    }

    [Theory]
    [InlineData(-0.00004, 4, "0.0000")]
    [InlineData(-1234.56789, 4, "-1234.5679")]
    [InlineData(0.99999999999, 8, "1.00000000")]
    [InlineData(-3, 0, "-3")]
    [InlineData(1e30, 4, "1E+30")]
    [InlineData(double.NaN, 4, "")]
    public void Numbers_have_fixed_decimals_and_no_negative_zero(double value, int decimals, string expected)
    {
        var bytes = new MemoryStream();
        using var file = new CsvFile(bytes);

        file.Number(value, decimals).Flush();

        Assert.Equal(expected, System.Text.Encoding.UTF8.GetString(bytes.ToArray()));
    }
}
