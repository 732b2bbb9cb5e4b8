using System.Buffers;
using System.IO.Compression;
using System.Text.Json;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using Microgrids.Host.Replays;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Report;

/// <summary>
/// The rounds that a report holds: those of a month, and of the first days with warnings. A day is packed by itself, so that
/// the page unpacks only the one that is looked at. Steps that were not seen as the run went are read from the journal.
/// </summary>
internal sealed class PackedWindows(Inputs inputs, Timeline timeline)
{
    private const int PlainDays = 31, WarnedDays = 7, MaxBytes = 2_000_000, MaxLinesOfRounds = 400, MaxCurves = 30, MaxMicrogrids = 16;
    private readonly Dictionary<int, byte[]> packed = [];
    private readonly ArrayBufferWriter<byte> today = new();
    private int nextStep;

    private bool IsFull => packed.Values.Sum(day => day.Length) > MaxBytes;

    public void Add(StepRecord record)
    {
        if (record.Step != nextStep || packed.Count >= PlainDays || IsFull)
            return;
        // A day's records of a large population would not fit the memory, so only their text is kept.
        Append(today, record);
        var day = timeline.DayOf(record.Step);
        if (day.EndStep > ++nextStep)
            return;
        packed[day.FirstStep] = Pack(today);
        today.ResetWrittenCount();
    }

    /// <param name="firstStep">A step of the month's first day.</param>
    public WindowPicker Picker(JournalStore store, int steps, IEnumerable<string> warnedDates, int firstStep = 0)
    {
        var days = new List<Day>();
        for (var step = 0; step < steps; step = days[^1].EndStep)
            days.Add(timeline.DayOf(step));
        JournalReader? journal = null;
        void Read(Day day)
        {
            var text = new ArrayBufferWriter<byte>();
            foreach (var record in (journal ??= new JournalReader(store)).Records(day.FirstStep, Math.Min(steps, day.EndStep)))
                Append(text, record);
            packed[day.FirstStep] = Pack(text);
        }

        bool IsMissing(Day day) => !packed.ContainsKey(day.FirstStep);
        try
        {
            foreach (var day in days.Where(day => day.EndStep > firstStep).Take(PlainDays).Where(IsMissing).TakeWhile(_ => !IsFull))
                Read(day);
            var mostBytes = packed.Values.Sum(day => day.Length) + (MaxBytes / 4);
            foreach (var day in days.IntersectBy(warnedDates, DateOf).Where(IsMissing).Take(WarnedDays))
            {
                if (packed.Values.Sum(held => held.Length) < mostBytes)
                    Read(day);
            }
        }
        finally
        {
            journal?.Dispose();
        }

        return new WindowPicker("A window's rounds", [
            .. days.Select(day => new PickerDay(DateOf(day), day.StartUnixSeconds * 1000, packed.GetValueOrDefault(day.FirstStep)))]);
    }

    private static void Numbers(Utf8JsonWriter json, string name, IEnumerable<double?> values)
    {
        json.WriteStartArray(name);
        foreach (var value in values)
        {
            if (value is { } number && float.IsFinite((float)number))
                json.WriteNumberValue((float)number);
            else
                json.WriteNullValue();
        }

        json.WriteEndArray();
    }

    private static byte[] Pack(ArrayBufferWriter<byte> text)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, new ZLibCompressionOptions { CompressionLevel = 2 }))
        {
            gzip.Write("["u8);
            gzip.Write(text.WrittenSpan);
            gzip.Write("]"u8);
        }

        return bytes.ToArray();
    }

    /// <summary>Of a long text, its start and its end, which holds the outcome.</summary>
    private static string Story(WindowRecord window, string[] ids)
    {
        const int Half = MaxLinesOfRounds / 2;
        var maxRounds = Math.Max(2, MaxLinesOfRounds / (ids.Length + 1));
        var lines = WindowExplanation.RoundLines(window, ids, maxRounds, MaxMicrogrids).ToList();
        if (lines.Count > 3 * MaxLinesOfRounds)
            lines = [.. lines[..Half], $"... {lines.Count - (2 * Half):N0} more lines ...", .. lines[^Half..]];
        return string.Join('\n', lines.Select(TextTable.Printable));
    }

    private string DateOf(Day day) => timeline.Label(day.FirstStep).Split('T')[0];

    /// <summary>Adds a step's windows to the items of a list in JSON.</summary>
    private void Append(ArrayBufferWriter<byte> text, StepRecord record)
    {
        foreach (var window in record.Windows)
        {
            text.Write(text.WrittenCount > 0 ? ","u8 : []);
            using var json = new Utf8JsonWriter(text);
            Write(json, window);
        }
    }

    private void Write(Utf8JsonWriter json, WindowRecord window)
    {
        var scenario = inputs.At(window.Window.FirstStep).Scenario;
        var progress = window.Outcome.Progress;
        var ids = Array.ConvertAll(scenario.Microgrids, spec => spec.Id);
        json.WriteStartObject();
        json.WriteString("start", timeline.Label(window.Window.FirstStep));
        json.WriteString("stage", window.Window.Stage.Word());
        json.WriteString("status", window.Status.Word());
        json.WriteString("story", Story(window, ids));
        Numbers(json, "objective", progress.Select(round => round.Objective));
        Numbers(json, "imbalanceKw", progress.Select(round => round.ImbalanceKw));
        Numbers(json, "priceChangePerMwh", progress.Select(round => round.PriceChangePerMwh));
        Numbers(json, "allocationChangeKw", progress.Select(round => round.AllocationChangeKw));
        json.WriteStartArray("curves");
        foreach (var curve in window.Outcome.Status == WindowStatus.Failed ? [] : scenario.Mechanism.Curves(window, ids).Take(MaxCurves))
        {
            json.WriteStartObject();
            json.WriteString("name", curve.Name);
            Numbers(json, "kw", curve.Kw.Select(kw => (double?)kw));
            Numbers(json, "perMwh", curve.PerMwh.Select(price => (double?)price));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
    }
}
