using System.Text;
using Microgrids.Actors.Journal;

namespace Microgrids.Host.Results;

/// <summary>Writes a file so that a reader finds the old one or the new one, never half of one.</summary>
internal static class AtomicFile
{
    public static void Write(string folder, string name, string text) =>
        Write(folder, name, file => file.Write(Encoding.UTF8.GetBytes(text)));

    public static void Write(string folder, string name, Action<Stream> write)
    {
        var path = Path.Combine(folder, name);
        using (var draft = File.Create(path + SqliteStore.DraftSuffix))
            write(draft);
        File.Move(path + SqliteStore.DraftSuffix, path, overwrite: true);
    }
}
