using Microgrids.Actors.Protocol;

namespace Microgrids.Host.Replays;

/// <summary>Clears recorded bids again, and stops at the first window that comes out differently by a single bit.</summary>
internal static class Verification
{
    private const int WindowsAtOnce = 256;

    /// <summary>Returns the exit code.</summary>
    public static int Report(IEnumerable<RecordedWindow> windows, bool asJson)
    {
        var verdict = Of(windows);
        if (asJson)
            ReplayJson.Print(verdict);
        else
            Console.WriteLine(verdict.Difference ?? $"All {verdict.Verified} windows clear again as they were recorded.");
        return verdict.Difference is null ? ExitCodes.Done : ExitCodes.Fault;
    }

    public static Verdict Of(IEnumerable<RecordedWindow> windows)
    {
        var verified = 0;
        foreach (var difference in windows.Chunk(WindowsAtOnce)
            .SelectMany(chunk => chunk.AsParallel().AsOrdered().Select(Difference).ToList()))
        {
            if (difference is not null)
                return new Verdict(verified, difference);
            verified++;
        }

        return new Verdict(verified, null);
    }

    private static string? Difference(RecordedWindow window)
    {
        var (recorded, again) = (window.Record, window.ClearAgain(window.Era.Scenario));
        if (again is null || again.Rounds.Length != recorded.Rounds.Length)
            return $"{window.Title} differs: it does not end after the recorded {recorded.Rounds.Length} rounds";
        var round = Enumerable.Range(0, again.Rounds.Length).FirstOrDefault(i => !Codec.Same(again.Rounds[i], recorded.Rounds[i]), -1);
        return round >= 0 ? $"{window.Title} differs in what round {round + 1} announces"
            : Codec.Same(again.Outcome, recorded.Outcome) ? null
            : $"{window.Title} differs in its outcome: the objective was recorded as {recorded.Outcome.Objective}, "
                + $"and is now {again.Outcome.Objective}";
    }

    internal sealed record Verdict(int Verified, string? Difference);
}
