using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Commands;

public sealed class StreetExampleTests : IDisposable
{
    private static readonly string Study = Executable.Example("studies/street-tariffs");
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public async Task The_cars_overload_the_cable_unless_a_peak_charge_spreads_them_and_compare_shows_what_an_outage_cost()
    {
        const string Storm = """events.storm={ from = "2023-02-02T18:00", to = "2023-02-02T19:00", set.grid.islanded = true }""";
        await Hamlet.RunAsync(Study, scratch["flat"], "time.days=2");
        await Hamlet.RunAsync(Study, scratch["peak"], "time.days=2", "grid.tariff.peak-per-kw=5", Storm, "templates.electric.storage=null");

        var (flat, peak) = (Hamlet.Summary(scratch["flat"]), Hamlet.Summary(scratch["peak"]));
        Assert.True(flat.GetProperty("overload_steps").GetDouble() > 0);
        Assert.Equal(0, peak.GetProperty("overload_steps").GetDouble());

        // Without batteries, the plain homes lose an hour of their 4.8 kW, at 3 a kWh.
        var compared = InProcess.Succeed("compare", scratch["flat"], scratch["peak"], "--out", scratch["compared"]).Output;
        Assert.Matches(@"by plain-homes +- +14\.40", compared);
        Assert.All(["energy that cars lacked", "missing heat", "lowest indoor temperature", "peak charges", "lost during storm"], label =>
            Assert.Contains(label, compared, StringComparison.Ordinal));
    }
}
