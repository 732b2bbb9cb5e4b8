namespace Microgrids.Actors;

/// <summary>How a run ended. <paramref name="Failure"/> is the cause, where it neither finished nor was interrupted.</summary>
public sealed record RunEnd(bool IsFinished, string? Failure)
{
    public static RunEnd Finished { get; } = new(true, null);

    public static RunEnd Interrupted { get; } = new(false, null);

    public static RunEnd Failed(string cause) => new(false, cause);
}
