using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>Open-Meteo names a zone, but writes all times at the one offset that it states, even across a clock change.</summary>
internal static class OpenMeteo
{
    public static ISeriesTable? Read(TableReader file)
    {
        var table = file.Table;
        var zones = table.NotesUnder("utc_offset_seconds").Select(seconds => Zones.AtOffset(seconds, unitSeconds: 1))
            .TakeWhile(zone => zone is not null).Distinct().ToList();
        if (zones.Count > 1)
            throw new InputException($"{table.Path}: its locations differ in utc_offset_seconds; download them one by one, or in GMT");
        return zones is [var only] ? new TimesDown(table, new PublisherRules { Zone = only }) : null;
    }
}
