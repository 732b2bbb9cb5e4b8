using System.Data.Common;
using System.Net.Sockets;
using System.Web;
using Npgsql;

namespace Microgrids.Actors.Journal;

/// <summary>A journal in a PostgreSQL database, which holds any number of runs under their names.</summary>
/// <param name="connection">Npgsql's keywords, or a postgresql:// address. No message repeats it, as it may hold a password.</param>
public sealed class PostgresStore(string connection, string run) : JournalStore
{
    private const int RunsListed = 20;

    // The lock keeps two first runs from making the tables at once.
    private const string Schema = """
        select pg_advisory_xact_lock(hashtextextended('microgrids tables', 0));
        create table if not exists journal (
          ordering bigserial primary key, deleted boolean not null, persistence_id varchar(255) not null,
          sequence_number bigint not null, created bigint not null, tags varchar(100), message bytea not null,
          manifest varchar(500), identifier integer, writer_uuid varchar(128), unique (persistence_id, sequence_number));
        create table if not exists tags (
          ordering_id bigint not null, tag varchar(64) not null, sequence_nr bigint not null, persistence_id varchar(255) not null,
          primary key (ordering_id, tag));
        """;

    // The server frees the lock of a machine that has vanished after about 25 s.
    private const string TakeLock = """
        set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3;
        select pg_try_advisory_lock(hashtextextended(@id, 0))
        """;

    private readonly NpgsqlConnectionStringBuilder settings = Parse(connection);

    /// <summary>The server and the database, without the user or the password.</summary>
    public string Database => $"{settings.Host}:{settings.Port}/{settings.Database ?? settings.Username}";

    public override string Name => $"run {run} in the database {Database}";

    public override string PersistenceId => run;

    internal override string Provider => "PostgreSQL.15";

    internal override string ConnectionString => settings.ConnectionString;

    public override void Create(IEnumerable<byte[]> events)
    {
        using var open = Open();
        try
        {
            if (!HasTables(open))
                Scalar(open, Schema);
            Insert(open, events);
        }
        catch (PostgresException refusal)
        {
            throw new JournalException($"{Name}: cannot be written: {refusal.MessageText}");
        }
    }

    /// <summary>Should this lock be lost with its connection, the table's unique key still admits each step only once.</summary>
    public override IDisposable Claim()
    {
        var open = Open();
        if (Scalar(open, TakeLock) is true)
            return open;
        open.Dispose();
        throw new JournalException($"{Name}: is in use by another microgrids process");
    }

    internal override DbConnection OpenToRead()
    {
        var open = Open();
        var hasTables = HasTables(open);
        if (hasTables && Scalar(open, "select 1 from journal where persistence_id = @id limit 1") is not null)
            return open;
        using (open)
        {
            var newest = hasTables ? Scalar(open, $"""
                select string_agg(persistence_id, ', ') from (
                  select persistence_id from journal where sequence_number = 1 order by ordering desc limit {RunsListed}) as newest
                """) as string : null;
            throw new JournalException($"{run}: there is no such folder or journal, and no such run in the database {Database} " +
                $"({(newest is null ? "it holds none" : $"its newest: {newest}")})");
        }
    }

    private static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var isAddress = text.Split("://") is ["postgres" or "postgresql", _, ..];
            var parsed = isAddress ? FromAddress(new Uri(text)) : new NpgsqlConnectionStringBuilder(text);
            ArgumentException.ThrowIfNullOrEmpty(parsed.Host);
            return parsed;
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw new JournalException("the database's connection string cannot be read (it is not shown, as it may hold a password); " +
                "write it like Host=HOST;Username=USER;Password=SECRET;Database=NAME or postgresql://USER:SECRET@HOST/NAME");
        }
    }

    private static NpgsqlConnectionStringBuilder FromAddress(Uri address)
    {
        // A password with a bare slash would be read as a port and a database, and then be shown.
        if ($"{address.PathAndQuery}{address.Fragment}".Contains('@', StringComparison.Ordinal))
            throw new FormatException();
        var user = Array.ConvertAll(address.UserInfo.Split(':', 2), Uri.UnescapeDataString);
        var parsed = new NpgsqlConnectionStringBuilder
        {
            Host = address.IdnHost,
            Port = address.Port > 0 ? address.Port : NpgsqlConnection.DefaultPort,
            Username = user[0].Length > 0 ? user[0] : null,
            Password = user.ElementAtOrDefault(1),
            Database = address.AbsolutePath.Length > 1 ? Uri.UnescapeDataString(address.AbsolutePath[1..]) : null,
        };
        var options = HttpUtility.ParseQueryString(address.Query);
        foreach (var key in options.AllKeys)
            parsed[key ?? ""] = key == "sslmode" ? options[key]!.Replace("-", "", StringComparison.Ordinal) : options[key];
        return parsed;
    }

    private NpgsqlConnection Open()
    {
        // Outside the pool, closing a connection frees its lock at once.
        var open = new NpgsqlConnection(new NpgsqlConnectionStringBuilder(ConnectionString) { Pooling = false }.ConnectionString);
        try
        {
            open.Open();
            return open;
        }
        catch (Exception failure) when (failure is NpgsqlException or SocketException or TimeoutException)
        {
            open.Dispose();
            throw new JournalException($"the database {Database} cannot be opened: {failure.GetBaseException().Message}");
        }
    }

    private bool HasTables(DbConnection open) => Scalar(open, "select to_regclass('journal') is not null") is true;

    private object? Scalar(DbConnection open, string sql)
    {
        using var command = Command(open, sql);
        return command.ExecuteScalar();
    }
}
