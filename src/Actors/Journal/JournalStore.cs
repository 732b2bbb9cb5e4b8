using System.Data.Common;

namespace Microgrids.Actors.Journal;

/// <summary>Where a run's events lie: the rows under one persistence id in a table of Akka.Persistence.Sql's layout.</summary>
public abstract class JournalStore
{
    /// <summary>How long a write may take. A slow disk is no failure.</summary>
    internal const int WriteTimeoutSeconds = 120;

    // Akka's serializer of plain bytes.
    private const int BytesSerializer = 4;

    /// <summary>What to call it in a message. It holds no secret.</summary>
    public abstract string Name { get; }

    public abstract string PersistenceId { get; }

    /// <summary>Makes the journal appear at once and whole, with these events from number 1 on.</summary>
    public abstract void Create(IEnumerable<byte[]> events);

    /// <summary>Keeps other writers away until it is disposed of. Null where the lock on the run's folder does that.</summary>
    public virtual IDisposable? Claim() => null;

    /// <summary>Called before the run starts to write.</summary>
    public virtual void BeginWriting()
    {
    }

    /// <summary>Called once the run has stopped writing.</summary>
    public virtual void EndWriting()
    {
    }

    /// <summary>Adds events in one transaction. The table's unique key refuses a number that another writer has taken.</summary>
    internal void Append(long firstNumber, IEnumerable<byte[]> events)
    {
        using var connection = OpenToWrite();
        Insert(connection, firstNumber, events);
    }

    /// <summary>An open connection that changes nothing.</summary>
    internal abstract DbConnection OpenToRead();

    /// <summary>Runs one query on a connection from <see cref="OpenToRead"/>.</summary>
    internal virtual T Read<T>(DbConnection connection, Func<T> query) => query();

    /// <summary>Why the database is unavailable, in plain words. Null where the fault lies in the journal's content instead.</summary>
    internal abstract string? UnavailabilityOf(DbException failure);

    /// <summary>The message for a write that failed.</summary>
    internal string CannotWrite(Exception failure) => $"{Name}: cannot be written: {Explain(failure)}";

    /// <summary>Why the database is unavailable, if a failure or an inner one says so, and the driver's own message.</summary>
    internal string Explain(Exception failure) => failure switch
    {
        DbException refusal when UnavailabilityOf(refusal) is { } cause => $"{cause} ({refusal.GetBaseException().Message})",
        { InnerException: { } inner } => Explain(inner),
        _ => failure.Message,
    };

    internal DbCommand Command(DbConnection connection, string sql, params (string Name, object Value)[] parameters)
    {
        var command = connection.CreateCommand();
        command.CommandText = sql;
        foreach (var (name, value) in parameters.Append(("id", PersistenceId)))
        {
            var parameter = command.CreateParameter();
            parameter.ParameterName = name;
            parameter.Value = value;
            command.Parameters.Add(parameter);
        }

        return command;
    }

    private protected abstract DbConnection OpenToWrite();

    private protected void Insert(DbConnection connection, long firstNumber, IEnumerable<byte[]> events)
    {
        using var transaction = connection.BeginTransaction();
        foreach (var (index, bytes) in events.Index())
        {
            using var insert = Command(
                connection,
                "insert into journal (deleted, persistence_id, sequence_number, created, message, manifest, identifier) " +
                $"values (false, @id, @number, @ticks, @bytes, '', {BytesSerializer})",
                ("number", firstNumber + index),
                ("ticks", DateTime.UtcNow.Ticks),
                ("bytes", bytes));
            insert.Transaction = transaction;
            insert.ExecuteNonQuery();
        }

        transaction.Commit();
    }
}
