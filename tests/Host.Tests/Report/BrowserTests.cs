using Microgrids.Host.Tests.Studies;
using PuppeteerSharp;

namespace Microgrids.Host.Tests.Report;

public sealed class BrowserTests : IClassFixture<Chromium>, IDisposable
{
    private const string Charts = "[...document.querySelectorAll('.chart')]";
    private readonly Chromium chromium;
    private readonly Scratch scratch;

    public BrowserTests(Chromium chromium)
    {
        Chromium.SkipIfAbsent();
        (this.chromium, scratch) = (chromium, new Scratch());
    }

    public void Dispose() => scratch.Dispose();

    [Fact]
    public Task The_example_has_units_and_tells_a_window() => chromium.VisitAsync(Run(Executable.Example("ieee33")), async page =>
    {
        var titles = await Texts(page, "h3");
        Assert.Equal("Finished. Windows: 120 cleared. No warnings.", titles[0]);
        string[] wanted =
        [
            "Microgrids, SOPs and voltages", "Prices against the grid's", "Exchanges", "Stored energy", "Shifted load",
            "SOPs: active power", "Tap changer", "Voltage by bus and time", "Losses", "Who paid whom",
        ];
        Assert.Empty(wanted.Except(titles));
        Assert.All(await Texts(page, ".ytitle"), title => Assert.Matches(@"\(.+\)$|^bus$|^rounds$|^money$", title));

        await page.SelectAsync("#window", "18:15 real-time: cleared");
        await Chromium.UntilAsync(page, "story.textContent.includes('--at 2024-06-04T18:15:00+02:00')");
        var told = Executable.Succeed("replay", scratch["run"], "--at", "2024-06-04T18:15").Output;
        Assert.Contains((await Texts(page, "#story"))[0].Split("\n\n")[0], told);
        var saved = await page.EvaluateExpressionAsync<string>($"Plotly.toImage({Charts}[1], {{ format: 'svg', imageDataOnly: true }})");
        Assert.Contains("price (per MWh)", saved);
    });

    [Theory]
    [InlineData("reserve", "Reserve held and used", "00:00 pre: cleared")]
    [InlineData("stochastic", "Day-ahead bids and deliveries", "12:00 balancing: cleared")]
    [InlineData("least-cost", "The operator's rent", "00:00 pre: cleared")]
    public Task Each_family_shows_what_belongs_to_it(string example, string chart, string window) =>
        chromium.VisitAsync(Run(Executable.Example(example), "market.stochastic.outcomes=2"), async page =>
        {
            Assert.Contains(chart, await Texts(page, "h3"));
            await page.SelectAsync("#window", window);
            await Chromium.UntilAsync(page, "document.querySelector('.pair').textContent.includes('Bid curves')");
        });

    [Fact]
    public async Task Names_are_shown_as_text_on_every_page()
    {
        const string Name = "</script><b>a</b>&amp;<img src=x>";
        var path = Barn.WriteTo(scratch, $$"""
            name = "{{Name}}"
            microgrids."{{Name}}".loads.pump.peak-kw = 5
            study.cases { "{{Name}}" {}, dear { grid.buy-per-mwh = 60 } }
            """);
        Executable.Succeed("sweep", path, "--out", scratch["sweep"]);
        var runs = Directory.GetDirectories(scratch["sweep/runs"]);
        Executable.Succeed(["compare", .. runs, "--out", scratch["both"]]);
        foreach (var file in new[] { Path.Combine(runs[0], "report.html"), scratch["sweep/sweep.html"], scratch["both/compare.html"] })
        {
            await chromium.VisitAsync(file, async page =>
            {
                Assert.Contains(await Texts(page, "td"), text => text.Contains(Name, StringComparison.Ordinal));
                Assert.Contains(await Texts(page, "svg text"), text => text.Contains(Name, StringComparison.Ordinal));
                Assert.Empty(await Texts(page, "img, td b, h1 b"));
            });
        }
    }

    [Fact]
    public async Task A_long_run_opens_with_its_warnings_and_holds_the_rounds_of_the_month_that_is_asked_for()
    {
        var report = Run(Barn.WriteTo(scratch), "time.days=70", "grid.voltage-pu={ min = 1.01, max = 1.1 }");
        async Task<string[]> HeldDays(IPage page) => [.. (await Texts(page, "#day option")).Where(day => !day.Contains("not held"))];
        await chromium.VisitAsync(report, async page =>
        {
            Assert.Contains("more of the kind \"voltage\"", (await Texts(page, "main > .warning:first-child"))[0]);
            Assert.Equal(31 + 7, (await HeldDays(page)).Length);
        });
        var written = await File.ReadAllBytesAsync(report, TestContext.Current.CancellationToken);
        Executable.Succeed("report", scratch["run"]);
        Assert.Equal(written, await File.ReadAllBytesAsync(report, TestContext.Current.CancellationToken));

        Executable.Succeed("report", scratch["run"], "--at", "2024-08-01");
        await chromium.VisitAsync(report, async page => Assert.Contains("2024-08-12", await HeldDays(page)));
    }

    private static Task<string[]> Texts(IPage page, string selector) =>
        page.EvaluateFunctionAsync<string[]>(
            "selector => [...document.querySelectorAll(selector)].map(found => found.textContent)", selector);

    private string Run(string scenario, params string[] settings)
    {
        Executable.Succeed(["run", scenario, "--out", scratch["run"], .. Executable.Set(settings)]);
        return scratch["run/report.html"];
    }
}
