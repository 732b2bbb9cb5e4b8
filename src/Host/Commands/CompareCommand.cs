using System.CommandLine;
using Microgrids.Host.Importers;
using Microgrids.Host.Results;
using Microgrids.Host.Runs;
using Microgrids.Host.Studies;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Commands;

internal static class CompareCommand
{
    private const int MaxSettingsShown = 30;

    public static Command Create()
    {
        var paths = new Argument<string[]>("DIR") { Description = "The folders of finished runs", Arity = ArgumentArity.OneOrMore };
        var target = SharedOptions.Out("A new or empty folder, or an earlier comparison's; by default one under results/");
        var baseline = new Option<string>("--baseline")
        {
            Description = "The run that each party's saving is counted against",
            HelpName = "DIR",
        };
        var command = new Command("compare", "Set finished runs side by side") { paths, baseline, target };
        command.SetAction(given =>
        {
            var comparison = Read(given.GetRequiredValue(paths), given.GetValue(baseline));
            var path = given.GetValue(target) ?? RunFolder.DefaultFor("compare");
            using var folder = File.Exists(Path.Combine(path, Comparison.PageName)) ? RunFolder.Existing(path) : RunFolder.Fresh(path);
            comparison.Save(path);
            foreach (var warning in comparison.Warnings)
                TextTable.Note($"warning: {warning}");
            string[] closing = ["", $"The comparison is in {path}; open {Comparison.PageName} there"];
            comparison.Lines().Append("").Concat(Settings(comparison)).Concat(closing).Print();
        });
        return command;
    }

    /// <summary>The baseline is one of the folders, by its path or its own name, or else a further one.</summary>
    private static Comparison Read(string[] paths, string? baseline)
    {
        static string Full(string path) => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path));
        if (paths.Append(baseline).Contains(""))
            throw new InputException("the name of a run's folder is empty");
        var folders = paths.DistinctBy(Full).ToList();
        if (baseline is null)
            return new Comparison([.. folders.Select(FinishedRun.Read)]);

        var place = folders.FindIndex(folder => Full(folder) == Full(baseline));
        if (place < 0 && folders.Count(folder => Path.GetFileName(Full(folder)) == baseline) == 1)
            place = folders.FindIndex(folder => Path.GetFileName(Full(folder)) == baseline);
        if (place < 0 && !Directory.Exists(baseline))
            throw new InputException($"--baseline {baseline}: there is no such folder{Wording.Choices(baseline, folders)}");
        if (place < 0)
            folders.Insert(place = 0, baseline);
        return folders.Count > 1
            ? new Comparison([.. folders.Select(FinishedRun.Read)], place)
            : throw new InputException($"--baseline {baseline}: name another run's folder to compare with it");
    }

    private static IEnumerable<string> Settings(Comparison comparison)
    {
        var rows = comparison.Differences;
        var more = comparison.Differences.Length - MaxSettingsShown;
        return rows.Length == 0
            ? ["No setting differs."]
            : TextTable.Fitted([comparison.SettingsHeader, .. rows.Take(MaxSettingsShown)])
                .Concat(more > 0 ? [$"and {more} more in settings.csv"] : []);
    }
}
