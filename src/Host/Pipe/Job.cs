using System.Diagnostics.CodeAnalysis;
using System.Threading.Channels;

namespace Microgrids.Host.Pipe;

/// <summary>One request of the other program, with the answers that it sends while that runs.</summary>
[SuppressMessage("Design", "CA1001", Justification = "Its token source has no timer, and is cancelled from other threads at any time.")]
internal sealed class Job(JsonField request)
{
    private readonly CancellationTokenSource stop = new();
    private readonly Channel<JsonField> answers = Channel.CreateUnbounded<JsonField>();

    public JsonField Request => request;

    public CancellationToken Stopped => stop.Token;

    public bool IsOver => stop.IsCancellationRequested;

    public void Take(JsonField answer) => answers.Writer.TryWrite(answer);

    /// <summary>Null once the job is stopped.</summary>
    public async Task<JsonField?> NextAnswerAsync() =>
        await answers.Reader.WaitToReadAsync(CancellationToken.None) && answers.Reader.TryRead(out var answer) ? answer : null;

    public void Stop()
    {
        stop.Cancel();
        answers.Writer.TryComplete();
    }
}
