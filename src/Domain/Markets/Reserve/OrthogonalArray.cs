namespace Microgrids.Domain.Markets.Reserve;

/// <summary>
/// Two-level orthogonal arrays: the columns, after the first, of a Hadamard matrix whose first row and column are all ones.
/// Each column holds +1 and −1 equally often, and each pair of columns holds all four combinations equally often.
/// </summary>
public static class OrthogonalArray
{
    /// <summary>The fewest rows that the constructions of Sylvester and Paley offer for this many factors.</summary>
    public static int RowsFor(int factors) => Enumerable.Range(factors + 1, factors + 1).First(order => Hadamard(order) is not null);

    /// <summary>One factor's level in each row. Factors count from 0.</summary>
    public static int[] Column(int rows, int factor)
    {
        var entry = Hadamard(rows) ?? throw new ArgumentOutOfRangeException(nameof(rows), rows, "No array has this many rows.");
        return [.. Enumerable.Range(0, rows).Select(row => entry(row, factor + 1) * entry(row, 0) * entry(0, factor + 1) * entry(0, 0))];
    }

    private static Func<int, int, int>? Hadamard(int order)
    {
        if (order == 1)
            return (_, _) => 1;
        if (order % 2 == 1)
            return null;

        // Doubling that interleaves the rows gives Taguchi's order, and so Table I.
        var half = order / 2;
        if (Hadamard(half) is { } smaller)
            return (row, column) => smaller(row / 2, column % half) * (row % 2 == 1 && column >= half ? -1 : 1);
        if (order % 4 != 0)
            return null;
        if (IsPrime(order - 1))
            return (row, column) => row == column ? 1 : Conference(order - 1, row, column);
        if (IsPrime(half - 1))
        {
            return (row, column) => row / 2 == column / 2
                ? (row % 2 == 0 && column % 2 == 0 ? 1 : -1)
                : Conference(half - 1, row / 2, column / 2) * (row % 2 == 1 && column % 2 == 1 ? -1 : 1);
        }

        return null;
    }

    /// <summary>An entry off the diagonal of Paley's conference matrix, which has one row more than the prime.</summary>
    private static int Conference(int prime, int row, int column)
    {
        var residue = column == 0 ? prime - 1 : (row - column + prime) % prime;
        return row == 0 || Enumerable.Range(1, prime / 2).Any(root => root * root % prime == residue) ? 1 : -1;
    }

    private static bool IsPrime(int number) => Enumerable.Range(2, (int)Math.Sqrt(number) - 1).All(divisor => number % divisor != 0);
}
