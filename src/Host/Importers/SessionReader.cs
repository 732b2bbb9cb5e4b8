using Microgrids.Host.Importers.Tables;
using Microgrids.Host.Importers.TimeSeries;
using NodaTime;

namespace Microgrids.Host.Importers;

/// <summary>A car's recorded stay at a charger, and the energy that it drew.</summary>
internal sealed record Session(Instant Arrival, Instant Departure, double Kwh);

/// <summary>A table with a charging session in each row. The rows may stand in any order.</summary>
internal sealed class SessionReader
{
    private readonly Table table;
    private readonly Column arrival, departure, energy;
    private readonly SeriesFormat format;

    public SessionReader(SourceFile file, string arrivalColumn, string departureColumn, string energyColumn, SeriesFormat format)
    {
        table = TableReader.Read(file, energyColumn, format.Sheet);
        this.format = format;
        (arrival, departure) = (table.Column(arrivalColumn), table.Column(departureColumn));
        energy = table.Column(energyColumn).With(format.Decimal);
        if (arrival == departure)
            throw new InputException($"{file.Path}: arrival-column and departure-column both name {Wording.Quote(arrival.Header)}");
    }

    /// <summary>Those that begin within a span of time. One without an end or an energy, or that ends too early, is left out.</summary>
    public List<Session> Read(Interval span, List<string> warnings)
    {
        int[] rows = [.. format.Where.RowsOf(table, warnings).Where(row => !table.IsFootnote(row))];
        var dates = rows.SelectMany(row => new[] { arrival, departure }.Select(column => (Row: row, Written(column, row)?.Date)))
            .Where(cell => cell.Date is not null).Select(cell => (cell.Row, cell.Date!.Value));
        var order = format.DateOrder ?? DateOrders.Decide(dates, table);
        var (arrivalClock, departureClock) = (ClockOf(arrival), ClockOf(departure));
        var sessions = new List<Session>();
        var faults = new List<(int Row, string What)>();
        foreach (var row in rows)
        {
            var begins = Moment(arrival, row, order, arrivalClock, null);
            if (!span.Contains(begins))
                continue;
            if (IsBlank(departure[row]) || IsBlank(energy[row]))
                faults.Add((row, $"has nothing under {(IsBlank(departure[row]) ? departure : energy).Header}"));
            else if (Moment(departure, row, order, departureClock, begins) is var ends && ends < begins)
                faults.Add((row, "ends before it begins"));
            else
                sessions.Add(new Session(begins, ends, Kwh(row)));
        }

        warnings.AddRange(faults.GroupBy(fault => fault.What, fault => fault.Row).Select(same =>
            $"{table.Place(same.First())}: the session from {arrival.Text(same.First())} {same.Key}, and is left out"
            + (same.Count() > 1 ? $", as are {same.Count() - 1} more of that kind" : "")));
        return sessions;
    }

    private static bool IsBlank(ReadOnlySpan<char> cell) =>
        cell.ToString().ToUpperInvariant() is "" or "NA" or "N/A" or "NAN" or "NAT" or "NULL";

    private double Kwh(int row) => energy.Number(row) is >= 0 and <= InputLimits.LargestNumber and var kwh
        ? kwh
        : throw table.Problem(row, $"{Wording.Quote(energy[row])} under {energy.Header} is no energy that a car can have drawn");

    private WallClock ClockOf(Column column) => new(Zones.NamedInFile(column.Header, table, format.Zone) ?? format.Zone!);

    private WrittenTime? Written(Column column, int row) =>
        (TimeScanner.Parse(column[row]) ?? TimeScanner.ParseCount(column[row], table.Sheet.CountsFrom1904)) is { End: null } span
            ? span.Stamp
            : null;

    // Of a local time that occurs twice, this takes the first occurrence that is not before the session begins.
    private Instant Moment(Column column, int row, DateOrder order, WallClock clock, Instant? begins)
    {
        if (Written(column, row) is not { SecondOfDay: { } second } time || time.Date?.DayNumber(order) is not { } day)
        {
            throw table.Problem(
                row, $"{Wording.Quote(column[row])} under {column.Header} is no date with a time; write times like 2024-06-04 13:00");
        }
        var local = ((long)day * NodaConstants.SecondsPerDay) + second;
        Instant InPass(bool isSecond) => Instant.FromUnixTimeSeconds(local - time.OffsetSeconds
            ?? clock.InPass(local, Stamps.Start, isSecond) ?? throw table.Problem(row, clock.Lacks(Wording.Quote(column[row]))));
        return InPass(isSecond: InPass(false) < begins);
    }
}
