using System.CommandLine;
using Microgrids.Actors.Journal;
using Microgrids.Host.Runs;

namespace Microgrids.Host.Commands;

internal static class ForkCommand
{
    public static Command Create()
    {
        var run = SharedOptions.Run();
        var overrides = SharedOptions.Set();
        var at = SharedOptions.At("The first step to simulate anew", required: true);
        var target = SharedOptions.Out("A new or empty folder", required: true);
        var command = new Command("fork", "Start a new run from a recorded moment, with other settings") { run, at, target, overrides };
        var options = new RunOptions(command);
        command.SetAction(async given =>
        {
            using var journal = new JournalReader(Journals.At(given.GetRequiredValue(run), given.GetValue(options.Database)));
            var (scenario, events) = Fork.At(journal, given.GetRequiredValue(at), given.GetValue(overrides) ?? []);
            NeededAgents.RefuseIfAny(scenario);
            return await options.StartAsync(given, given.GetRequiredValue(target), events);
        });
        return command;
    }
}
