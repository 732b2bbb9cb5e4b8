using System.Diagnostics;
using System.Runtime.Versioning;
using Microgrids.Actors.Journal;
using Microgrids.Host.Tests.Cluster;
using Microsoft.Data.Sqlite;

namespace Microgrids.Host.Tests.Runs;

/// <summary>Journals that are whole, but archived, shared, locked or forbidden.</summary>
[UnsupportedOSPlatform("windows")]
public sealed class JournalAccessTests : IClassFixture<RecordedHamlet>, IDisposable
{
    private const UnixFileMode MayEnter = UnixFileMode.UserRead | UnixFileMode.UserExecute;
    private readonly Scratch scratch = new();
    private readonly string original;

    public JournalAccessTests(RecordedHamlet recorded)
    {
        original = recorded.Folder;
        Directory.CreateDirectory(Folder);
        foreach (var file in Directory.GetFiles(original))
            File.Copy(file, Path.Combine(Folder, Path.GetFileName(file)));
    }

    // With the letters that mean something in an address, as which SQLite may be given the path.
    private string Folder => scratch["run #1? 100%"];

    private string Journal => Path.Combine(Folder, "journal.db");

    public void Dispose()
    {
        File.SetUnixFileMode(Folder, MayEnter | UnixFileMode.UserWrite);
        scratch.Dispose();
    }

    [Fact]
    public void A_finished_journal_is_one_plain_file()
    {
        Assert.Equal([Journal], Directory.GetFiles(Folder, "journal*"));
        using var connection = Open(Journal);
        Assert.Equal("delete", Execute(connection, "pragma journal_mode"));
    }

    [Fact]
    public void A_run_that_was_killed_after_its_last_step_is_one_plain_file_once_resumed()
    {
        MoveLastStepIntoALog("-wal", "-shm");
        File.Delete(Path.Combine(Folder, "summary.json"));

        InProcess.Succeed("resume", Folder);

        A_finished_journal_is_one_plain_file();
        Executable.AssertSameResults(original, Folder);
    }

    [Theory]
    [InlineData("plain")]
    [InlineData("marked for a log, as earlier releases left it")]
    [InlineData("with a log")]
    [InlineData("with a log and its index")]
    public void A_journal_in_a_read_only_folder_is_read_whole(string kind)
    {
        if (kind.StartsWith("with", StringComparison.Ordinal))
            MoveLastStepIntoALog(kind == "with a log" ? ["-wal"] : ["-wal", "-shm"]);
        else if (kind != "plain")
            new SqliteStore(Journal).BeginWriting();
        MakeReadOnly();

        AssertEnds(ExitCodes.Done, "", "export", Folder, "--out", scratch["exported"]);

        Executable.AssertSameResults(original, scratch["exported"]);
    }

    [Fact]
    public void A_run_in_a_read_only_folder_is_replayed_compared_and_forked()
    {
        MoveLastStepIntoALog("-wal");
        MakeReadOnly();

        AssertEnds(ExitCodes.Done, "", "replay", Folder, "--verify");
        AssertEnds(ExitCodes.Done, "", "compare", Folder, original, "--out", scratch["compared"]);
        AssertEnds(ExitCodes.Done, "", "fork", Folder, "--at", "2024-06-05", "--out", scratch["forked"]);
    }

    [Fact]
    public void A_locked_journal_is_called_locked()
    {
        using var other = Open(Journal);
        Execute(other, "begin exclusive");

        AssertEnds(ExitCodes.BadInput, "cannot be read: it is locked by another program", "replay", Folder);
    }

    [Theory]
    [InlineData("journal.db")]
    [InlineData("")]
    public void A_journal_or_its_folder_without_permission_is_called_so(string forbidden)
    {
        File.SetUnixFileMode(Path.Combine(Folder, forbidden), UnixFileMode.None);

        AssertEnds(ExitCodes.BadInput, "cannot be read: this user has no access", "replay", Folder);
    }

    [Fact]
    public void A_read_only_journal_is_called_so_when_its_run_should_go_on()
    {
        using (var connection = Open(Journal))
            Execute(connection, "delete from journal where sequence_number > 1");
        File.Delete(Path.Combine(Folder, ".checkpoint"));
        File.SetUnixFileMode(Journal, UnixFileMode.UserRead);

        AssertEnds(ExitCodes.Fault, "cannot be written: it or its folder is read-only", "resume", Folder);
    }

    /// <summary>Runs a command as a user whom permissions bind, which root is once it has given up its capabilities.</summary>
    private static void AssertEnds(int code, string saying, params string[] words)
    {
        using var running = new Executable(Environment.IsPrivilegedProcess
            ? new ProcessStartInfo("setpriv", ["--bounding-set=-all", "--inh-caps=-all", Executable.Program, .. words])
            : new ProcessStartInfo(Executable.Program, words));
        Site.AssertEnds(running, code, saying);
    }

    private static SqliteConnection Open(string path)
    {
        var connection = new SqliteConnection($"Data Source={path};Pooling=false");
        connection.Open();
        return connection;
    }

    private static object? Execute(SqliteConnection connection, string sql)
    {
        using var command = connection.CreateCommand();
        command.CommandText = sql;
        return command.ExecuteScalar();
    }

    private void MakeReadOnly()
    {
        foreach (var file in Directory.GetFiles(Folder))
            File.SetUnixFileMode(file, UnixFileMode.UserRead);
        File.SetUnixFileMode(Folder, MayEnter);
    }

    /// <summary>Leaves the files as a killed run does.</summary>
    private void MoveLastStepIntoALog(params string[] suffixes)
    {
        File.Move(Journal, scratch["live.db"]);
        using var live = Open(scratch["live.db"]);
        Execute(live, """
            create temp table last as select * from journal order by sequence_number desc limit 1;
            delete from journal where ordering in (select ordering from last)
            """);
        Execute(live, "pragma journal_mode = wal");
        Execute(live, "insert into journal select * from last");
        foreach (var suffix in suffixes.Append(""))
            File.Copy(scratch["live.db" + suffix], Journal + suffix);
    }
}
