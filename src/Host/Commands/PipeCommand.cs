using System.CommandLine;
using Microgrids.Host.Pipe;
using Microgrids.Host.Runs;

namespace Microgrids.Host.Commands;

internal static class PipeCommand
{
    public static Command Create()
    {
        var command = new Command("pipe", "Take requests from another program, as JSON lines on the standard streams");
        var options = new RunOptions(command);
        command.SetAction(async given =>
        {
            WarmUp.Start();
            // Whatever else would print must not come between the lines.
            Console.SetOut(Console.Error);
            await using var workers = options.StartWorkers(given);
            using var lines = new JsonLines(Console.OpenStandardInput(), Console.OpenStandardOutput());
            using var jobs = new JobRunner(lines, options.AkkaOverrides(given), given.GetValue(options.Database), workers);
            return await Cli.InterruptiblyAsync(async interrupt =>
            {
                await foreach (var job in lines.Jobs(interrupt))
                    await jobs.RunAsync(job);
                return interrupt.IsCancellationRequested ? ExitCodes.Interrupted : ExitCodes.Done;
            });
        });
        return command;
    }
}
