using System.Text.Json;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using Microgrids.Domain.Time;
using Microgrids.Host.Report;

namespace Microgrids.Host.Results;

/// <summary>A folder's result files, made from its journal alone. A run, a resumed run and an export all write through this.</summary>
internal sealed class ResultFiles : IDisposable
{
    public const string SummaryName = "summary.json";
    public const string ScenarioName = "scenario.json";
    private const int StepsPerSave = 8;
    private readonly string folder;
    private readonly Inputs inputs;
    private readonly Timeline timeline;
    private readonly Dictionary<string, CsvFile> files = [];
    private readonly Summary summary = new();
    private readonly NetworkTables? network;
    private readonly MonthlyBills bills;
    private readonly PackedWindows packedWindows;
    private Checkpoint? atMidnight;

    /// <summary>Opens the files and brings them up to the journal's last step.</summary>
    /// <param name="otherDetail">In place of the scenario's own.</param>
    public ResultFiles(string folder, JournalReader journal, Detail? otherDetail = null)
    {
        this.folder = folder;
        inputs = journal.Inputs;
        timeline = journal.Timeline;
        packedWindows = new PackedWindows(inputs, timeline);
        var scenarioJson = otherDetail?.SetIn(inputs.Latest.Json) ?? inputs.Latest.Json;
        var detail = Details.In(scenarioJson);
        var tables = Tables.All.Concat(inputs.Eras.SelectMany(era => Tables.Of(era.Scenario))).DistinctBy(table => table.Name)
            .Where(table => detail.Includes(table)).ToList();
        var checkpoint = Checkpoint.Load(folder, journal.Steps, tables);

        // Reading every record first finds damage in the journal before any file is truncated.
        _ = journal.Records(checkpoint.Step, journal.Steps).Count();
        State = journal.StateAt(checkpoint.Step);
        if (checkpoint.Step == 0)
            Checkpoint.Delete(folder);
        foreach (var table in tables)
            files[table.Name] = Open(table, checkpoint.Bytes.GetValueOrDefault(table.Name));
        network = detail == Detail.Totals ? null : new NetworkTables(
            inputs.Latest.Scenario, detail, files[Tables.Buses.Name], files[Tables.Lines.Name], files[Tables.Assets.Name],
            files.GetValueOrDefault(PhaseTables.Phases.Name));
        bills = new MonthlyBills(files[MonthlyBills.Table.Name], summary, checkpoint.Bills);
        Array.ForEach(checkpoint.Totals, summary.Add);
        AtomicFile.Write(folder, ScenarioName, scenarioJson);
        if (checkpoint.Step == 0)
            Write(Tables.FeederRows(inputs.Latest.Scenario));
        foreach (var record in journal.Records(checkpoint.Step, journal.Steps))
        {
            Append(record);
            if (State.Step % StepsPerSave == 0)
                Save();
        }
        Save();
    }

    /// <summary>Raised with the time, the kind and the message of each warning that is written from now on.</summary>
    public event Action<string, string, string>? Warned;

    /// <summary>The state after the last step written.</summary>
    public RunState State { get; private set; }

    public static string PathOf(string folder, Table table) => Path.Combine(folder, table.Name + ".csv");

    /// <summary>Adds a step's rows, which reach the files with the next <see cref="Save"/>.</summary>
    public void Append(StepRecord record)
    {
        Write(new RecordedStep(inputs.At(record.Step).Scenario, timeline, State.During(record), record));
        packedWindows.Add(record);
        State = State.After(record, timeline);
        if (timeline.DayOf(record.Step).EndStep != State.Step)
            return;
        var lengths = files.ToDictionary(file => file.Key, file => file.Value.Length);
        atMidnight = new Checkpoint(Checkpoint.ThisRelease, State.Step, lengths, [.. summary.Totals()], bills.Open());
    }

    /// <summary>Writes out the rows so far. Their steps must be in the journal.</summary>
    public void Save()
    {
        foreach (var file in files.Values)
            file.Flush();
        atMidnight?.Save(folder);
        atMidnight = null;
    }

    public void WriteReport(JournalStore store)
    {
        if (State.Step == 0)
            return;
        bills.Close();
        Save();
        var run = FinishedRun.Of(folder, JsonElement.Parse(SummaryJson()));
        RunReport.Write(run, inputs, warned => packedWindows.Picker(store, State.Step, warned));
    }

    /// <summary>Writes the summary of the steps so far. In a run's folder, it marks the run as finished.</summary>
    public void Finish()
    {
        bills.Close();
        Save();
        AtomicFile.Write(folder, SummaryName, SummaryJson());
        Checkpoint.Delete(folder);
    }

    public void Dispose()
    {
        foreach (var file in files.Values)
            file.Dispose();
    }

    private string SummaryJson() => summary.ToJson()!.ToJsonFile();

    private CsvFile Open(Table table, long keptBytes)
    {
        var stream = new FileStream(PathOf(folder, table), FileMode.OpenOrCreate, FileAccess.Write, FileShare.Read, bufferSize: 0);
        stream.SetLength(keptBytes);
        stream.Position = keptBytes;
        var file = new CsvFile(stream) { HoldsRows = true };
        if (keptBytes == 0)
            file.Header(table);
        return file;
    }

    private void Write(RecordedStep step)
    {
        Write(Tables.RowsOf(step));
        network?.Write(step);
        bills.Add(step);
        foreach (var figure in step.Figures().Concat(MicrogridCosts.Figures(step)).Concat(Traffic.Figures(step, MessageBytes.Of)))
            summary.Add(figure);
        foreach (var (kind, message) in step.Warnings())
        {
            files[Tables.Warnings.Name].Row([step.Time, kind, message]);
            Warned?.Invoke(step.Time, kind, message);
        }
    }

    private void Write(IEnumerable<Row> rows)
    {
        foreach (var row in rows)
            files.GetValueOrDefault(row.Table.Name)?.Row(row.Cells);
    }
}
