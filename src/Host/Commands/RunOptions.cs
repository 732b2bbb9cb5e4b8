using System.CommandLine;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Host.Runs;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Commands;

/// <summary>How the commands that simulate (run, resume, fork and sweep) run their actors, and where they keep the journal.</summary>
internal sealed class RunOptions
{
    private const int MaxWaitSeconds = 86_400;
    private readonly Option<int?> workers = new("--workers") { Description = "With --listen, the workers to wait for", HelpName = "N" };
    private readonly Option<int> wait = new("--wait")
    {
        Description = "How long to wait for workers, at the start and when none is left",
        HelpName = "SECONDS",
        DefaultValueFactory = _ => 60,
    };

    private readonly NodeOptions node;

    public RunOptions(Command command)
    {
        Array.ForEach<Option>([Database, workers, wait], command.Add);
        node = new NodeOptions(command, NodeOptions.Address("--listen", "Run the microgrids on workers, which join at this address"));
    }

    public Option<string> Database { get; } = SharedOptions.Database();

    public string AkkaOverrides(ParseResult given) => node.AkkaOverrides(given);

    public int WorkersWanted(ParseResult given) => given.GetValue(workers) ?? 0;

    /// <summary>Starts a run in a new folder, with a journal that begins with these events.</summary>
    public async Task<int> StartAsync(ParseResult given, string path, IEnumerable<byte[]> events)
    {
        var overrides = node.AkkaOverrides(given);
        using var folder = RunFolder.Fresh(path);
        await using var cluster = StartWorkers(given);
        return await Cli.InterruptiblyAsync(interrupt =>
            new RunDisplay(folder, Journals.Create(folder, given.GetValue(Database), events), overrides, cluster).RunAsync(interrupt));
    }

    public async Task<int> ContinueAsync(ParseResult given, RunFolder folder, JournalStore store)
    {
        await using var cluster = StartWorkers(given);
        return await Cli.InterruptiblyAsync(new RunDisplay(folder, store, node.AkkaOverrides(given), cluster).RunAsync);
    }

    /// <summary>Listens for workers, if the user asked for them. Any number of <see cref="Runner"/>s may share the result.</summary>
    public Workers? StartWorkers(ParseResult given)
    {
        var settings = node.Settings(given);
        var count = given.GetValue(workers);
        var seconds = given.GetValue(wait);
        if (settings is null != count is null)
            throw new InputException("--listen HOST:PORT and --workers N go together");
        if (count < 1)
            throw new InputException($"--workers {count}: a cluster needs at least 1");
        if (seconds is < 1 or > MaxWaitSeconds)
            throw new InputException($"--wait {seconds}: it takes 1 to {MaxWaitSeconds} seconds");
        return settings is null ? null : new Workers(settings, count!.Value, TimeSpan.FromSeconds(seconds), TextTable.Note);
    }
}
