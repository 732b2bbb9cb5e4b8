using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.RegularExpressions;

namespace Microgrids.Host.Tests.Cluster;

/// <summary>One test's processes and files, on loopback. All go with it.</summary>
internal sealed partial class Site : IDisposable
{
    private readonly List<Executable> processes = [];
    private readonly Scratch scratch = new();

    public static string Hamlet { get; } = Path.Combine(Executable.Root, "tests/Host.Tests/Cluster/hamlet.conf");

    /// <summary>More than any test lets a run finish, so that no fault comes too late on a fast machine.</summary>
    public static string[] Endless { get; } = Executable.Set("time.days=3000");

    /// <summary>Where the run listens.</summary>
    public string Seed { get; } = $"127.0.0.1:{FreePort()}";

    public string Out => this["out"];

    /// <summary>The steps in the result files of <see cref="Out"/>.</summary>
    public int Steps => File.Exists(Path.Combine(Out, "grid.csv")) ? Math.Max(0, Text(Out, "grid.csv").Count('\n') - 1) : 0;

    public string this[string name] => scratch[name];

    public static int FreePort()
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        socket.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        return ((IPEndPoint)socket.LocalEndPoint!).Port;
    }

    /// <summary>Waits until a process has said something that often.</summary>
    public static void Hear(Executable process, string text, int times = 1)
    {
        bool HasSaid() => process.Errors.AsSpan().Count(text) >= times;
        process.WaitUntil(HasSaid);
        if (process.Process.HasExited)
            process.Wait();
        Assert.True(HasSaid(), $"it ended without saying \"{text}\":\n{process.Errors}");
    }

    public static string AddressOf(Executable worker)
    {
        Hear(worker, "is waiting");
        return Waiting().Match(worker.Errors).Groups[1].Value;
    }

    public static void AssertEnds(Executable process, int code, string saying = "")
    {
        var ended = process.Wait();
        Assert.True(ended.Code == code, $"it exited with {ended.Code}:\n{ended.Errors}");
        Assert.Contains(saying, ended.Errors, StringComparison.Ordinal);
        Assert.DoesNotContain("   at ", ended.Errors, StringComparison.Ordinal);
    }

    public Executable Start(ProcessStartInfo start)
    {
        processes.Add(new Executable(start));
        return processes[^1];
    }

    public Executable Start(params string[] words) => Start(new ProcessStartInfo(Executable.Program, words));

    public Executable Worker(params string[] options) => WorkerOf(Seed, options);

    public Executable WorkerOf(string seed, params string[] options) =>
        Start(["node", "--listen", $"127.0.0.1:{FreePort()}", "--join", seed, .. options]);

    public Executable Run(int workers, params string[] options) =>
        Start(["run", Hamlet, "--out", Out, "--listen", Seed, "--workers", $"{workers}", .. options]);

    public Executable Resume(int workers, params string[] options) =>
        Start(["resume", Out, "--listen", Seed, "--workers", $"{workers}", .. options]);

    public string[] Akka(string hocon)
    {
        var path = this[Path.GetRandomFileName()];
        File.WriteAllText(path, hocon);
        return ["--akka", path];
    }

    /// <summary>Waits for more steps than can have been on their way to the files: a day's worth.</summary>
    public void AssertGoesOn(Executable run)
    {
        var target = Steps + 24;
        run.WaitUntil(() => Steps >= target);
        Assert.True(Steps >= target, $"the run ended at step {Steps}:\n{run.Errors}");
    }

    /// <summary>Asserts that each table of <see cref="Out"/> holds all its steps' rows, as one undisturbed process writes them.</summary>
    public void AssertBeginsAsAlone()
    {
        InProcess.Succeed(["run", Hamlet, "--out", this["alone"], .. Executable.Set($"time.days={(Steps / 24) + 1}")]);
        Assert.True(Steps > 0);
        Assert.All(Directory.GetFiles(this["alone"], "*.csv").Select(Path.GetFileName), name =>
            Assert.True(Text(this["alone"], name!).StartsWith(Text(Out, name!), StringComparison.Ordinal), $"{name} differs"));
        Assert.Equal(1 + (4 * Steps), Text(Out, "microgrids.csv").Count('\n'));
    }

    public void Dispose()
    {
        processes.ForEach(process => process.Dispose());
        scratch.Dispose();
    }

    private static string Text(string folder, string name) => File.ReadAllText(Path.Combine(folder, name));

    [GeneratedRegex(@"worker (\S+) is waiting")]
    private static partial Regex Waiting();
}
