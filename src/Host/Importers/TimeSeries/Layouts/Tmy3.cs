using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>NREL's typical years. Times are the ends of hours, at the offset in the fourth of the station's seven cells.</summary>
internal static class Tmy3
{
    private const int OffsetCell = 3, StationCells = 7;
    private static readonly string[] OwnHeaders = [ColumnNames.Key("Date (MM/DD/YYYY)"), ColumnNames.Key("ETR (W/m^2)")];

    public static ISeriesTable? Read(TableReader file)
    {
        foreach (var sheet in file.Sheets)
        {
            var top = sheet.Top;
            var header = sheet.FindRow(row => !OwnHeaders.Except(top.TextsOf(row).Select(ColumnNames.Key)).Any());
            if (header < 0)
                continue;
            var stations = Enumerable.Range(0, header).Where(row => top.WidthOf(row) == StationCells)
                .Select(row => Zones.AtOffset(top[row, OffsetCell].ToString(), NodaConstants.SecondsPerHour));
            return new TimesInRows(sheet.TableUnder(header), new PublisherRules
            {
                Zone = stations.FirstOrDefault(zone => zone is not null),
                Stamps = Stamps.End,
                DateOrder = DateOrder.MonthFirst,
                IsTypicalYear = true,
                MarksGap = (_, value) => value == -9900,
            });
        }

        return null;
    }
}
