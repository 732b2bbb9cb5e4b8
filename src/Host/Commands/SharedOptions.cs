using System.CommandLine;

namespace Microgrids.Host.Commands;

/// <summary>The arguments and options that mean the same in several commands.</summary>
internal static class SharedOptions
{
    public static Option<string[]> Set() => new("--set") { Description = "Change a key; null removes it", HelpName = "KEY=VALUE" };

    public static Option<string> Out(string description, bool required = false) =>
        new("--out") { Description = description, HelpName = "DIR", Required = required };

    public static Option<string> At(string description, bool required = false) =>
        new("--at") { Description = description, HelpName = "TIME", Required = required };

    public static Option<string> Database() => new("--database")
    {
        Description = $"The PostgreSQL database of the journal; by default ${Runs.Journals.DatabaseVariable}",
        HelpName = "CONNECTION",
    };

    public static Argument<string> Run() => new("DIR") { Description = "A run's folder" };
}
