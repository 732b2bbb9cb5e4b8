using System.CommandLine;
using Microgrids.Actors.Journal;
using Microgrids.Host.Replays;
using Microgrids.Host.Runs;

namespace Microgrids.Host.Commands;

internal static class ReplayCommand
{
    public static Command Create()
    {
        var run = SharedOptions.Run();
        var at = SharedOptions.At("Only the windows that decided this moment");
        var overrides = SharedOptions.Set();
        var verify = new Option<bool>("--verify") { Description = "Clear the recorded bids again, and compare" };
        var json = new Option<bool>("--json") { Description = "Print JSON" };
        var target = SharedOptions.Out("With --set, a new folder for changes.csv");
        var command = new Command("replay",
            "Show recorded auctions, verify them, or clear their bids under other rules") { run, at, verify, overrides, json, target };
        var database = SharedOptions.Database();
        command.Add(database);
        command.SetAction(given =>
        {
            var changes = given.GetValue(overrides) ?? [];
            if (changes.Length > 0 ? given.GetValue(verify) : given.GetValue(target) is not null)
                throw new InputException("--verify takes no --set, and --out goes with --set only");

            using var journal = new JournalReader(Journals.At(given.GetRequiredValue(run), given.GetValue(database)));
            int? step = given.GetValue(at) is { } time ? GivenTime.StepAt(time, journal, journal.Steps - 1) : null;
            var windows = step is { } moment ? RecordedWindow.Deciding(journal, moment) : RecordedWindow.All(journal);
            if (given.GetValue(verify))
                return Verification.Report(journal, windows, given.GetValue(json));
            if (changes.Length > 0)
            {
                new WhatIfReplay(journal, given.GetRequiredValue(run), step ?? 0, changes)
                    .Report(windows, given.GetValue(target), given.GetValue(json));
            }
            else if (step is { } shown)
                WindowExplanation.Print([.. windows], shown, given.GetValue(json));
            else
                WindowList.Print(windows, given.GetValue(json));
            return ExitCodes.Done;
        });
        return command;
    }
}
