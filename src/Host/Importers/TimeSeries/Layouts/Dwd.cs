using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>Station data of the German weather service: times are UTC, and −999 is a gap.</summary>
internal static class Dwd
{
    public static ISeriesTable? Read(TableReader file) =>
        file.Table.Headers.Any(header => ColumnNames.Key(header).StartsWith("messdatum", StringComparison.Ordinal))
            ? new TimesInRows(file.Table, new PublisherRules { Zone = DateTimeZone.Utc, MarksGap = (_, value) => value == -999 })
            : null;
}
