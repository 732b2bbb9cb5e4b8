using Microgrids.Actors.Journal;
using Microgrids.Actors.Protocol;
using Microgrids.Host.Runs;
using Microsoft.Data.Sqlite;

namespace Microgrids.Host.Tests.Runs;

public sealed class DamagedJournalTests(RecordedHamlet recorded) : IClassFixture<RecordedHamlet>, IDisposable
{
    private readonly Scratch scratch = new();

    private string Journal => scratch["journal.db"];

    private byte[] Original => File.ReadAllBytes(Path.Combine(recorded.Folder, "journal.db"));

    public void Dispose() => scratch.Dispose();

    [Theory]
    [InlineData("missing", "there is no such journal")]
    [InlineData("empty", "is no journal of microgrids")]
    [InlineData("text", "is no journal of microgrids")]
    [InlineData("foreign", "is no journal of microgrids")]
    [InlineData("truncated", "is damaged")]
    [InlineData("gap", "it holds 16 events, numbered up to 17")]
    [InlineData("garbled", "the step at 2024-06-04T09:00:00+02:00 cannot be read")]
    [InlineData("newer", "has format 99, written by microgrids 9.0.0")]
    public void A_journal_that_cannot_be_used_is_named_and_left_as_it_is(string fault, string expected)
    {
        Spoil(fault);
        var before = Directory.GetFiles(scratch[""]).ToDictionary(path => path, File.ReadAllBytes);

        var ended = InProcess.Run("resume", scratch[""]);

        Assert.Equal(2, ended.Code);
        Assert.Contains(expected, ended.Errors, StringComparison.Ordinal);
        Assert.Equal(before, Directory.GetFiles(scratch[""]).ToDictionary(path => path, File.ReadAllBytes));
    }

    [Fact]
    public void A_mutated_journal_gives_the_recorded_steps_or_a_clear_refusal()
    {
        static List<byte[]> Read(string path)
        {
            using var journal = new JournalReader(Journals.At(path));
            return [.. journal.Records(0, journal.Steps).Select(Codec.Encode)];
        }

        var (original, expected, refused) = (Original, Read(recorded.Folder), 0);
        for (var seed = 0; seed < 300; seed++)
        {
            // Half of the changes fall into the head of a page, where the database keeps its structure.
            var (random, bytes) = (new Random(seed), original.ToArray());
            for (var changes = random.Next(1, 4); changes > 0; changes--)
                bytes[(random.Next(bytes.Length / 4096) * 4096) + random.Next(seed % 2 == 0 ? 120 : 4096)] = (byte)random.Next(256);
            File.WriteAllBytes(scratch[$"{seed}.db"], seed % 10 == 0 ? bytes[..random.Next(bytes.Length)] : bytes);
            try
            {
                var read = Read(scratch[$"{seed}.db"]);
                Assert.Equal(expected[..read.Count], read);
            }
            catch (JournalException)
            {
                refused++;
            }
        }

        Assert.InRange(refused, 100, 299);
    }

    private byte[] Content(string fault) => fault switch
    {
        "empty" or "foreign" => [],
        "text" => "time,price\n"u8.ToArray(),
        "truncated" => Original[..20_000],
        _ => Original,
    };

    private void Spoil(string fault)
    {
        if (fault == "newer")
            new SqliteStore(Journal).Create([JournalEvents.Pack(new FormatHeader(99, "9.0.0"))]);
        else if (fault != "missing")
            File.WriteAllBytes(Journal, Content(fault));
        if (fault is not ("foreign" or "gap" or "garbled"))
            return;

        using var connection = new SqliteConnection($"Data Source={Journal};Pooling=false");
        connection.Open();
        using var command = connection.CreateCommand();
        command.CommandText = fault switch
        {
            "foreign" => "create table recipes (name text)",
            "gap" => "delete from journal where sequence_number = 5",
            _ => "update journal set message = substr(message, 1, 300) where sequence_number = 5",
        };
        command.ExecuteNonQuery();
    }
}
