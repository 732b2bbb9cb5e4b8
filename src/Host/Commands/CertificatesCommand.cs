using System.CommandLine;
using System.Security.Cryptography;
using Microgrids.Actors.Cluster;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Commands;

internal static class CertificatesCommand
{
    private const string Authority = "authority";
    private const int MaxNameLength = 64;

    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "Where the files go; an authority already there signs the new ones" };
        var names = new Argument<string[]>("NAME") { Description = "One for each machine", DefaultValueFactory = _ => ["node"] };
        var command = new Command("certificates", "Make the TLS files for a cluster's nodes") { folder, names };
        command.SetAction(given => Issue(given.GetRequiredValue(folder), [.. given.GetRequiredValue(names).Distinct()]));
        return command;
    }

    private static void Issue(string folder, string[] names)
    {
        string PathOf(string name) => Path.Combine(folder, name + ".pem");
        if (folder.Length == 0 || File.Exists(folder))
            throw new InputException($"{Wording.Quote(folder)} is no folder");
        foreach (var name in names)
        {
            if (name is { Length: 0 or > MaxNameLength } || name[0] == '-'
                || !name.All(letter => char.IsAsciiLetterOrDigit(letter) || letter is '-' or '_' or '.'))
                throw new InputException($"{Wording.Quote(name)} cannot name a node; take up to {MaxNameLength} of a-z, 0-9, . and -");
            if (name == Authority || Path.Exists(PathOf(name)))
                throw new InputException($"{PathOf(name)} is already taken; choose another name");
        }

        Directory.CreateDirectory(folder);
        if (!File.Exists(PathOf(Authority)))
            WriteSecret(PathOf(Authority), NodeCertificate.NewAuthority(DateTimeOffset.UtcNow));
        try
        {
            foreach (var name in names)
            {
                WriteSecret(PathOf(name), NodeCertificate.Issue(File.ReadAllText(PathOf(Authority)), name));
                Console.WriteLine($"{PathOf(name)}: copy it to its machine, and pass it with --tls");
            }
        }
        catch (CryptographicException fault)
        {
            throw new InputException($"{PathOf(Authority)} cannot sign: {fault.Message}");
        }

        Console.WriteLine($"{PathOf(Authority)}: signs further nodes; no node needs it");
    }

    private static void WriteSecret(string path, string text)
    {
        var options = new FileStreamOptions { Mode = FileMode.CreateNew, Access = FileAccess.Write };
        if (!OperatingSystem.IsWindows())
            options.UnixCreateMode = UnixFileMode.UserRead | UnixFileMode.UserWrite;
        using var file = new StreamWriter(path, options);
        file.Write(text);
    }
}
