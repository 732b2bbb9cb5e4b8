using Microgrids.Domain.Grid;
using Microgrids.Host.Importers;
using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios;

/// <summary>
/// The data files that a scenario names, each loaded once. They are kept under their bare names, so that the scenario's JSON
/// is the same wherever it is run from.
/// </summary>
/// <param name="stored">The files of an earlier run. They stand in for the disk, except for a path given on the command line.</param>
internal sealed class DataFiles(IReadOnlyList<SourceFile> stored, List<string> warnings)
{
    private readonly Dictionary<string, SourceFile> storedByName = stored.ToDictionary(file => file.Path);
    private readonly HashSet<string> takenNames = [.. stored.Select(file => file.Path)];
    private readonly Dictionary<string, SourceFile> onDisk = [];
    private readonly Dictionary<SourceFile, string> names = [];
    private readonly Dictionary<SourceFile, Feeder?> feeders = [];

    public IReadOnlyList<SourceFile> Used =>
        [.. names.Select(named => named.Key with { Path = named.Value }).OrderBy(file => file.Path, StringComparer.Ordinal)];

    public string NameOf(SourceFile file) => names[file];

    public SourceFile? Open(Setting setting)
    {
        if (setting.Text() is not { } written)
            return null;
        var path = setting.Node.At.Locate(written);
        var kept = storedByName.GetValueOrDefault(written);
        if (kept is not null && !(setting.Node.At == Position.CommandLine && File.Exists(path)))
        {
            names[kept] = kept.Path;
            return kept;
        }
        if (File.Exists(path) && onDisk.TryGetValue(Path.GetFullPath(path), out var known))
            return known;
        if (setting.Attempt(() => SourceFile.Load(path)) is not { } loaded)
            return null;
        names[loaded] = FreeName(Path.GetFileName(path));
        return onDisk[Path.GetFullPath(path)] = loaded;
    }

    /// <summary>The feeder under the section's key "feeder", or null where it cannot be read.</summary>
    public Feeder? Feeder(Section section)
    {
        if (section.Required("feeder") is not { } setting || Open(setting) is not { } file)
            return null;
        section.Json["feeder"] = NameOf(file);
        return feeders.TryGetValue(file, out var known) ? known : feeders[file] = setting.Attempt(() => FeederReader.Read(file, warnings));
    }

    private string FreeName(string name)
    {
        var free = name;
        for (var number = takenNames.Count + 1; !takenNames.Add(free); number++)
            free = $"{number}-{name}";
        return free;
    }
}
