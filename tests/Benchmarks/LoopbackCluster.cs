using System.Collections.Concurrent;
using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text.Json.Nodes;

namespace Microgrids.Benchmarks;

/// <summary>A run of like microgrids and its workers, as processes. Each worker is held to a core of its own.</summary>
internal sealed class LoopbackCluster : IDisposable
{
    private const string Common = """
        time { start = "2024-06-04", days = 1, zone = "Europe/Berlin" }
        horizon { mode = day-ahead, pre-step-minutes = 60, real-time-step-minutes = 60 }
        series.homes { daily = [0.4, 0.3, 0.7, 0.6, 0.7, 0.8, 1.0, 0.7], forecast-error = 0.15 }
        series.sun { daily = [0, 0, 0.3, 0.8, 0.9, 0.4, 0, 0], forecast-error = 0.2 }
        series.price.daily = [60, 55, 110, 70, 50, 100, 170, 95]
        grid { buy-per-mwh = price, sell-per-mwh = 30 }
        templates.farm {
          loads.house { peak-kw = 100, profile = homes }
          solar.roof { rating-kw = 100, profile = sun }
          storage.battery { capacity-kwh = 150, power-kw = 50, efficiency = 0.95, wear-per-mwh = 10 }
        }
        """;

    private static readonly string Program = Executable.Program;
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory();
    private readonly ConcurrentQueue<string> said = new();
    private readonly string[] addresses;
    private readonly Process run;

    public LoopbackCluster(int workers, int microgrids, string settings)
    {
        var farms = Enumerable.Range(0, microgrids)
            .Select(i => $"microgrids.m{i} = ${{templates.farm}} {{ solar.roof.rating-kw = {50 + (i % 150)} }}");
        File.WriteAllLines(PathOf("farms.conf"), [Common, settings, .. farms]);
        var seed = FreeAddress();
        addresses = [.. Enumerable.Range(0, workers).Select(_ => FreeAddress())];
        Workers = [.. addresses.Select((own, core) => Start("taskset", "-c", $"{core}", Program, "node", "--listen", own, "--join", seed))];
        run = Start(Program, "run", PathOf("farms.conf"), "--out", PathOf("out"), "--listen", seed, "--workers", $"{workers}");
    }

    public Process[] Workers { get; }

    public int JoinedAt(Process worker) =>
        said.ToList().FindIndex(line => line.Contains($"{addresses[Array.IndexOf(Workers, worker)]} joined", StringComparison.Ordinal));

    public void WaitForMoreSteps()
    {
        long Bytes() => new FileInfo(PathOf("out/grid.csv")) is { Exists: true } grid ? grid.Length : 0;

        // More than a header.
        for (var enough = Bytes() + 200; Bytes() < enough;)
        {
            if (run.WaitForExit(20))
                throw new InvalidOperationException(string.Join('\n', said));
        }
    }

    /// <summary>Waits for a run that must clear every window, and returns its timings.</summary>
    public JsonNode Finish()
    {
        run.WaitForExit();
        if (run.ExitCode != 0 || File.ReadLines(PathOf("out/windows.csv")).Skip(1).Any(row => row.Split(',')[4] != "cleared"))
            throw new InvalidOperationException(string.Join('\n', said));
        return JsonNode.Parse(File.ReadAllText(PathOf("out/timings.json")))!;
    }

    public void Dispose()
    {
        foreach (var process in Workers.Append(run))
        {
            process.Kill();
            process.WaitForExit();
            process.Dispose();
        }

        folder.Delete(recursive: true);
    }

    private static string FreeAddress()
    {
        using var listener = new TcpListener(IPAddress.Loopback, 0);
        listener.Start();
        return listener.LocalEndpoint.ToString()!;
    }

    private string PathOf(string name) => Path.Combine(folder.FullName, name);

    private Process Start(string program, params string[] words)
    {
        var process = Process.Start(new ProcessStartInfo(program, words) { RedirectStandardOutput = true, RedirectStandardError = true })!;
        process.ErrorDataReceived += (_, line) => said.Enqueue(line.Data ?? "");
        process.BeginErrorReadLine();
        process.BeginOutputReadLine();
        return process;
    }
}
