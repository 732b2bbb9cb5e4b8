using System.Diagnostics;
using System.Text.Json;
using Microgrids.Actors;
using Microgrids.Actors.Cluster;
using Microgrids.Actors.Journal;
using Microgrids.Host.Report;
using Microgrids.Host.Results;
using Microgrids.Host.Runs;
using Spectre.Console;

namespace Microgrids.Host.Terminal;

/// <summary>A run as its user sees it: progress and warnings on stderr, and at the end a short table on stdout.</summary>
internal sealed class RunDisplay(RunFolder folder, JournalStore store, string akkaOverrides, Workers? workers)
{
    private const int WarningsShownOfAKind = 3;
    private static readonly TimeSpan PlainLineEvery = TimeSpan.FromSeconds(5);
    private readonly SortedDictionary<string, int> warnings = new(StringComparer.Ordinal);

    /// <summary>Returns the exit code.</summary>
    public async Task<int> RunAsync(CancellationToken interrupt)
    {
        var end = await (Console.IsErrorRedirected ? WithPlainLines(interrupt) : WithBar(interrupt));
        foreach (var (kind, count) in warnings.Where(kind => kind.Value > WarningsShownOfAKind))
            Console.Error.WriteLine($"warning: {count - WarningsShownOfAKind} more of the kind \"{kind}\" are in warnings.csv");
        if (end.IsFinished)
        {
            Closing(folder.Path).Print();
            return ExitCodes.Done;
        }

        Console.Error.WriteLine(end.Failure is null ? "interrupted" : $"error: {TextTable.Printable(end.Failure)}");
        Console.Error.WriteLine($"What was done is kept. Continue with: microgrids resume {folder.Path}");
        return end.Failure is null ? ExitCodes.Interrupted : ExitCodes.Fault;
    }

    public static IEnumerable<string> Closing(string path)
    {
        var summary = JsonElement.Parse(File.ReadAllText(Path.Combine(path, ResultFiles.SummaryName)));
        double Of(string key) => summary.GetProperty(key).GetDouble();
        var windows = summary.GetProperty("windows").EnumerateObject().Where(status => status.Value.GetDouble() > 0);
        var parties = summary.GetProperty("parties").EnumerateObject().ToList();
        var failed = summary.GetProperty("windows").GetProperty("failed").GetDouble();
        return
        [
            $"windows    {string.Join(", ", windows.Select(status => $"{status.Value} {status.Name}"))}",
            $"losses     {Of("line_loss_kwh"):0.0} kWh in lines, {Of("sop_loss_kwh"):0.0} kWh in SOPs",
            $"voltage    {Of("min_voltage_pu"):0.0000} to {Of("max_voltage_pu"):0.0000} pu; "
                + $"{Of("voltage_violation_steps")} of {Of("steps")} steps outside the limits",
            $"unserved   {Of("shed_kwh"):0.0} kWh shed, {Of("curtailed_kwh"):0.0} kWh curtailed",
            $"supply     costs {Of("supply_cost"):0.00}",
            .. summary.TryGetProperty(FinishedRun.NetCost, out _) ? NetCostLines(Of) : [],
            "",
            .. TextTable.Lines(parties.Take(20).Select(Money).Prepend(["party", "paid", "received", "profit"])),
            parties.Count > 20 ? $"and {parties.Count - 20} more in {ResultFiles.SummaryName}" : "",
            $"The results are in {path}; open {RunReport.FileName} there"
                + (failed > 0 ? $". {failed} of the windows FAILED, so do not rely on them before reading warnings.csv" : ""),
        ];
    }

    /// <summary>A summary of an earlier version has none of these.</summary>
    private static string[] NetCostLines(Func<string, double> of) =>
    [
        $"left over  costs {of("left_over_cost"):0.00}, with {of("owed_kwh"):0.0} kWh owed at the end",
        $"net cost   {of(FinishedRun.NetCost):0.00}",
        $"redispatch {of("redispatch_kwh"):0.0} kWh, for which the operator paid {of("redispatch_cost"):0.00}",
    ];

    private static string[] Money(JsonProperty party) =>
        [party.Name, .. ((string[])["paid", "received", "profit"]).Select(key => $"{party.Value.GetProperty(key).GetDouble():0.00}")];

    private Task<RunEnd> WithPlainLines(CancellationToken interrupt)
    {
        var (clock, shownAt, first) = (Stopwatch.StartNew(), TimeSpan.Zero, (int?)null);
        return Run(Console.Error.WriteLine, Show, interrupt);

        void Show(int done, int steps)
        {
            first ??= done;
            if (clock.Elapsed - shownAt < PlainLineEvery || done == first)
                return;
            shownAt = clock.Elapsed;
            Console.Error.WriteLine($"step {done} of {steps}, about {shownAt.TotalSeconds * (steps - done) / (done - first):0} s left");
        }
    }

    private Task<RunEnd> WithBar(CancellationToken interrupt)
    {
        var console = AnsiConsole.Create(new AnsiConsoleSettings { Out = new AnsiConsoleOutput(Console.Error) });
        ProgressColumn[] columns = [new ProgressBarColumn(), new PercentageColumn(), new RemainingTimeColumn()];
        return console.Progress().AutoClear(true).Columns(columns).StartAsync(bar =>
        {
            var task = bar.AddTask("steps");
            workers?.Say = line => console.WriteLine(TextTable.Printable(line));
            return Run(line => console.WriteLine(line), (done, steps) => (task.MaxValue, task.Value) = (steps, done), interrupt);
        });
    }

    private Task<RunEnd> Run(Action<string> say, Action<int, int> progressed, CancellationToken interrupt) => new Runner(folder, store)
    {
        AkkaOverrides = akkaOverrides,
        Workers = workers,
        Progressed = progressed,
        Warned = (time, kind, message) =>
        {
            if ((warnings[kind] = warnings.GetValueOrDefault(kind) + 1) <= WarningsShownOfAKind)
                say(TextTable.Printable($"warning: {time}: {kind}: {message}"));
        },
    }.RunAsync(interrupt);
}
