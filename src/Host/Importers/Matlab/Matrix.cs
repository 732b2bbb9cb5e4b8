namespace Microgrids.Host.Importers.Matlab;

/// <summary>Numbers by row. <paramref name="Lines"/> says where each row was written, as far as that is known.</summary>
internal sealed record Matrix(int Rows, int Columns, double[] Values, int[] Lines)
{
    public bool IsScalar => Values.Length == 1;

    public double this[int row, int column] => Values[(row * Columns) + column];

    public static Matrix Of(double value) => new(1, 1, [value], []);

    public static Matrix Of(int rows, int columns, Func<int, int, double> valueAt) =>
        new(rows, columns, [.. Enumerable.Range(0, rows * columns).Select(index => valueAt(index / columns, index % columns))], []);

    public int LineOf(int row) => row < Lines.Length ? Lines[row] : 1;

    public Matrix Map(Func<double, double> function) => this with { Values = Array.ConvertAll(Values, value => function(value)) };
}
