using System.IO.Compression;
using System.Text.Json;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using Microgrids.Host.Replays;

namespace Microgrids.Host.Report;

/// <summary>
/// The rounds that a report holds: those of a month, and of the first days with warnings. A day is packed by itself, so that
/// the page unpacks only the one that is looked at. Steps that were not seen as the run went are read from the journal.
/// </summary>
internal sealed class DayStories(Inputs inputs, Timeline timeline)
{
    private const int PlainDays = 31, WarnedDays = 7, MostBytes = 2_000_000, MostLinesOfRounds = 400;
    private readonly Dictionary<int, byte[]> packed = [];
    private readonly List<StepRecord> today = [];
    private int nextStep;

    private bool IsFull => packed.Values.Sum(day => day.Length) > MostBytes;

    public void Add(StepRecord record)
    {
        if (record.Step != nextStep || packed.Count >= PlainDays || IsFull)
            return;
        today.Add(record);
        if (timeline.DayOf(record.Step).EndStep > ++nextStep)
            return;
        packed[today[0].Step] = Pack(today);
        today.Clear();
    }

    /// <param name="firstStep">A step of the month's first day.</param>
    public WindowPicker Picker(JournalStore store, int steps, string folder, IEnumerable<string> warnedDates, int firstStep = 0)
    {
        var days = new List<Day>();
        for (var step = 0; step < steps; step = days[^1].EndStep)
            days.Add(timeline.DayOf(step));
        JournalReader? journal = null;
        void Read(Day day) =>
            packed[day.FirstStep] = Pack((journal ??= new JournalReader(store)).Records(day.FirstStep, Math.Min(steps, day.EndStep)));
        bool IsMissing(Day day) => !packed.ContainsKey(day.FirstStep);
        try
        {
            foreach (var day in days.Where(day => day.EndStep > firstStep).Take(PlainDays).Where(IsMissing).TakeWhile(_ => !IsFull))
                Read(day);
            var mostBytes = packed.Values.Sum(day => day.Length) + (MostBytes / 4);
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

        return new WindowPicker("A window's rounds", Path.GetFileName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(folder))), [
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

    private string DateOf(Day day) => timeline.Label(day.FirstStep).Split('T')[0];

    private byte[] Pack(IEnumerable<StepRecord> records)
    {
        using var bytes = new MemoryStream();
        using (var gzip = new GZipStream(bytes, new ZLibCompressionOptions { CompressionLevel = 2 }))
        using (var json = new Utf8JsonWriter(gzip))
        {
            json.WriteStartArray();
            foreach (var window in records.SelectMany(record => record.Windows))
                Write(json, window);
            json.WriteEndArray();
        }

        return bytes.ToArray();
    }

    private void Write(Utf8JsonWriter json, WindowRecord window)
    {
        var (scenario, progress) = (inputs.At(window.Window.FirstStep).Scenario, window.Outcome.Progress);
        var ids = Array.ConvertAll(scenario.Microgrids, spec => spec.Id);
        json.WriteStartObject();
        json.WriteString("start", timeline.Label(window.Window.FirstStep));
        json.WriteString("stage", window.Window.Stage.Word());
        json.WriteString("status", window.Status.Word());
        json.WriteString("story", string.Join('\n', WindowStory.Dialogue(window, ids, Math.Max(2, MostLinesOfRounds / (ids.Length + 1)))));
        Numbers(json, "objective", progress.Select(round => round.Objective));
        Numbers(json, "imbalanceKw", progress.Select(round => round.ImbalanceKw));
        Numbers(json, "priceChangePerMwh", progress.Select(round => round.PriceChangePerMwh));
        Numbers(json, "allocationChangeKw", progress.Select(round => round.AllocationChangeKw));
        json.WriteStartArray("curves");
        foreach (var curve in window.Outcome.Status == WindowStatus.Failed ? [] : scenario.Mechanism.Curves(window, ids))
        {
            json.WriteStartObject();
            json.WriteString("name", curve.Name);
            Numbers(json, "kw", curve.Kw.Select(kw => (double?)kw));
            Numbers(json, "perMwh", curve.PerMwh.Select(price => (double?)price));
            json.WriteEndObject();
        }

        json.WriteEndArray();
        json.WriteEndObject();
        json.Flush();
    }
}
