using Microgrids.Domain.Clearing;
using Microgrids.Domain.Redispatch;
using Microgrids.Domain.Time;
using Microgrids.Host.Replays;

namespace Microgrids.Host.Tests.Runs;

public sealed class WindowExplanationTests
{
    [Fact]
    public void A_story_of_fewer_microgrids_says_how_many_it_leaves_out()
    {
        var round = new Round([new CallForMeters()], [new NoBid("one"), new NoBid("two"), new NoBid("three")]);
        var window = new WindowRecord([round], Outcome.Failed(new Window(Stage.Pre, 0, 1, 1, 60), "nobody bid"), []);

        var lines = WindowExplanation.RoundLines(window, ["a", "b", "c"], maxRounds: 1, maxMicrogrids: 1).ToList();

        Assert.StartsWith("... the messages of 2 more microgrids are left out", lines[0], StringComparison.Ordinal);
        Assert.Equal(["  a: no bid: one"], lines.Where(line => line.Contains("no bid", StringComparison.Ordinal)));
    }
}
