using Microgrids.Host.Terminal;

namespace Microgrids.Host.Tests.Runs;

public sealed class ClosingTests
{
    [Fact]
    public void The_last_line_tells_of_failed_windows()
    {
        using var scratch = new Scratch();
        var (run, summary) = (scratch["run"], scratch["run/summary.json"]);
        InProcess.Succeed("run", Path.Combine(Executable.Root, "config/reserve.conf"), "--out", run, "--set", "market.mechanism=passive");
        Assert.DoesNotContain("FAILED", RunDisplay.Closing(run).Last(), StringComparison.Ordinal);

        File.WriteAllText(summary, File.ReadAllText(summary).Replace("\"failed\": 0", "\"failed\": 3", StringComparison.Ordinal));

        Assert.Contains("3 of the windows FAILED", RunDisplay.Closing(run).Last(), StringComparison.Ordinal);
    }
}
