using System.Data.Common;
using Microsoft.Data.Sqlite;

namespace Microgrids.Actors.Journal;

/// <summary>A journal in a file of its own.</summary>
public sealed class SqliteStore(string path) : JournalStore
{
    public const string DraftSuffix = ".new";

    private const string Schema = """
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

    internal override string Provider => "SQLite.MS";

    internal override string ConnectionString => Connect(path, SqliteOpenMode.ReadWrite, pooling: true);

    public override void Create(IEnumerable<byte[]> events)
    {
        var draft = path + DraftSuffix;
        File.Delete(draft);
        using (var connection = Open(draft, SqliteOpenMode.ReadWriteCreate))
        {
            Execute(connection, "pragma journal_mode = off;" + Schema);
            Insert(connection, events);

            // Without a write-ahead log, a reader and the run would wait for each other.
            Execute(connection, "pragma journal_mode = memory; pragma journal_mode = wal");
        }

        File.Move(draft, path);
    }

    /// <summary>Closing the last connection folds the write-ahead log into the file, which can then be copied alone.</summary>
    public override void Seal()
    {
        using var pooled = new SqliteConnection(ConnectionString);
        SqliteConnection.ClearPool(pooled);
    }

    internal override DbConnection OpenToRead()
    {
        if (!File.Exists(path))
            throw new JournalException($"{path}: there is no such journal");

        // A writer's connection tidies up the log's files as it closes, but would also fold in a log that a dead run left.
        var connection = Open(path, File.Exists(path + "-wal") ? SqliteOpenMode.ReadOnly : SqliteOpenMode.ReadWrite);
        Execute(connection, "pragma query_only = on");
        return connection;
    }

    private static string Connect(string file, SqliteOpenMode mode, bool pooling) =>
        new SqliteConnectionStringBuilder { DataSource = Path.GetFullPath(file), Mode = mode, Pooling = pooling }.ToString();

    private static SqliteConnection Open(string file, SqliteOpenMode mode)
    {
        var connection = new SqliteConnection(Connect(file, mode, pooling: false));
        connection.Open();
        return connection;
    }

    private void Execute(SqliteConnection connection, string sql)
    {
        using var command = Command(connection, sql);
        command.ExecuteNonQuery();
    }
}
