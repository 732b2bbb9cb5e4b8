using System.CommandLine;
using System.CommandLine.Help;
using System.CommandLine.Invocation;
using System.Runtime.InteropServices;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Grid;
using Microgrids.Host.Commands;
using Microgrids.Host.Terminal;

namespace Microgrids.Host;

internal static class ExitCodes
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int Interrupted = 130;
}
