using System.Data.Common;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Actors.Journal;

/// <summary>Reads the steps that a journal held when it was opened. The run may still be going. Nothing is changed.</summary>
/// <remarks>Every member throws <see cref="JournalException"/> where the journal is damaged or out of reach.</remarks>
public sealed class JournalReader : IDisposable
{
    private const int EventsPerQuery = 32;
    private readonly JournalStore store;
    private readonly DbConnection connection;

    public JournalReader(JournalStore store)
    {
        this.store = store;
        connection = Guarded("it", store.OpenToRead);
        try
        {
            var (count, last) = Guarded("it", () => store.Read(connection, Extent));
            if (count == 0)
                throw new JournalException($"{store.Name}: holds no run of microgrids");
            Inputs = Guarded("its first event", ReadInputs);
            Steps = (int)(last - JournalEvents.InputsNumber);
            Timeline = Inputs.Latest.Scenario.Timeline();
            if (count != last || Steps > Timeline.Steps)
                throw new JournalException($"{store.Name}: is damaged: it holds {count} events, numbered up to {last}");
        }
        catch (JournalException)
        {
            connection.Dispose();
            throw;
        }
    }

    public Inputs Inputs { get; }

    public Timeline Timeline { get; }

    /// <summary>How many steps are stored.</summary>
    public int Steps { get; }

    public bool IsComplete => Steps == Timeline.Steps;

    /// <summary>The state that a step began with.</summary>
    public RunState StateAt(int step)
    {
        var start = RunState.AtStart(Inputs.At(0).Scenario);
        var historySteps = start.History is null ? 0 : (int)(MeterHistory.ReachDays * 24 / Timeline.StepHours);
        return Records(Math.Max(0, OldestWindowAt(step) - 1 - historySteps), step)
            .Aggregate(start, (state, record) => state.After(record, Timeline));
    }

    /// <summary>The earliest step at which a window that covers this one may have opened.</summary>
    public int OldestWindowAt(int step)
    {
        var reachSteps = Inputs.Eras.Max(era => era.Scenario.Mechanism.HorizonFor(era.Scenario.Horizon).ReachSteps()) ?? 0;
        return step == Timeline.Steps ? step : Math.Clamp(step - reachSteps, 0, Timeline.DayOf(step).FirstStep);
    }

    /// <summary>
    /// Each step from <paramref name="first"/> up to, but without, <paramref name="end"/>, with the state that it began with.
    /// </summary>
    public IEnumerable<(RunState Before, StepRecord Record)> Replay(int first, int end)
    {
        var state = StateAt(first);
        foreach (var record in Records(first, end))
        {
            yield return (state, record);
            state = state.After(record, Timeline);
        }
    }

    public IEnumerable<StepRecord> Records(int first, int end) => Packed(first, end).Select((bytes, i) =>
        Guarded($"the step at {Timeline.Label(first + i)}", () =>
            Codec.Decode<StepRecord>(JournalEvents.Unpack(bytes)) is { Grid: not null } record && record.Step == first + i
                ? record
                : throw new InvalidDataException("another event stands in its place")));

    /// <summary>The steps' events as they are stored. Short queries let a running writer fold in its log meanwhile.</summary>
    public IEnumerable<byte[]> Packed(int first, int end) => Enumerable.Range(first, end - first).Chunk(EventsPerQuery).SelectMany(steps =>
        Guarded($"the step at {Timeline.Label(steps[0])} or one soon after", () => Query(JournalEvents.NumberOf(steps[0]), steps.Length)));

    public void Dispose() => connection.Dispose();

    private (long Count, long Last) Extent()
    {
        using var command =
            store.Command(connection, "select count(*), coalesce(max(sequence_number), 0) from journal where persistence_id = @id");
        using var row = command.ExecuteReader();
        row.Read();
        return (row.GetInt64(0), row.GetInt64(1));
    }

    private Inputs ReadInputs()
    {
        var bytes = JournalEvents.Unpack(Query(JournalEvents.InputsNumber, 1)[0]);
        var header = Codec.Decode<FormatHeader>(bytes);
        if (header.Format > Inputs.CurrentFormat)
        {
            throw new JournalException(
                $"{store.Name}: has format {header.Format}, written by microgrids {header.WrittenBy}; "
                + $"this version reads up to format {Inputs.CurrentFormat}");
        }

        return Codec.Decode<Inputs>(bytes) is { Eras.Length: > 0 } inputs ? inputs : throw new InvalidDataException("it holds no scenario");
    }

    private List<byte[]> Query(long firstNumber, int count) => store.Read(connection, () =>
    {
        using var command = store.Command(
            connection,
            "select message from journal where persistence_id = @id and sequence_number between @first and @last order by sequence_number",
            ("first", firstNumber),
            ("last", firstNumber + count - 1));
        using var rows = command.ExecuteReader();
        var events = new List<byte[]>(count);
        while (rows.Read())
            events.Add(rows.GetValue(0) as byte[] ?? []);
        return events.Count == count ? events : throw new InvalidDataException("an event is missing");
    });

    private T Guarded<T>(string part, Func<T> read)
    {
        try
        {
            return read();
        }
        catch (DbException failure) when (store.UnavailabilityOf(failure) is not null)
        {
            throw new JournalException($"{store.Name}: cannot be read: {store.Explain(failure)}");
        }
        catch (Exception failure) when (failure is DbException or InvalidDataException or EndOfStreamException
            or InvalidOperationException or OverflowException)
        {
            throw new JournalException(
                $"{store.Name}: is damaged, or is no journal of microgrids: {part} cannot be read ({failure.Message})");
        }
    }
}
