using System.CommandLine;
using Microgrids.Actors.Journal;
using Microgrids.Host.Results;
using Microgrids.Host.Runs;
using Microgrids.Host.Studies;

namespace Microgrids.Host.Commands;

internal static class ResumeCommand
{
    public static Command Create()
    {
        var run = SharedOptions.Run();
        var command = new Command("resume", "Continue a run that was stopped") { run };
        var options = new RunOptions(command);
        command.SetAction(async given =>
        {
            if (Path.Combine(given.GetRequiredValue(run), Sweep.CommandName) is var note && File.Exists(note))
                throw new InputException($"{given.GetValue(run)} holds a sweep; continue it with: {File.ReadAllText(note).Trim()}");
            var store = Journals.At(given.GetRequiredValue(run), given.GetValue(options.Database));
            using var folder = Journals.FolderFor(given.GetRequiredValue(run), store);
            if (!IsFinished(folder, store))
                return await options.ContinueAsync(given, folder, store);
            Console.Error.WriteLine($"The run in {folder.Path} is already finished.");
            return ExitCodes.Done;
        });
        return command;
    }

    private static bool IsFinished(RunFolder folder, JournalStore store)
    {
        using var journal = new JournalReader(store);
        return journal.IsComplete && File.Exists(Path.Combine(folder.Path, ResultFiles.SummaryName));
    }
}
