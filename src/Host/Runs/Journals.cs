using System.Security.Cryptography;
using Microgrids.Actors.Journal;
using Microgrids.Host.Results;

namespace Microgrids.Host.Runs;

/// <summary>Finds a run's journal: a file in its folder, or the rows in a database that the folder's journal.txt names.</summary>
/// <remarks>A database that is passed as null is taken from the environment.</remarks>
internal static class Journals
{
    public const string DatabaseVariable = "MICROGRIDS_DATABASE";

    /// <summary>Two lines: the run's name, and its server and database.</summary>
    public const string NoteName = "journal.txt";
    private const int MaxStemLength = 40;

    /// <summary>A new journal that begins with these events.</summary>
    public static JournalStore Create(RunFolder folder, string? database, IEnumerable<byte[]> events)
    {
        JournalStore store = Connection(database) is { } connection
            ? new PostgresStore(connection, NewName(folder.Path))
            : new SqliteStore(Path.Combine(folder.Path, RunFolder.JournalName));
        store.Create(events);
        Note(folder, store);
        return store;
    }

    /// <summary>The journal of a results folder, of a journal's file, or of a run's name in the database.</summary>
    public static JournalStore At(string path, string? database = null)
    {
        var note = Path.GetFileName(path) == NoteName ? path : Path.Combine(path, NoteName);
        var connection = Connection(database);
        if (!File.Exists(note))
        {
            return connection is null || Path.Exists(path)
                ? new SqliteStore(Directory.Exists(path) ? Path.Combine(path, RunFolder.JournalName) : path)
                : new PostgresStore(connection, path);
        }

        // The note's server is never called: a folder from elsewhere must not decide where a password goes.
        if (File.ReadAllLines(note) is not [var run, var server, ..])
            throw new InputException($"{note}: is damaged; it should hold a run's name, and its database on a second line");
        return connection is null
            ? throw new InputException($"{path}: its journal is in the database {server}; connect with --database or {DatabaseVariable}")
            : new PostgresStore(connection, run);
    }

    /// <summary>The folder in which a run continues. A run that is only in the database gets a new one, under its name.</summary>
    public static RunFolder FolderFor(string path, JournalStore store)
    {
        if (store is not PostgresStore || Path.Exists(path))
            return RunFolder.Existing(path);
        new JournalReader(store).Dispose();
        var folder = RunFolder.Fresh(path);
        Note(folder, store);
        return folder;
    }

    private static void Note(RunFolder folder, JournalStore store)
    {
        if (store is PostgresStore stored)
            AtomicFile.Write(folder.Path, NoteName, $"{stored.PersistenceId}\n{stored.Database}\n");
    }

    private static string? Connection(string? database) =>
        (database ?? Environment.GetEnvironmentVariable(DatabaseVariable)) is { Length: > 0 } connection ? connection : null;

    private static string NewName(string path)
    {
        var stem = new DirectoryInfo(path).Name.Take(MaxStemLength).Select(letter => char.IsLetterOrDigit(letter) ? letter : '-');
        return $"{string.Concat(stem)}-{RandomNumberGenerator.GetHexString(8, lowercase: true)}".TrimStart('-');
    }
}
