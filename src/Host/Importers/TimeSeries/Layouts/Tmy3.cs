using Microgrids.Host.Importers.Tables;
using NodaTime;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>NREL's typical years. Times are the ends of hours, at the offset in the fourth cell of the station's line.</summary>
internal static class Tmy3
{
    private const int OffsetCell = 3;

    public static ISeriesTable? Read(TableReader file)
    {
        foreach (var sheet in file.Sheets)
        {
            var top = sheet.Top;
            var header = sheet.FindRow(row => row > 0 && top[row, 0] is "Date (MM/DD/YYYY)" && top[row, 2] is "ETR (W/m^2)");
            if (header < 0 || Zones.AtOffset(top[header - 1, OffsetCell].ToString(), NodaConstants.SecondsPerHour) is not { } zone)
                continue;
            return new TimesDown(sheet.TableUnder(header), new PublisherRules
            {
                Zone = zone,
                Stamps = Stamps.End,
                DateOrder = DateOrder.MonthFirst,
                IsTypicalYear = true,
                MarksGap = (_, value) => value == -9900,
            });
        }
        return null;
    }
}
