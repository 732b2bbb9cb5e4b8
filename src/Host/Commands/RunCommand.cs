using System.CommandLine;
using Microgrids.Actors.Journal;
using Microgrids.Host.Runs;
using Microgrids.Host.Scenarios;

namespace Microgrids.Host.Commands;

internal static class RunCommand
{
    public static Command Create()
    {
        var path = new Argument<string>("SCENARIO") { Description = "The scenario's file" };
        var folder = SharedOptions.Out("A new or empty folder; by default one under results/");
        var overrides = SharedOptions.Set();
        var command = new Command("run", "Simulate a scenario") { path, folder, overrides };
        var options = new RunOptions(command);
        command.SetAction(given =>
        {
            WarmUp.Start();
            var loaded = ScenarioLoader.Load(given.GetRequiredValue(path), given.GetValue(overrides) ?? []);
            NeededAgents.RefuseIfAny(loaded.Scenario);
            foreach (var warning in loaded.Warnings)
                Console.Error.WriteLine($"warning: {warning}");
            var target = given.GetValue(folder) ?? RunFolder.DefaultFor(given.GetRequiredValue(path));
            return options.StartAsync(given, target, [JournalEvents.Pack(loaded.ToInputs())]);
        });
        return command;
    }
}
