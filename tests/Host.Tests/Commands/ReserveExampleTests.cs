namespace Microgrids.Host.Tests.Commands;

public sealed class ReserveExampleTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("reserve-bidding")]
    [InlineData("reserve-central")]
    [InlineData("reserve-isolated")]
    public void The_journal_clears_again_and_gives_the_same_files(string mechanism)
    {
        var changes = Executable.Set($"market.mechanism={mechanism}", "horizon.pre-step-minutes=240");
        InProcess.Succeed(["run", Executable.Example("reserve"), "--out", scratch["run"], .. changes]);
        InProcess.Succeed("replay", scratch["run"], "--verify");
        InProcess.Succeed("export", Path.Combine(scratch["run"], "journal.db"), "--out", scratch["export"]);
        Executable.AssertSameResults(scratch["run"], scratch["export"]);

        // A header, and five assets in each of 24 hours.
        Assert.Equal(1 + (5 * 24), File.ReadAllLines(Path.Combine(scratch["run"], "reserve.csv")).Length);
    }
}
