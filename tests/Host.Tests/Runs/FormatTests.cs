using Microgrids.Actors.Journal;
using Microgrids.Actors.Protocol;
using Microgrids.Host.Replays;
using Microgrids.Host.Runs;

namespace Microgrids.Host.Tests.Runs;

/// <summary>
/// What users have stored keeps opening. Each folder under Recorded holds a journal of one released format and some of the results
/// written with it; they are never recorded again. Format 1 goes through every mechanism, a day each, and stops within the last day.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private readonly Scratch scratch = new();

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, Inputs.CurrentFormat)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_recorded_journal_is_exported_told_forked_and_resumed(int format)
    {
        var (recorded, copy) = (Path.Combine(Executable.Root, $"tests/Host.Tests/Runs/Recorded/format-{format}"), scratch["run"]);
        File.Copy(Path.Combine(recorded, "journal.db"), Path.Combine(Directory.CreateDirectory(copy).FullName, "journal.db"));

        Executable.Succeed("export", copy, "--out", scratch["exported"]);

        Assert.All(["grid", "ledger", "windows", "assets"], table => Assert.All(
            Hamlet.Rows(recorded, table).Zip(Hamlet.Rows(scratch["exported"], table), (then, now) => then.Except(now)), Assert.Empty));
        Assert.Equal(Hamlet.Rows(recorded, "assets").Count, Hamlet.Rows(scratch["exported"], "assets").Count);
        using (var journal = new JournalReader(RunFolder.JournalAt(copy)))
            Assert.All(RecordedWindow.All(journal), window => Assert.NotEmpty(WindowStory.Lines(window, window.Before.Step).ToList()));
        Executable.Succeed("fork", copy, "--at", "2024-06-05", "--out", scratch["forked"], "--set", "time.days=2");
        Executable.Succeed("resume", copy);
        Assert.Equal(0, Hamlet.Summary(copy).GetProperty("windows").GetProperty("failed").GetDouble());
    }

    // A line that leaves this file, or changes its number, breaks stored journals.
    [Fact]
    public void The_documented_schema_is_the_one_in_use()
    {
        var (path, schema) = (Path.Combine(Executable.Root, "docs/journal.proto"), Codec.JournalSchema().ReplaceLineEndings("\n"));
        if (Environment.GetEnvironmentVariable("MICROGRIDS_RECORD") == "1")
            File.WriteAllText(path, schema);

        Assert.Equal(File.ReadAllText(path), schema);
    }
}
