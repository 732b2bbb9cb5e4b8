using System.Collections.Concurrent;
using System.Diagnostics;

namespace Microgrids.Host.Tests;

/// <summary>The real program, in a process of its own. <see cref="InProcess"/> is quicker where a test needs none.</summary>
internal sealed class Executable : IDisposable
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(4);
    private readonly Task<string> output;
    private readonly ConcurrentQueue<string?> errors = new();

    public Executable(ProcessStartInfo start)
    {
        (start.RedirectStandardOutput, start.RedirectStandardError) = (true, true);
        Process = Process.Start(start)!;
        output = Process.StandardOutput.ReadToEndAsync();
        Process.ErrorDataReceived += (_, line) => errors.Enqueue(line.Data);
        Process.BeginErrorReadLine();
    }

    /// <summary>The repository's root.</summary>
    public static string Root { get; } = Path.GetFullPath(Path.Combine(AppContext.BaseDirectory, "../../../../.."));

    /// <summary>The program as built for users, which starts faster than the copy beside the tests.</summary>
    public static string Program { get; } = Path.Combine(
        Root, "src/Host", Path.GetRelativePath(Path.Combine(Root, "tests/Host.Tests"), AppContext.BaseDirectory), "microgrids");

    public Process Process { get; }

    /// <summary>What it has written to stderr so far.</summary>
    public string Errors => string.Concat(errors.OfType<string>().Select(line => line + '\n'));

    public static string Example(string name) => Path.Combine(Root, "config", name + ".conf");

    public static Executable Start(params string[] words) => new(new ProcessStartInfo(Program, words));

    public static Ended Run(params string[] words)
    {
        using var running = Start(words);
        return running.Wait();
    }

    /// <summary>Runs a command that must succeed.</summary>
    public static Ended Succeed(params string[] words) => Run(words).AssertSucceeded(words);

    public static string[] Set(params string[] settings) => [.. settings.SelectMany(setting => new[] { "--set", setting })];

    /// <summary>Asserts that two results folders hold the same bytes, but for the wall-clock figures and the journal.</summary>
    public static void AssertSameResults(string expected, string actual)
    {
        static string[] Names(string folder) =>
            [.. Directory.GetFiles(folder).Select(path => Path.GetFileName(path))
                .Where(name => name.EndsWith(".csv", StringComparison.Ordinal) || name == "summary.json").Order()];
        Assert.Equal(Names(expected), Names(actual));
        Assert.All(Names(expected), name => Assert.True(
            File.ReadAllBytes(Path.Combine(expected, name)).AsSpan().SequenceEqual(File.ReadAllBytes(Path.Combine(actual, name))),
            $"{name} differs"));
    }

    public Ended Wait()
    {
        Assert.True(Process.WaitForExit(Patience), "the process hangs");
        Process.WaitForExit(); // Only the wait without a limit also waits for the last lines.
        return new Ended(Process.ExitCode, output.Result, Errors);
    }

    /// <summary>Waits until a condition holds, or the process has ended.</summary>
    public void WaitUntil(Func<bool> condition)
    {
        for (var waited = Stopwatch.StartNew(); !condition() && !Process.HasExited; Thread.Sleep(10))
        {
            if (waited.Elapsed > Patience)
                Assert.Fail($"the process hangs:\n{Errors}");
        }
    }

    /// <summary>Sends a signal by its name. TERM stands for Ctrl-C, as processes that a background job starts ignore INT.</summary>
    public void Signal(string name)
    {
        using var kill = Process.Start("sh", ["-c", $"kill -{name} {Process.Id} 2>/dev/null"]);
        kill.WaitForExit();
    }

    public void Dispose()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
        Process.Dispose();
    }
}

internal sealed record Ended(int Code, string Output, string Errors)
{
    public Ended AssertSucceeded(string[] words)
    {
        Assert.True(Code == 0, $"microgrids {string.Join(' ', words)} exited with {Code}: {Errors}");
        return this;
    }
}

/// <summary>A temporary folder that goes with its test.</summary>
internal sealed class Scratch : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();

    public string this[string name] => Path.Combine(folder.FullName, name);

    public void Dispose() => folder.Delete(recursive: true);
}
