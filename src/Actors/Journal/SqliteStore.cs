using System.Data.Common;
using Microsoft.Data.Sqlite;
using static SQLitePCL.raw;

namespace Microgrids.Actors.Journal;

/// <summary>A journal in a file of its own. It has a write-ahead log only while a run writes to it.</summary>
public sealed class SqliteStore(string path) : JournalStore
{
    public const string DraftSuffix = ".new";
    private const int ReadTimeoutSeconds = 10, EndWritingTimeoutSeconds = 1;
    private const string NoAccess = "this user has no access to it";

    // SQLite looks at the file and its log only once a statement needs them.
    private const string Touch = "pragma schema_version";

    // An event leaves a part of its last page empty, so pages are small.
    private const string Schema = """
        pragma page_size = 1024;
        create table journal (
          ordering integer not null primary key autoincrement, deleted bit not null, persistence_id nvarchar(255) not null,
          sequence_number bigint not null, created bigint not null, tags nvarchar(100), message varbinary not null,
          manifest nvarchar(500), identifier integer, writer_uuid nvarchar(128), unique (persistence_id, sequence_number));
        create table tags (
          ordering_id bigint not null, tag nvarchar(64) not null, sequence_nr bigint not null, persistence_id nvarchar(255) not null,
          primary key (ordering_id, tag));
        """;

    public override string Name => path;

    public override string PersistenceId => "run";

    private SqliteConnectionStringBuilder Pooled => new(Settings(path, SqliteOpenMode.ReadWrite).ToString()) { Pooling = true };

    private bool HasLog => File.Exists(path + "-wal");

    /// <summary>Loads SQLite, which takes a tenth of a second.</summary>
    public static void Prepare()
    {
        using var connection = new SqliteStore("").Open(new SqliteConnectionStringBuilder { DataSource = ":memory:" }, Schema);
    }

    public override void Create(IEnumerable<byte[]> events) => Write(() =>
    {
        var draft = path + DraftSuffix;
        File.Delete(draft);
        using (var connection = Open(Settings(draft, SqliteOpenMode.ReadWriteCreate), "pragma journal_mode = memory;" + Schema))
            Insert(connection, JournalEvents.InputsNumber, events);
        File.Move(draft, path);
    });

    /// <summary>
    /// Without a log, a reader and the run would wait for each other. Switching by way of the mode "memory" leaves
    /// no rollback file after a kill.
    /// </summary>
    public override void BeginWriting() => Write(() =>
    {
        using var connection = Open(Settings(path, SqliteOpenMode.ReadWrite), Touch);
        if (!HasLog)
            Execute(connection, "pragma journal_mode = memory; pragma journal_mode = wal");
    });

    /// <summary>Checkpoints the log into the file, which can then be copied alone and read where nothing may be written.</summary>
    public override void EndWriting()
    {
        using var pooled = new SqliteConnection(Pooled.ToString());
        SqliteConnection.ClearPool(pooled);
        try
        {
            Open(Settings(path, SqliteOpenMode.ReadWrite, EndWritingTimeoutSeconds), "pragma journal_mode = memory").Dispose();
        }
        catch (SqliteException)
        {
            // A reader has it open, or the disk is full. The journal is whole with its log, too.
        }
    }

    internal override DbConnection OpenToRead()
    {
        // Unlike File.Exists, this tells a missing file from a folder that may not be entered.
        try
        {
            File.GetAttributes(path);
        }
        catch (Exception failure) when (failure is IOException or ArgumentException or UnauthorizedAccessException)
        {
            throw new JournalException(
                $"{path}: {(failure is UnauthorizedAccessException ? $"cannot be read: {NoAccess}" : "there is no such journal")}");
        }

        // A writer's connection tidies up the log's files as it closes, but would also checkpoint a log that a dead run left.
        var settings = Settings(path, HasLog ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWrite, ReadTimeoutSeconds);
        try
        {
            return Open(settings, "pragma query_only = on;" + Touch);
        }
        catch (SqliteException failure) when (failure.SqliteErrorCode is SQLITE_READONLY or SQLITE_CANTOPEN && !File.Exists(path + "-shm"))
        {
            return OpenWithoutLogIndex();
        }
    }

    internal override string? UnavailabilityOf(DbException failure) => (failure as SqliteException)?.SqliteErrorCode switch
    {
        SQLITE_BUSY or SQLITE_LOCKED or SQLITE_PROTOCOL => "it is locked by another program",
        SQLITE_CANTOPEN or SQLITE_PERM => NoAccess,
        SQLITE_READONLY => "it or its folder is read-only",
        SQLITE_FULL => "the disk is full",
        SQLITE_IOERR => "the disk fails or is full",
        SQLITE_CONSTRAINT => "another process has written to it",
        SQLITE_NOMEM => "the memory is used up",
        _ => null,
    };

    private protected override DbConnection OpenToWrite() => Open(Pooled, Touch);

    private static SqliteConnectionStringBuilder Settings(string file, SqliteOpenMode mode, int timeoutSeconds = WriteTimeoutSeconds) =>
        new() { DataSource = Path.GetFullPath(file), Mode = mode, Pooling = false, DefaultTimeout = timeoutSeconds };

    /// <summary>
    /// In a read-only folder, SQLite cannot make the log's index. A writer would have made one, so the journal is read without locks.
    /// </summary>
    private SqliteConnection OpenWithoutLogIndex()
    {
        var settings = Settings(path, SqliteOpenMode.ReadOnly);
        var options = !HasLog ? "immutable=1" : OperatingSystem.IsWindows() ? "vfs=win32-none" : "vfs=unix-none";
        settings.DataSource = $"file:{Uri.EscapeDataString(settings.DataSource)}?{options}";
        return Open(settings, "pragma locking_mode = exclusive;" + Touch);
    }

    private SqliteConnection Open(SqliteConnectionStringBuilder settings, string sql)
    {
        var connection = new SqliteConnection(settings.ToString());
        try
        {
            connection.Open();
            Execute(connection, sql);
            return connection;
        }
        catch (SqliteException)
        {
            connection.Dispose();
            throw;
        }
    }

    private void Execute(SqliteConnection connection, string sql)
    {
        using var command = Command(connection, sql);
        command.ExecuteNonQuery();
    }

    private void Write(Action write)
    {
        try
        {
            write();
        }
        catch (SqliteException failure)
        {
            throw new IOException(CannotWrite(failure));
        }
    }
}
