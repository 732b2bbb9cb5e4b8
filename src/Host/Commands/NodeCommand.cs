using System.CommandLine;
using Microgrids.Actors.Cluster;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Commands;

internal static class NodeCommand
{
    public static Command Create()
    {
        var join = NodeOptions.Address("--join", "The address that the run listens on", required: true);
        var command = new Command("node", "Be a worker: carry microgrids for one run after another") { join };
        var listen = NodeOptions.Address("--listen", "This worker's address; port 0 takes a free one", required: true);
        var options = new NodeOptions(command, listen);
        command.SetAction(given => Cli.InterruptiblyAsync(async interrupt =>
        {
            await new Worker(options.Settings(given)!, given.GetRequiredValue(join), TextTable.Note).ServeAsync(interrupt);
            return ExitCodes.Interrupted;
        }));
        return command;
    }
}
