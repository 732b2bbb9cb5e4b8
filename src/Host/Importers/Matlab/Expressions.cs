using System.Globalization;

namespace Microgrids.Host.Importers.Matlab;

/// <summary>Evaluates the part of MATLAB that case files use: matrices, subscripts, ranges, and arithmetic cell by cell.</summary>
internal sealed class Expressions(Tokens tokens, IReadOnlyDictionary<string, Matrix> variables)
{
    private const long MaxCellsAtOnce = 25L * InputLimits.Buses;
    private const long MaxCellsInAll = 40 * MaxCellsAtOnce;

    private static readonly Dictionary<string, Func<double, double>> Functions = new()
    {
        ["abs"] = Math.Abs,
        ["sqrt"] = Math.Sqrt,
        ["exp"] = Math.Exp,
        ["log"] = Math.Log,
        ["sin"] = Math.Sin,
        ["cos"] = Math.Cos,
        ["tan"] = Math.Tan,
        ["asin"] = Math.Asin,
        ["acos"] = Math.Acos,
        ["atan"] = Math.Atan,
    };

    private bool inMatrix;
    private int? lastIndex;
    private int depth;
    private long cellsComputed;

    public Matrix Value()
    {
        var first = Sum();
        if (!tokens.Skip(":"))
            return first;
        var second = Sum();
        var (step, last) = tokens.Skip(":") ? (second, Sum()) : (Matrix.Of(1), second);
        if (!first.IsScalar || !step.IsScalar || !last.IsScalar)
            throw tokens.Problem("a range needs single numbers");
        var count = Math.Max(0, Math.Floor(((last[0, 0] - first[0, 0]) / step[0, 0]) + 1e-10) + 1);
        CountWork(count);
        return Matrix.Of(1, (int)count, (_, index) => first[0, 0] + (index * step[0, 0]));
    }

    public string Name()
    {
        var name = tokens.TakeName();
        for (var fields = 0; fields < InputLimits.Nesting && tokens.Skip("."); fields++)
            name += "." + tokens.TakeName();
        return name;
    }

    /// <summary>The rows and columns, counted from 0, that a bracket selects.</summary>
    public (int[] Rows, int[] Columns) Subscripts(Matrix matrix)
    {
        tokens.Expect("(");
        var rows = Subscript(matrix.Rows);
        tokens.Expect(",");
        var columns = Subscript(matrix.Columns);
        tokens.Expect(")");
        CountWork((double)rows.Length * columns.Length);
        return (rows, columns);
    }

    /// <summary>Counts the work, since a few short statements can ask for any amount of it.</summary>
    public void CountWork(double cells)
    {
        if (!(cells <= MaxCellsAtOnce) || (cellsComputed += (long)cells) > MaxCellsInAll)
            throw tokens.Problem($"the statements compute more values than a feeder of {InputLimits.Buses:N0} buses needs");
    }

    private int[] Subscript(int size)
    {
        if (tokens.Skip(":"))
            return [.. Enumerable.Range(0, size)];
        var outer = lastIndex;
        lastIndex = size;
        var indices = Nested(false, Value);
        lastIndex = outer;
        return Array.ConvertAll(indices.Values, index =>
            double.IsInteger(index) && index >= 1 && index <= size
                ? (int)index - 1
                : throw tokens.Problem($"the index {index} is outside 1 to {size}"));
    }

    private Matrix Sum()
    {
        var value = Product();
        // In a matrix, "1 -2" is two cells, while "1 - 2" and "1-2" are one.
        while (tokens.Word is "+" or "-" && !(inMatrix && tokens.SpaceBefore && !tokens.SpaceAfter))
            value = Combine(value, tokens.Take(), Product());
        return value;
    }

    private Matrix Product()
    {
        var value = Signed(Power);
        while (tokens.Word is "*" or "/" or ".*" or "./")
            value = Combine(value, tokens.Take(), Signed(Power));
        return value;
    }

    private Matrix Signed(Func<Matrix> operand)
    {
        var negative = false;
        while (tokens.Word is "+" or "-")
            negative ^= tokens.Take() == "-";
        return negative ? Combine(Matrix.Of(0), "-", operand()) : operand();
    }

    private Matrix Power()
    {
        var value = Operand();
        while (tokens.Word is "^" or ".^" or "'")
            value = tokens.Skip("'") ? Transposed(value) : Combine(value, tokens.Take(), Signed(Operand));
        return value;
    }

    private Matrix Transposed(Matrix matrix)
    {
        CountWork(matrix.Values.Length);
        return Matrix.Of(matrix.Columns, matrix.Rows, (row, column) => matrix[column, row]);
    }

    private Matrix Operand()
    {
        if (tokens.Kind == TokenKind.Number
            && double.TryParse(tokens.Word, NumberStyles.Float, CultureInfo.InvariantCulture, out var number))
        {
            tokens.Take();
            return Matrix.Of(number);
        }
        return tokens.Word == "(" ? Bracketed() : tokens.Word == "[" ? Nested(true, Literal) : Named();
    }

