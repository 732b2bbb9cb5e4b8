using System.Collections.Concurrent;
using PuppeteerSharp;

namespace Microgrids.Host.Tests.Report;

/// <summary>One headless browser for a class's tests, which are skipped where none is installed.</summary>
public sealed class Chromium : IAsyncLifetime
{
    private static readonly string? Program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
        .Select(folder => Path.Combine(folder, "chromium")).FirstOrDefault(File.Exists);

    private static readonly WaitForFunctionOptions Patience = new() { Timeout = 180_000, PollingInterval = 50 };
    private IBrowser? browser;

    public static void SkipIfAbsent() => Assert.SkipWhen(Program is null, "Chromium is not installed");

    public static Task UntilAsync(IPage page, string condition) => page.WaitForExpressionAsync(condition, Patience);

    public async ValueTask InitializeAsync()
    {
        // Its sandbox cannot start as root in a container.
        var options = new LaunchOptions { ExecutablePath = Program, Args = ["--no-sandbox", "--disable-gpu"], Timeout = 180_000 };
        browser = Program is null ? null : await Puppeteer.LaunchAsync(options);
    }

    public ValueTask DisposeAsync() => browser?.DisposeAsync() ?? default;

    /// <summary>Draws a page and lets a test use it. Any error, dialog or request for something else fails the test.</summary>
    public async Task VisitAsync(string path, Func<IPage, Task> use)
    {
        var (faults, address) = (new ConcurrentQueue<string>(), new Uri(path).AbsoluteUri);
        await using var page = await browser!.NewPageAsync();
        page.PageError += (_, error) => faults.Enqueue(error.Message);
        page.Console += (_, said) => faults.Enqueue(said.Message.Type is ConsoleType.Error or ConsoleType.Warning ? said.Message.Text : "");
        page.Request += (_, sent) =>
            faults.Enqueue(sent.Request.Url == address || sent.Request.Url.Split(':')[0] is "data" or "blob" ? "" : sent.Request.Url);
        await page.SetViewportAsync(new ViewPortOptions { Width = 1400, Height = 900 });
        await page.GoToAsync(address, timeout: 180_000);
        while (faults.All(fault => fault is "") && !await page.EvaluateExpressionAsync<bool>("document.body.classList.contains('drawn')"))
            await Task.Delay(50);
        if (faults.All(fault => fault is ""))
            await use(page);
        Assert.All(faults, fault => Assert.Equal("", fault));
    }
}
