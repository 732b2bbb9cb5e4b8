using System.Data;
using System.Data.Common;
using Npgsql;
using static Npgsql.PostgresErrorCodes;

namespace Microgrids.Actors.Journal;

/// <summary>A journal in a PostgreSQL database, which holds any number of runs under their names.</summary>
/// <param name="connection">See <see cref="PostgresSettings"/>.</param>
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

    private readonly PostgresDatabase database = PostgresDatabase.At(connection);

    /// <inheritdoc cref="PostgresDatabase.Name"/>
    public string Database => database.Name;

    public override string Name => $"run {run} in the database {Database}";

    public override string PersistenceId => run;

    public override void Create(IEnumerable<byte[]> events) => Write(() =>
    {
        using var open = database.Borrow();
        if (!HasTables(open))
            Scalar(open, Schema);
        Insert(open, JournalEvents.InputsNumber, events);
        return true;
    });

    /// <summary>Should this lock be lost with its connection, the table's unique key still admits each step only once.</summary>
    public override IDisposable Claim() =>
        Write(() => database.TryLock(run)) ?? throw new JournalException($"{Name}: is in use by another microgrids process");

    internal override DbConnection OpenToRead()
    {
        var open = database.Borrow();
        Read(open, () => HasTables(open) && Scalar(open, "select 1 from journal where persistence_id = @id limit 1") is not null
            ? true
            : throw NoSuchRun(open));
        return open;
    }

    /// <summary>Between its queries, a reader leaves its connection to the pool.</summary>
    internal override T Read<T>(DbConnection connection, Func<T> query)
    {
        try
        {
            if (connection.State != ConnectionState.Open)
                connection.Open();
            return query();
        }
        finally
        {
            connection.Close();
        }
    }

    internal override string? UnavailabilityOf(DbException failure) => failure.SqlState switch
    {
        DataCorrupted or IndexCorrupted or UndefinedColumn or UndefinedFunction or DatatypeMismatch => null,
        LockNotAvailable or DeadlockDetected => "it is locked by another program",
        InsufficientPrivilege => "this user has no access to it",
        ReadOnlySqlTransaction => "the database is read-only",
        DiskFull => "the server's disk is full",
        TooManyConnections => "the server has no connection left",
        UniqueViolation => "another process has written to it",
        null when failure.InnerException is TimeoutException => "the server does not answer in time, or another program holds a lock",
        null or AdminShutdown or CrashShutdown or CannotConnectNow or ['0', '8', ..] => "the server cannot be reached",
        _ => "the server refuses",
    };

    private protected override DbConnection OpenToWrite() => database.Borrow();

    private JournalException NoSuchRun(DbConnection open)
    {
        var newest = HasTables(open) ? Scalar(open, $"""
            select string_agg(persistence_id, ', ') from (
              select persistence_id from journal where sequence_number = 1 order by ordering desc limit {RunsListed}) as newest
            """) as string : null;
        return new JournalException($"{run}: there is no such folder or journal, and no such run in the database {Database} " +
            $"({(newest is null ? "it holds none" : $"its newest: {newest}")})");
    }

    private T Write<T>(Func<T> write)
    {
        try
        {
            return write();
        }
        catch (NpgsqlException failure)
        {
            throw new JournalException(CannotWrite(failure));
        }
    }

    private bool HasTables(DbConnection open) => Scalar(open, "select to_regclass('journal') is not null") is true;

    private object? Scalar(DbConnection open, string sql)
    {
        using var command = Command(open, sql);
        return command.ExecuteScalar();
    }
}
