using System.CommandLine;
using Microgrids.Host.Results;
using Microgrids.Host.Runs;
using Microgrids.Host.Studies;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Commands;

internal static class CompareCommand
{
    private const int MostSettingsShown = 30, WidestSetting = 32;

    public static Command Create()
    {
        var paths = new Argument<string[]>("DIR") { Description = "The folders of finished runs", Arity = ArgumentArity.OneOrMore };
        var target = SharedOptions.Out("A new or empty folder, or an earlier comparison's; by default one under results/");
        var command = new Command("compare", "Set finished runs side by side") { paths, target };
        command.SetAction(given =>
        {
            var folders = given.GetRequiredValue(paths).DistinctBy(path => Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
            var comparison = new Comparison([.. folders.Select(FinishedRun.Read)]);
            var path = given.GetValue(target) ?? RunFolder.DefaultFor("compare");
            using var folder = File.Exists(Path.Combine(path, Comparison.PageName)) ? RunFolder.Existing(path) : RunFolder.Fresh(path);
            comparison.Save(path);
            foreach (var warning in comparison.Warnings)
                TextTable.Note($"warning: {warning}");
            string[] closing = ["", $"The comparison is in {path}; open {Comparison.PageName} there"];
            comparison.Ranking.Lines().Concat(TextTable.Lines(comparison.Table())).Append("")
                .Concat(Settings(comparison)).Concat(closing).Print();
        });
        return command;
    }

    private static IEnumerable<string> Settings(Comparison comparison)
    {
        static string Cut(string cell, int column) =>
            column > 0 && cell.Length > WidestSetting ? cell[..(WidestSetting - 3)] + "..." : cell;
        var (rows, more) = (comparison.Differences, comparison.Differences.Length - MostSettingsShown);
        return rows.Length == 0
            ? ["No setting differs."]
            : TextTable.Lines(rows.Take(MostSettingsShown).Select(row => row.Select(Cut).ToArray()).Prepend(comparison.SettingsHeader))
                .Concat(more > 0 ? [$"and {more} more in settings.csv"] : []);
    }
}
