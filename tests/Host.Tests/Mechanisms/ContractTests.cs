using Microgrids.Actors.Journal;
using Microgrids.Host.Replays;
using Microgrids.Host.Runs;
using Microgrids.Host.Scenarios.Mechanisms;
using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>What every mechanism in the table must do, in every horizon mode, through the real actors and journal.</summary>
public sealed class ContractTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static MatrixTheoryData<string, string> Markets => new(MechanismTable.Names, ["two-timescale", "pre-schedule", "day-ahead"]);

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Markets))]
    public async Task It_balances_verifies_explains_itself_and_resumes_to_the_same_bytes(string mechanism, string mode)
    {
        var (whole, resumed) = (scratch["whole"], scratch["resumed"]);

        await Hamlet.RunAsync(Hamlet.WriteTo(scratch), whole, $"market.mechanism={mechanism}", $"horizon.mode={mode}");

        AssertEnergyAndMoneyBalance(whole);
        var windows = Hamlet.Rows(whole, "windows").Where(row => row["stage"] != "balancing").ToList();
        Assert.Equal(mode switch { "day-ahead" => 2, "pre-schedule" => 8, _ => 24 }, windows.Count);
        Assert.DoesNotContain(windows, row => row["status"] == "failed");
        Assert.All(windows.Where(row => row["status"] != "cleared"), row =>
            Assert.Contains(Hamlet.Rows(whole, "warnings"), warning =>
                warning["time"] == row["start"] && warning["kind"] == row["status"]));

        using var journal = new JournalReader(RunFolder.JournalAt(whole));
        Assert.Null(Verification.Of(journal, RecordedWindow.All(journal)).Difference);
        Assert.All(RecordedWindow.Deciding(journal, 11), window =>
            Assert.Contains(WindowStory.Lines(window, 11), line => line.StartsWith("outcome: ", StringComparison.Ordinal)));
        await Hamlet.RunAsync(resumed, journal.Packed(0, 11).Prepend(Events.Pack(journal.Inputs)));
        Executable.AssertSameResults(whole, resumed);
    }

    private static void AssertEnergyAndMoneyBalance(string folder)
    {
        var (grid, injected) =
            (Hamlet.Rows(folder, "grid"), Hamlet.Rows(folder, "buses").ToLookup(row => row["time"], row => row.Number("p_kw")));
        Assert.Equal(16, grid.Count);
        Assert.All(grid, row => Assert.Equal(row.Number("line_loss_kw"), row.Number("import_kw") + injected[row["time"]].Sum(), 0.01));

        var storedKwh = 400.0;
        foreach (var row in Hamlet.Rows(folder, "assets").Where(row => row["kind"] == "storage"))
        {
            storedKwh -= 3 * row.Number("p_kw") * (row.Number("p_kw") > 0 ? 1 / 0.95 : 0.95);
            Assert.Equal(storedKwh, row.Number("stored_kwh"), 0.01);
            Assert.InRange(storedKwh, -0.01, 800.01);
        }

        var ledger = Hamlet.Rows(folder, "ledger");
        Assert.All(Hamlet.Summary(folder).GetProperty("parties").EnumerateObject(), party =>
            Assert.Equal(ledger.Where(row => row["payer"] == party.Name).Sum(row => row.Number("amount")),
                party.Value.GetProperty("paid").GetDouble(), 0.01));
        Assert.All(ledger, row =>
            Assert.Subset(new HashSet<string> { "grid", "operator", "east", "west" }, new HashSet<string> { row["payer"], row["payee"] }));
    }
}
