using Microgrids.Actors.Journal;

namespace Microgrids.Host.Runs;

/// <summary>A results folder that this process alone may write to. The operating system frees the lock when the process dies.</summary>
internal sealed class RunFolder : IDisposable
{
    public const string JournalName = "journal.db";
    private const string LockName = ".lock";
    private readonly FileStream lockFile;

    private RunFolder(string path)
    {
        Path = path;
        var lockPath = System.IO.Path.Combine(path, LockName);
        try
        {
            lockFile = new FileStream(lockPath, FileMode.OpenOrCreate, FileAccess.Write, FileShare.None, 0, FileOptions.DeleteOnClose);
        }
        catch (IOException) when (File.Exists(lockPath))
        {
            throw new InputException($"{path} is in use by another microgrids process");
        }
    }

    public string Path { get; }

    /// <summary>A folder that holds nothing, or only what a run left that was killed before its journal appeared.</summary>
    public static RunFolder Fresh(string path)
    {
        RefuseIfTaken(path);
        try
        {
            Directory.CreateDirectory(path);
            var folder = new RunFolder(path);
            if (!IsTaken(path))
                return folder;
            folder.Dispose();
            throw new InputException($"{path} was just taken by another microgrids process");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"the folder {path} cannot be made: {failure.Message}");
        }
    }

    public static void RefuseIfTaken(string path)
    {
        if (File.Exists(path))
            throw new InputException($"{path} is a file; --out takes a new or empty folder");
        if (!IsTaken(path))
            return;
        bool Holds(string name) => File.Exists(System.IO.Path.Combine(path, name));
        var isUnfinishedRun = (Holds(JournalName) || Holds(Journals.NoteName)) && !Holds(Results.ResultFiles.SummaryName);
        throw new InputException($"{path} is not empty; name another folder with --out"
            + (isUnfinishedRun ? $", or continue the run there with: {Terminal.Shell.Command("resume", path)}" : ", or delete this one"));
    }

    public static RunFolder Existing(string path) =>
        Directory.Exists(path) ? new RunFolder(path) : throw new InputException($"there is no folder {path}");

    /// <summary>A name under results/ that is not yet taken.</summary>
    public static string DefaultFor(string scenarioPath)
    {
        var stem = System.IO.Path.Combine(
            "results", $"{System.IO.Path.GetFileNameWithoutExtension(scenarioPath)}-{DateTime.Now:yyyyMMdd-HHmmss}");
        return Enumerable.Range(1, int.MaxValue - 1).Select(copy => copy == 1 ? stem : $"{stem}-{copy}")
            .First(path => !System.IO.Path.Exists(path));
    }

    public void Dispose() => lockFile.Dispose();

    private static bool IsTaken(string path) => Directory.Exists(path) && Directory.EnumerateFileSystemEntries(path)
        .Select(System.IO.Path.GetFileName)
        .Any(name => name != LockName && !name!.StartsWith(JournalName + SqliteStore.DraftSuffix, StringComparison.Ordinal));
}
