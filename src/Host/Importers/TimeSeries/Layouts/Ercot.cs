using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers.TimeSeries.Layouts;

/// <summary>ERCOT counts clock hours by their ends, and flags the second of the two that end at 02:00 in autumn.</summary>
internal static class Ercot
{
    public static ISeriesTable? Read(TableReader file)
    {
        var table = file.Table;
        if (table.FirstOf("Delivery Date", "Oper Day") is null || table.FirstOf("Delivery Hour", "Hour Ending") is null
            || table.FirstOf("Repeated Hour Flag", "DST Flag") is not { } flag)
            return null;
        return new TimesInRows(table, new PublisherRules
        {
            Stamps = Stamps.End,
            DateOrder = DateOrder.MonthFirst,
            IsSecondPass = row => flag[row] is ['Y' or 'y' or 'T' or 't', ..],
        });
    }
}