    private Matrix Named()
    {
        var line = tokens.Line;
        var name = Name();
        if (variables.TryGetValue(name, out var matrix))
        {
            if (tokens.Word != "(" || (inMatrix && tokens.SpaceBefore))
                return matrix;
            var (rows, columns) = Subscripts(matrix);
            return Matrix.Of(rows.Length, columns.Length, (row, column) => matrix[rows[row], columns[column]]);
        }
        if (Functions.TryGetValue(name, out var function))
        {
            var argument = Bracketed();
            CountWork(argument.Values.Length);
            return argument.Map(function);
        }
        return Matrix.Of(name switch
        {
            "pi" => Math.PI,
            "Inf" or "inf" => double.PositiveInfinity,
            "NaN" or "nan" => double.NaN,
            "end" when lastIndex is { } last => last,
            _ => throw tokens.Problem(
                $"{name} is not understood: it is no variable set above, and none of {Wording.List(Functions.Keys)}", line),
        });
    }

    private Matrix Bracketed()
    {
        tokens.Expect("(");
        var value = Nested(false, Value);
        tokens.Expect(")");
        return value;
    }

    private Matrix Literal()
    {
        var values = new List<double>();
        var lines = new List<int>();
        var width = 0;
        var firstLine = tokens.Line;
        for (tokens.Expect("["); !tokens.Skip("]");)
        {
            if (tokens.Skip(";") || tokens.Skip("\n"))
                continue;
            if (tokens.Kind == TokenKind.End)
                throw tokens.Problem("this [ is never closed", firstLine);
            var line = tokens.Line;
            var rows = SideBySide();
            if (rows.Values.Length == 0)
                continue;
            if (lines.Count > 0 && rows.Columns != width)
                throw tokens.Problem($"this row has {rows.Columns} values, and the rows above have {width}", line);
            width = rows.Columns;
            CountWork(rows.Values.Length);
            if (values.Count + rows.Values.Length > MaxCellsAtOnce)
                throw tokens.Problem($"this table is larger than a feeder of {InputLimits.Buses:N0} buses needs", firstLine);
            values.AddRange(rows.Values);
            lines.AddRange(Enumerable.Repeat(line, rows.Rows));
        }
        return new Matrix(lines.Count, width, [.. values], [.. lines]);
    }

    private Matrix SideBySide()
    {
        var blocks = new List<Matrix>();
        for (; tokens.Kind != TokenKind.End && tokens.Word is not (";" or "\n" or "]"); tokens.Skip(","))
        {
            blocks.Add(Value());
            if (!tokens.SpaceBefore && !tokens.AtStatementEnd && tokens.Word != "]")
                throw tokens.Unexpected();
        }
        blocks.RemoveAll(block => block.Values.Length == 0);
        var rows = blocks.Count > 0 ? blocks[0].Rows : 0;
        if (blocks.Exists(block => block.Rows != rows))
            throw tokens.Problem("the parts of this row differ in height");
        CountWork(blocks.Sum(block => (double)block.Values.Length));
        var values = new List<double>();
        for (var row = 0; row < rows; row++)
        {
            foreach (var block in blocks)
                values.AddRange(block.Values.AsSpan(row * block.Columns, block.Columns));
        }
        return new Matrix(rows, values.Count / Math.Max(1, rows), [.. values], []);
    }

    private Matrix Nested(bool matrix, Func<Matrix> read)
    {
        if (++depth > InputLimits.Nesting)
            throw tokens.Problem($"brackets nest deeper than the limit of {InputLimits.Nesting}");
        var outer = inMatrix;
        inMatrix = matrix;
        var value = read();
        inMatrix = outer;
        depth = depth - 1;
        return value;
    }

    private Matrix Combine(Matrix left, string symbol, Matrix right)
    {
        var byCell = symbol switch
        {
            "*" => left.IsScalar || right.IsScalar,
            "/" => right.IsScalar,
            "^" => left.IsScalar && right.IsScalar,
            _ => left.IsScalar || right.IsScalar || (left.Rows, left.Columns) == (right.Rows, right.Columns),
        };
        if (!byCell)
        {
            throw tokens.Problem(
                $"{symbol} between {left.Rows} by {left.Columns} and {right.Rows} by {right.Columns} values is not understood");
        }
        var shape = left.IsScalar ? right : left;
        CountWork(shape.Values.Length);
        var values = new double[shape.Values.Length];
        for (var cell = 0; cell < values.Length; cell++)
        {
            var (a, b) = (left.Values[left.IsScalar ? 0 : cell], right.Values[right.IsScalar ? 0 : cell]);
            values[cell] = symbol[^1] switch { '+' => a + b, '-' => a - b, '*' => a * b, '/' => a / b, _ => Math.Pow(a, b) };
        }
        return shape with { Values = values };
    }
}
