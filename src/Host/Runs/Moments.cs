using Microgrids.Actors.Journal;
using Microgrids.Host.Importers;
using NodaTime;
using NodaTime.Text;

namespace Microgrids.Host.Runs;

/// <summary>Reads the time after --at.</summary>
internal static class Moments
{
    private static readonly string[] Forms = ["uuuu-MM-dd'T'HH:mm:ss", "uuuu-MM-dd'T'HH:mm", "uuuu-MM-dd"];

    /// <summary>The step that holds a time. Without an offset the time is the scenario's local one.</summary>
    /// <param name="lastStep">The latest step that may be named.</param>
    public static int StepAt(string text, JournalReader journal, int lastStep)
    {
        var (timeline, iso) = (journal.Timeline, text.Trim().Replace(' ', 'T'));
        var moment = Forms.Select(form => OffsetDateTimePattern.CreateWithInvariantCulture(form + "o<G>").Parse(iso))
            .FirstOrDefault(parsed => parsed.Success && iso.Contains('T', StringComparison.Ordinal))?.Value.ToInstant()
            ?? Local(iso, journal);
        var step = timeline.StepAt(moment);
        return step >= 0 && step <= lastStep
            ? step
            : throw new InputException(lastStep < 0
                ? $"--at {text}: the journal holds no step yet"
                : $"--at {text}: the journal reaches from {timeline.Label(0)} to {timeline.Label(lastStep)}");
    }

    private static Instant Local(string iso, JournalReader journal)
    {
        var local = Forms.Select(form => LocalDateTimePattern.CreateWithInvariantCulture(form).Parse(iso))
            .FirstOrDefault(parsed => parsed.Success)
            ?? throw new InputException($"--at {Wording.Quote(iso)} is no time; write it like {journal.Timeline.Label(0)[..16]}");
        var mapped = journal.Timeline.Zone.MapLocal(local.Value);
        return mapped.Count switch
        {
            1 => mapped.Single().ToInstant(),
            0 => throw new InputException($"--at {iso}: the clock change skips this time"),
            _ => throw new InputException(
                $"--at {iso}: this time occurs twice; add its offset, {mapped.First().Offset:m} or {mapped.Last().Offset:m}"),
        };
    }
}
