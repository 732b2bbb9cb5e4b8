using System.Collections.Concurrent;
using System.Data;
using System.Net.Sockets;
using System.Security.Cryptography;
using Npgsql;

namespace Microgrids.Actors.Journal;

/// <summary>What all runs of a process share of a database: one bounded pool, and one connection that holds their locks.</summary>
internal sealed class PostgresDatabase
{
    private const int PoolSize = 8;

    // The server frees the locks of a machine that has vanished after about 25 s.
    private const string TakeLock = """
        set tcp_keepalives_idle = 10; set tcp_keepalives_interval = 5; set tcp_keepalives_count = 3;
        select pg_try_advisory_lock(hashtextextended(@run, 0))
        """;

    private static readonly ConcurrentDictionary<string, PostgresDatabase> Known = [];
    private readonly Lock gate = new();

    // The server would grant a connection the same lock twice.
    private readonly HashSet<string> lockedRuns = [];
    private readonly string directConnectionString, poolConnectionString;
    private NpgsqlConnection? lockHolder;
    private bool hasAnswered;

    private PostgresDatabase(NpgsqlConnectionStringBuilder settings)
    {
        Name = $"{settings.Host}:{settings.Port}/{settings.Database ?? settings.Username}";
        if (!settings.ShouldSerialize("Command Timeout"))
            settings.CommandTimeout = JournalStore.WriteTimeoutSeconds;

        // A fork reads on one connection while it writes on another.
        var minPoolSize = Math.Max(2, settings.MinPoolSize);
        settings.MaxPoolSize = Math.Max(minPoolSize, settings.ShouldSerialize("Maximum Pool Size") ? settings.MaxPoolSize : PoolSize);
        directConnectionString = new NpgsqlConnectionStringBuilder(settings.ConnectionString) { Pooling = false }.ConnectionString;

        // Npgsql has one limit for connecting and for the wait for a free connection, which lasts as long as the others' writes.
        settings.Timeout = Math.Max(settings.Timeout, JournalStore.WriteTimeoutSeconds);
        poolConnectionString = settings.ConnectionString;
    }

    /// <summary>The server and the database, without the user or the password.</summary>
    public string Name { get; }

    public static PostgresDatabase At(string connection) => Known.GetOrAdd(connection, text => new(PostgresSettings.Parse(text)));

    /// <summary>An open connection from the pool.</summary>
    public NpgsqlConnection Borrow()
    {
        // The first call bypasses the pool, so that a wrong address is reported without the pool's long wait.
        lock (gate)
        {
            if (!hasAnswered)
                Open(directConnectionString).Dispose();
            hasAnswered = true;
        }

        return Open(poolConnectionString);
    }

    /// <summary>Null where another writer has the run.</summary>
    public IDisposable? TryLock(string run)
    {
        lock (gate)
        {
            if (lockHolder?.State != ConnectionState.Open)
                lockHolder = Open(directConnectionString);
            try
            {
                return !lockedRuns.Contains(run) && Ask(TakeLock, run) && lockedRuns.Add(run) ? new RunLock(this, run) : null;
            }
            finally
            {
                CloseIfIdle();
            }
        }
    }

    private void Unlock(string run)
    {
        lock (gate)
        {
            try
            {
                if (lockedRuns.Remove(run) && lockHolder?.State == ConnectionState.Open)
                    Ask("select pg_advisory_unlock(hashtextextended(@run, 0))", run);
            }
            catch (NpgsqlException)
            {
                // The connection is lost, and the lock with it.
            }

            CloseIfIdle();
        }
    }

    private void CloseIfIdle()
    {
        if (lockedRuns.Count == 0)
            lockHolder?.Close();
    }

    private bool Ask(string sql, string run)
    {
        using var command = new NpgsqlCommand(sql, lockHolder) { Parameters = { new("run", run) } };
        return command.ExecuteScalar() is true;
    }

    private NpgsqlConnection Open(string connectionString)
    {
        try
        {
            var connection = new NpgsqlConnection(connectionString);
            connection.Open();
            return connection;
        }
        catch (Exception failure) when (failure is NpgsqlException or SocketException or TimeoutException
            or IOException or CryptographicException or ArgumentException or NotSupportedException)
        {
            // The last four come from a certificate's file, or from settings that do not go together.
            var isSilent = failure.GetBaseException() is SocketException or TimeoutException;
            throw new JournalException(
                $"the database {Name} cannot be {(isSilent ? "reached" : "opened")}: {failure.GetBaseException().Message}");
        }
    }

    private sealed class RunLock(PostgresDatabase database, string run) : IDisposable
    {
        public void Dispose() => database.Unlock(run);
    }
}
