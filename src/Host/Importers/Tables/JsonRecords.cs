using System.Text;
using System.Text.Json;
using System.Text.RegularExpressions;
using Field = (string Name, System.Text.Json.JsonElement Value);

namespace Microgrids.Host.Importers.Tables;

/// <summary>
/// Finds the tables in JSON at any depth: lists of records, records line by line, and equally long lists side by side.
/// Each is a sheet, named by the keys that lead to it.
/// </summary>
internal sealed partial class JsonRecords(string path)
{
    private const int MaxNotes = 100;
    private readonly List<Sheet> sheets = [];

    /// <summary>A title above a delimited table may start like JSON, so such a file's extension overrules its first letters.</summary>
    public static bool Is(string text, string extension) =>
        Start().IsMatch(text) && extension is not (".csv" or ".tsv");

    public static List<Sheet> Sheets(string text, string path)
    {
        var found = new JsonRecords(path);
        var values = Parse(text, path);
        if (values is [var root])
            found.Search(("", root), []);
        else
            found.SearchList("", values, []);
        return found.sheets.Count > 0
            ? found.sheets
            : throw new InputException(
                $"{path}: the JSON holds no table; it needs a list of records, as pandas writes with orient=\"records\"");
    }

    private static List<JsonElement> Parse(string text, string path)
    {
        var options = new JsonReaderOptions { AllowMultipleValues = true, AllowTrailingCommas = true, MaxDepth = InputLimits.Nesting };
        var reader = new Utf8JsonReader(Encoding.UTF8.GetBytes(JsonText.Mended(text)), options);
        var values = new List<JsonElement>();
        try
        {
            while (reader.Read())
            {
                values.Add(JsonElement.ParseValue(ref reader));
                Cells.CheckSize(path, values.Count, 1);
            }
            return values;
        }
        catch (JsonException fault)
        {
            throw new InputException($"{path}:{fault.LineNumber + 1}: the JSON is damaged, cut short or nested too deeply");
        }
    }

    private static bool IsPlain(JsonElement value) => value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array);

    private static bool IsColumn(JsonElement value) =>
        value.ValueKind == JsonValueKind.Array && value.GetArrayLength() > 0 && value.EnumerateArray().All(IsPlain);

    private static string? Text(JsonElement value) => value.ValueKind switch
    {
        JsonValueKind.String => value.GetString(),
        JsonValueKind.Number or JsonValueKind.True or JsonValueKind.False => value.GetRawText(),
        _ => null,
    };

    private static string Joined(string outer, string inner) => outer.Length == 0 ? inner : $"{outer}.{inner}";

    /// <summary>A record's fields, with those of an object within it under dotted names.</summary>
    private static IEnumerable<Field> FieldsOf(JsonElement record, string name = "") => record.ValueKind == JsonValueKind.Object
        ? record.EnumerateObject().SelectMany(member => FieldsOf(member.Value, Joined(name, member.Name)))
        : [(name, record)];

    /// <param name="notes">The plain values of the objects around it, which may name the zone.</param>
    private void Search(Field place, Field[] notes)
    {
        if (place.Value.ValueKind == JsonValueKind.Array)
        {
            Cells.CheckSize(path, place.Value.GetArrayLength(), 1);
            SearchList(place.Name, [.. place.Value.EnumerateArray()], notes);
        }
        if (place.Value.ValueKind != JsonValueKind.Object)
            return;
        Field[] members = [.. place.Value.EnumerateObject().Select(member => (member.Name, member.Value))];
        notes = [.. members.Where(member => Text(member.Value)?.AsSpan().ContainsAny(",;\t") == false).Concat(notes).Take(MaxNotes)];
        var sideBySide = members.Where(member => IsColumn(member.Value)).GroupBy(member => member.Value.GetArrayLength());
        foreach (var columns in sideBySide.Select(group => group.ToArray()).Where(columns => columns.Length > 1))
        {
            var count = columns[0].Value.GetArrayLength();
            Add(place.Name, [.. columns.Select(column => column.Name)], count, notes,
                Enumerable.Range(0, count).Select(row => columns.Select(column => Text(column.Value[row]))));
        }
        foreach (var member in members)
            Search((Joined(place.Name, member.Name), member.Value), notes);
    }

    private void SearchList(string name, List<JsonElement> items, Field[] notes)
    {
        if (items.Count == 0 || !items.TrueForAll(item => item.ValueKind == JsonValueKind.Object))
            return;
        string[] fields = [.. items.SelectMany(item => FieldsOf(item)).Select(field => field.Name).Distinct()];
        Add(name, fields, items.Count, notes, items.Select(item =>
        {
            var values = FieldsOf(item).DistinctBy(field => field.Name).ToDictionary();
            return fields.Select(field => Text(values.GetValueOrDefault(field)));
        }));
        // A list of meters or sites may hold a table for each.
        foreach (var (index, item) in items.Index().Where(item => !item.Item.EnumerateObject().All(member => IsPlain(member.Value))))
            Search((Joined(name, $"{index + 1}"), item), notes);
    }

    private void Add(string name, string[] fields, int count, Field[] notes, IEnumerable<IEnumerable<string?>> records)
    {
        string[] lines = [string.Join(',', notes.Select(note => note.Name)), string.Join(',', notes.Select(note => Text(note.Value)))];
        sheets.Add(new RecordSheet(path, RecordSheet.CellsOf(path, fields, count, records), lines) { Name = name.Length > 0 ? name : "." });
    }

    [GeneratedRegex("""\A\s*(\[\s*[{\[\]]|\{\s*["}])""")]
    private static partial Regex Start();
}
