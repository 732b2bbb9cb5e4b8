using System.Text.Json;
using System.Threading.Channels;

namespace Microgrids.Host.Pipe;

/// <summary>The connection to the program that started this one: a JSON object a line, each way (docs/reference/protocol.md).</summary>
internal sealed class JsonLines(Stream input, Stream output) : IDisposable
{
    public const int Version = 1;
    private static readonly JsonSerializerOptions Options = new() { PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower };
    private readonly Channel<Job> jobs = Channel.CreateUnbounded<Job>();
    private readonly Lock writing = new();
    private volatile Job? newest;

    /// <summary>Greets the other side, and yields its requests until it closes the connection or dies.</summary>
    public IAsyncEnumerable<Job> Jobs(CancellationToken interrupt)
    {
        Send(new { type = "hello", protocol = Version, version = Cli.Version }, CancellationToken.None);
        interrupt.Register(Dispose);
        new Thread(Read) { IsBackground = true }.Start();
        return jobs.Reader.ReadAllAsync(CancellationToken.None);
    }

    /// <param name="unless">Keeps a question from following the message that ends its job.</param>
    public void Send(object message, CancellationToken unless = default)
    {
        byte[] line = [.. JsonSerializer.SerializeToUtf8Bytes(message, Options), (byte)'\n'];
        lock (writing)
        {
            if (!unless.IsCancellationRequested)
                output.Write(line);
        }
    }

    public void Dispose()
    {
        jobs.Writer.TryComplete();
        newest?.Stop();
    }

    private void Read()
    {
        using var reader = new StreamReader(input);
        while (reader.ReadLine() is { } line)
        {
            var message = JsonField.Parse(line);
            if (message.TypeName == "stop")
                newest?.Stop();
            else if (newest is { IsOver: false } running)
                running.Take(message);
            else if (message.TypeName != "answer" && line.Length > 0)
                jobs.Writer.TryWrite(newest = new Job(message));
        }
        Dispose();
    }
}
