using Microgrids.Domain.Markets.OrderBooks;
using Microgrids.Host.Importers.Tables;

namespace Microgrids.Host.Importers;

/// <summary>An order book as a table. Every row above the footnotes must be an order.</summary>
internal static class OrderBookReader
{
    private const int MaxProblems = 20;

    public static (string[] Ids, Order[] Orders) Read(SourceFile file)
    {
        var table = TableReader.Read(file, "side");
        var columns = table.Columns("id", "side", "kwh", "price_per_mwh");
        var count = table.RowCount;
        while (count > 0 && table.IsFootnote(count - 1) && columns[1].Text(count - 1).ToLowerInvariant() is not ("buy" or "sell"))
            count--;
        var ids = new string[count];
        var orders = new Order[count];
        var rowOf = new Dictionary<string, int>(count);
        var problems = new List<string>();
        for (var row = 0; row < count && problems.Count < MaxProblems; row++)
        {
            try
            {
                if ((ids[row] = columns[0].Text(row)).Length == 0)
                    throw table.Problem(row, "the order has no id");
                if (!rowOf.TryAdd(ids[row], row))
                    throw table.Problem(row, $"the id {Wording.Quote(ids[row])} is taken by line {table.LineOf(rowOf[ids[row]])}");
                orders[row] = ReadOrder(table, row, columns[1], columns[2], columns[3]);
            }
            catch (InputException problem)
            {
                problems.AddRange(problem.Problems);
            }
        }
        return problems.Count == 0 ? (ids, orders) : throw new InputException([.. problems.Distinct()]);
    }

    private static Order ReadOrder(Table table, int row, Column side, Column kwh, Column price)
    {
        var buys = side[row].Equals("buy", StringComparison.OrdinalIgnoreCase);
        if (!buys && !side[row].Equals("sell", StringComparison.OrdinalIgnoreCase))
            throw table.Problem(row, $"side must be buy or sell, not {Wording.Quote(side[row])}");
        var order = new Order(buys ? Side.Buy : Side.Sell, kwh.Number(row), price.Number(row));
        if (order.Kwh is not (>= 0 and <= Order.MostKwh))
            throw table.Problem(row, $"kwh must be from 0 to {Order.MostKwh:N0}, not {order.Kwh}");
        return Math.Abs(order.LimitPerMwh) <= InputLimits.PricePerMwh
            ? order
            : throw table.Problem(row, $"price_per_mwh must be within {InputLimits.PricePerMwh:N0} of 0, not {order.LimitPerMwh}");
    }
}
