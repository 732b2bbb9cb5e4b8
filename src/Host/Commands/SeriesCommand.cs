using System.CommandLine;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.Tables;
using Microgrids.Host.Importers.TimeSeries;
using Microgrids.Host.Scenarios;
using NodaTime;

namespace Microgrids.Host.Commands;

/// <summary>Prints a column of a file as a scenario would read it.</summary>
internal static class SeriesCommand
{
    public static Command Create()
    {
        var files = new Argument<string[]>("FILE") { Description = "One or more CSV or Excel files", Arity = ArgumentArity.OneOrMore };
        var column = new Option<string>("--column") { Description = "The header or its start; without it, the columns are listed" };
        var zone = new Option<string>("--zone") { Description = "The zone of the output, and of times for which the file names none" };
        var stamps = Choice<Stamps>("--stamps", "Which end of its interval a time marks");
        var dateOrder = Choice<DateOrder>("--date-order", "How to read 03/04/2024, where no row settles it");
        var decimalMark = Choice<DecimalMark>("--decimal", "How to read 1.234, where no row settles it");
        var timeColumn = new Option<string>("--time-column") { Description = "The column of the times, where there are several" };
        var sheet = new Option<string>("--sheet") { Description = "The sheet of a workbook" };
        var command = new Command("series", "Print a series as it is understood, as CSV with the start of each interval")
        {
            files, column, zone, stamps, dateOrder, decimalMark, timeColumn, sheet,
        };
        command.SetAction(given =>
        {
            var format = new SeriesFormat(given.GetValue(zone) is { } name ? Zones.Named(name) : null)
            {
                Stamps = Chosen<Stamps>(given.GetValue(stamps)),
                DateOrder = Chosen<DateOrder>(given.GetValue(dateOrder)),
                Decimal = Chosen<DecimalMark>(given.GetValue(decimalMark)),
                TimeColumn = given.GetValue(timeColumn),
                Sheet = given.GetValue(sheet),
            };
            using var output = new StreamWriter(Console.OpenStandardOutput(), bufferSize: 1 << 16);
            var sources = Array.ConvertAll(given.GetRequiredValue(files), SourceFile.Load);
            Print(sources, given.GetValue(column), format, output, Console.Error);
        });
        return command;
    }

    /// <summary>Gaps and repeats are warnings here, since they matter only within a run's period.</summary>
    public static void Print(SourceFile[] files, string? column, SeriesFormat format, TextWriter output, TextWriter errors)
    {
        if (column is null)
        {
            var headers = TableReader.Read(files[0], sheet: format.Sheet).Headers.Select(header => Wording.Quote(header));
            throw new InputException($"{files[0].Path}: choose a column with --column; it has {Wording.List(headers, 100)}");
        }
        var (warnings, zone) = (new List<string>(), format.Zone ?? DateTimeZone.Utc);
        var recording = new SeriesReader(warnings).Read(files, column, format);
        var faults = SeriesFaults.Describe([.. SeriesFaults.Find(recording, zone)], "");
        if (!recording.Values().Any())
            throw new InputException(faults);
        output.Write("time,value\n");
        foreach (var reading in recording.Values())
            output.Write($"{Recording.Label(reading.Start, zone)},{reading.Value}\n");
        foreach (var warning in warnings.Concat(faults))
            errors.WriteLine($"warning: {warning}");
    }

    private static Option<string> Choice<T>(string name, string description)
        where T : struct, Enum =>
            new Option<string>(name) { Description = description }.AcceptOnlyFromAmong([.. Enum.GetValues<T>().Select(Setting.NameOf)]);

    private static T? Chosen<T>(string? name)
        where T : struct, Enum => name is null ? null : Enum.GetValues<T>().First(choice => Setting.NameOf(choice) == name);
}
