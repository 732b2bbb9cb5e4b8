using System.Text.Json;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Markets.Stackelberg;
using Microgrids.Host.Runs;
using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Tests.Runs;

public sealed class ReplayTests(RecordedHamlet recorded) : IClassFixture<RecordedHamlet>, IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void The_list_has_a_line_for_each_window() => Assert.Equal(
        Hamlet.Rows(recorded.Folder, "windows").Select(row => $"{row["start"]}  {row["stage"]}"),
        InProcess.Succeed("replay", recorded.Folder).Output.Split('\n', StringSplitOptions.RemoveEmptyEntries).Skip(1)
            .Select(line => line[..36].TrimEnd()));

    [Fact]
    public void A_moment_is_told_round_by_round_with_the_reason_for_its_price()
    {
        var told = InProcess.Succeed("replay", recorded.Folder, "--at", "2024-06-05 01:00").Output;

        Assert.Matches(
            @"(?s)pre window at 2024-06-05T00:00.*round 1\n  operator to all: .*east: net demand.*real-time window at 2024-06-05T00:00",
            told);
        Assert.Contains("72.00 is the upper bound of the band of 48.00 to 72.00", told, StringComparison.Ordinal);
    }

    [Fact]
    public void The_parts_of_a_nodal_price_add_up_to_the_price_in_the_results()
    {
        var story = JsonElement.Parse(Executable.Succeed("replay", recorded.Folder, "--at", "2024-06-05T18:00+02:00", "--json").Output)[1];

        var bus = story.GetProperty("nodal_prices")[2];
        var expected = Hamlet.Rows(recorded.Folder, "buses").Single(row => row["time"] == "2024-06-05T18:00:00+02:00" && row["bus"] == "3")
            .Number("price_per_mwh");
        Assert.Equal(expected, new[] { "energy", "losses", "voltage", "limits" }.Sum(part => bus.GetProperty(part).GetDouble()), 1e-3);
        Assert.Equal("stackelberg/offer", story.GetProperty("rounds")[0].GetProperty("bids")[0].GetProperty("$type").GetString());
    }

    [Fact]
    public void Verifying_names_the_window_of_one_altered_bid()
    {
        using (var journal = new JournalReader(Journals.At(recorded.Folder)))
        {
            var records = journal.Records(0, journal.Steps).ToList();
            ((Offer)records[9].Windows[0].Rounds[0].Bids[1]).Plants[0].AvailableKw[1] += 1;
            new SqliteStore(scratch["journal.db"]).Create(records.Select(JournalEvents.Pack).Prepend(JournalEvents.Pack(journal.Inputs)));
        }

        var ended = InProcess.Run("replay", scratch[""], "--verify");

        Assert.Equal(1, ended.Code);
        Assert.StartsWith("the real-time window at 2024-06-05T03:00:00+02:00 differs", ended.Output, StringComparison.Ordinal);
    }

    [Fact]
    public void Without_a_band_the_recorded_bids_clear_at_the_buy_price()
    {
        InProcess.Succeed("replay", recorded.Folder, "--set", "market.stackelberg.price-band=0", "--out", scratch["other"]);

        // The first real-time window spans the prices 60, 60 and 110.
        Assert.Equal(230.0 / 3, Hamlet.Rows(scratch["other"], "changes")[1].Number("new_mean_price_per_mwh"), 1e-4);
    }

    [Theory]
    [InlineData("--set", "market.mechanism=reserve-bidding", "microgrids fork")]
    [InlineData("--set", "series.load.scale=2", "microgrids fork")]
    [InlineData("--at", "2024-06-06", "reaches from 2024-06-04T00:00:00+02:00 to 2024-06-05T21:00:00+02:00")]
    [InlineData("--at", "noon", "write it like 2024-06-04T00:00")]
    public void What_cannot_be_replayed_is_refused_with_the_way_out(string flag, string value, string expected)
    {
        var ended = InProcess.Run("replay", recorded.Folder, flag, value);

        Assert.Equal(2, ended.Code);
        Assert.Contains(expected, ended.Errors, StringComparison.Ordinal);
    }

    [Fact]
    public void An_export_and_a_fork_without_a_change_give_the_original_bytes()
    {
        InProcess.Succeed("export", Path.Combine(recorded.Folder, "journal.db"), "--out", scratch["exported"]);
        InProcess.Succeed("fork", recorded.Folder, "--at", "2024-06-04T15:00", "--out", scratch["forked"]);

        Executable.AssertSameResults(recorded.Folder, scratch["exported"]);
        Executable.AssertSameResults(recorded.Folder, scratch["forked"]);
    }

    [Fact]
    public void A_fork_keeps_the_past_changes_the_future_and_verifies_under_both_settings()
    {
        var original = File.ReadAllBytes(Path.Combine(recorded.Folder, "journal.db"));

        InProcess.Succeed(
            "fork", recorded.Folder, "--at", "2024-06-04T15:00", "--out", scratch["forked"], "--set", "market.stackelberg.price-band=0");

        var (before, after) = (Hamlet.Rows(recorded.Folder, "microgrids"), Hamlet.Rows(scratch["forked"], "microgrids"));
        Assert.Equal(before[..10], after[..10]);
        Assert.Equal(130, after[10].Number("price_per_mwh"), 1e-3);
        Assert.Equal(original, File.ReadAllBytes(Path.Combine(recorded.Folder, "journal.db")));
        InProcess.Succeed("replay", scratch["forked"], "--verify");
    }

    [Fact]
    public async Task A_fork_gives_each_asset_its_own_state_whatever_order_the_journal_has_them_in()
    {
        var loaded = ScenarioLoader.Load(Hamlet.WriteTo(scratch), []);
        var reversed = Array.ConvertAll(
            loaded.Scenario.Microgrids, spec => spec with { Assets = [spec.Assets[0], .. spec.Assets[1..].Reverse()] });
        var inputs = (loaded with { Scenario = loaded.Scenario with { Microgrids = reversed } }).ToInputs();
        await Hamlet.RunAsync(scratch["reversed"], [JournalEvents.Pack(inputs)]);

        InProcess.Succeed("fork", scratch["reversed"], "--at", "2024-06-04T15:00", "--out", scratch["forked"], "--set", "name=renamed");

        Assert.Contains(Hamlet.Rows(scratch["forked"], "assets"), row => row["asset"] == "battery" && row.Number("stored_kwh") > 500);
        Assert.Equal(Hamlet.Rows(scratch["reversed"], "assets"), Hamlet.Rows(scratch["forked"], "assets"));
    }

    [Theory]
    [InlineData("market.mechanism=passive", "fork at a midnight")]
    [InlineData("microgrids.east.storage=null", "fork at the run's first step")]
    public void A_fork_refuses_what_the_recorded_state_cannot_bear(string setting, string expected)
    {
        var ended = InProcess.Run("fork", recorded.Folder, "--at", "2024-06-04T15:00", "--out", scratch["forked"], "--set", setting);

        Assert.Equal((2, false), (ended.Code, Path.Exists(scratch["forked"])));
        Assert.Contains(expected, ended.Errors, StringComparison.Ordinal);
    }
}

/// <summary>A finished run whose scenario and feeder file are gone.</summary>
public sealed class RecordedHamlet : IAsyncLifetime
{
    private readonly Scratch scratch = new();

    public string Folder => scratch["recorded"];

    public async ValueTask InitializeAsync()
    {
        using var inputs = new Scratch();
        await Hamlet.RunAsync(Hamlet.WriteTo(inputs), Folder);
    }

    public ValueTask DisposeAsync()
    {
        scratch.Dispose();
        return ValueTask.CompletedTask;
    }
}
