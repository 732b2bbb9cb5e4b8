using System.Diagnostics;
using System.Text.Json.Nodes;
using Microgrids.Actors.Journal;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Time;
using Microgrids.Host.Replays;
using Microgrids.Host.Runs;

namespace Microgrids.Host.Tests.Runs;

/// <summary>
/// What users have stored keeps opening. Each folder under Recorded holds a journal of one released format and some of the results
/// written with it; once released, they are never recorded again. Each goes through every mechanism of its time, a day each.
/// Format 1 stops within the last day. Recorded/record.sh makes the folder of the current format.
/// </summary>
public sealed class FormatTests : IDisposable
{
    private const string Protoc = "/usr/bin/protoc";

    private readonly Scratch scratch = new();

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, Inputs.CurrentFormat)];

    public void Dispose() => scratch.Dispose();

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_recorded_journal_is_exported_told_forked_and_resumed(int format)
    {
        var (recorded, copy) = (Recorded(format), CopyOf(format));

        InProcess.Succeed("export", copy, "--out", scratch["exported"]);

        Assert.All(["grid", "ledger", "windows", "assets"], table => Assert.All(
            Hamlet.Rows(recorded, table).Zip(Hamlet.Rows(scratch["exported"], table), (then, now) => then.Except(now)), Assert.Empty));
        Assert.Equal(Hamlet.Rows(recorded, "assets").Count, Hamlet.Rows(scratch["exported"], "assets").Count);
        using (var journal = new JournalReader(Journals.At(copy)))
            Assert.All(RecordedWindow.All(journal), one => Assert.NotEmpty(WindowExplanation.Lines(one, one.Before.Step).ToList()));
        InProcess.Succeed("fork", copy, "--at", "2024-06-05", "--out", scratch["forked"], "--set", "time.days=2");
        InProcess.Succeed("resume", copy);
        Assert.Equal(0, Hamlet.Summary(copy).GetProperty("windows").GetProperty("failed").GetDouble());
    }

    [Fact]
    public void A_central_reserve_window_of_format_1_is_cleared_under_other_settings()
    {
        var copy = CopyOf(1);
        var at = FirstWindow(copy, bid => bid is StoredReserveDisclosure).Start;

        double Objective(string weight) => JsonNode.Parse(Executable.Succeed(
            "replay", copy, "--at", at, "--json", "--set", $"market.reserve.base-probability={weight}").Output)!
            [0]!["new_objective"]!.GetValue<double>();

        Assert.NotEqual(Objective("0.1"), Objective("0.9"), 0.01);
    }

    [Theory]
    [MemberData(nameof(Formats))]
    public void A_told_disclosure_and_its_orders_list_the_levels_by_kind_of_asset(int format)
    {
        var copy = CopyOf(format);
        var window = FirstWindow(copy, bid => bid is Disclosure, mechanism => mechanism is LeastCostMechanism);

        var story = JsonNode.Parse(Executable.Succeed("replay", copy, "--at", window.Start, "--json").Output)![0]!;

        var (m, spec) = window.Era.Scenario.Microgrids.Index().First(one => one.Item.All<Storage>().Length > 0);
        var storedKwh = window.Before.Microgrids[m].Levels[Array.IndexOf(spec.Assets, spec.All<Storage>()[0])].LevelKwh;
        Assert.Equal(storedKwh, story["rounds"]![0]!["bids"]![m]!["levels"]!["stored_kwh"]![0]!.GetValue<double>());
        Assert.Equal(spec.All<Storage>()[0].Id, story["rounds"]![0]!["bids"]![m]!["spec"]!["storage"]![0]!["id"]!.GetValue<string>());
        var plan = story["outcome"]!["awards"]![m]!["acceptance"]!["plan"]!;
        Assert.Equal(storedKwh, plan["stored_kwh"]![0]!["values"]![0]!.GetValue<double>(), 1e-6);
    }

    // Steps of the current edition would be cleared again, to the bit, which holds only on the machine and the build that recorded them.
    [Theory]
    [MemberData(nameof(Formats))]
    public void A_recorded_journal_passes_the_audit_of_an_earlier_edition(int format)
    {
        var verified = InProcess.Succeed("replay", AsAnEarlierEdition(format, record => record), "--verify");

        var steps = Hamlet.Rows(Recorded(format), "grid").Count;
        Assert.Contains($" {steps} steps were cleared by an earlier edition", verified.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("power flow")]
    [InlineData("ledger")]
    public void The_audit_names_a_step_that_was_altered(string part)
    {
        StepRecord Altered(StepRecord record) => part == "ledger"
            ? record with { Accounts = record.Accounts with { Ledger = [.. record.Accounts.Ledger, new("east", "grid", "energy", 1)] } }
            : record with { Grid = record.Grid with { Tap = record.Grid.Tap with { Tap = record.Grid.Tap.Tap + 1 } } };

        var ended = InProcess.Run("replay", AsAnEarlierEdition(2, record => record.Step == 0 ? Altered(record) : record), "--verify");

        Assert.Equal(ExitCodes.Fault, ended.Code);
        Assert.StartsWith($"the step at 2024-06-04T00:00:00+02:00 differs in its {part}", ended.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Protoc_decodes_a_step_with_the_documented_schema()
    {
        Assert.SkipUnless(File.Exists(Protoc), "needs protoc, from Debian's protobuf-compiler");
        using (var journal = new JournalReader(Journals.At(CopyOf(2))))
            File.WriteAllBytes(scratch["step"], JournalEvents.Unpack(journal.Packed(1, 2).Single()));
        var docs = Path.Combine(Executable.Root, "docs/reference");
        string[] command = [Protoc, $"--proto_path={docs}", "--decode=microgrids.StepRecord", "journal.proto"];

        using var protoc = new Executable(new ProcessStartInfo("sh", ["-c", "exec \"$@\" < \"$0\"", scratch["step"], .. command]));
        var decoded = protoc.Wait();

        Assert.Equal((0, ""), (decoded.Code, decoded.Errors));
        Assert.Matches(@"(?s)^Step: 1\n.*StackelbergOffer \{.*Id: ""battery""\s+Kind: AssetKind_Storage", decoded.Output);
        // A field that the schema lacks would be shown by its number.
        Assert.DoesNotMatch(@"(?m)^\s*\d+[: ]", decoded.Output);
    }

    // A line that leaves this file, or changes its number, breaks stored journals.
    [Fact]
    public void The_documented_schema_is_the_one_in_use()
    {
        var path = Path.Combine(Executable.Root, "docs/reference/journal.proto");
        var schema = ReferenceCodec.JournalSchema().ReplaceLineEndings("\n");
        if (Environment.GetEnvironmentVariable("MICROGRIDS_RECORD") == "1")
            File.WriteAllText(path, schema);

        Assert.Equal(File.ReadAllText(path), schema);
    }

    private static string Recorded(int format) => Path.Combine(Executable.Root, $"tests/Host.Tests/Runs/Recorded/format-{format}");

    private static RecordedWindow FirstWindow(string run, Func<Bid, bool> hasBid, Func<Mechanism, bool>? isUnder = null)
    {
        using var journal = new JournalReader(Journals.At(run));
        return RecordedWindow.All(journal).First(window => window.Record.Window.Stage == Stage.Pre
            && window.Record.Rounds is [{ Bids: [var bid, ..] }] && hasBid(bid) && isUnder?.Invoke(window.Era.Scenario.Mechanism) != false);
    }

    private string CopyOf(int format)
    {
        Directory.CreateDirectory(scratch["run"]);
        File.Copy(Path.Combine(Recorded(format), "journal.db"), scratch["run/journal.db"]);
        return scratch["run"];
    }

    private string AsAnEarlierEdition(int format, Func<StepRecord, StepRecord> change)
    {
        using var journal = new JournalReader(Journals.At(CopyOf(format)));
        var records = journal.Records(0, journal.Steps).Select(record => change(record) with { Edition = 0 });
        Journals.At(scratch[""]).Create(records.Select(JournalEvents.Pack).Prepend(JournalEvents.Pack(journal.Inputs)));
        return scratch[""];
    }
}
