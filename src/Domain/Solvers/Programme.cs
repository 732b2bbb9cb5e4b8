using static System.Runtime.InteropServices.CollectionsMarshal;

namespace Microgrids.Domain.Solvers;

/// <summary>Minimise Σ (cost × x + square cost × x²) within bounds on the variables and on linear rows.</summary>
public sealed class Programme
{
    public const double Infinity = double.PositiveInfinity;

    [ThreadStatic]
    private static Programme? scratch;

    /// <param name="variables">With the others, about how many it will have, which spares its lists from growing.</param>
    public Programme(int variables = 0, int rows = 0, int entries = 0)
    {
        Lower = new(variables);
        Upper = new(variables);
        Cost = new(variables);
        SquareCost = new(variables);
        RowLower = new(rows);
        RowUpper = new(rows);
        Entries = new(entries);
    }

    public List<double> Lower { get; }

    public List<double> Upper { get; }

    public List<double> Cost { get; }

    public List<double> SquareCost { get; }

    public List<double> RowLower { get; }

    public List<double> RowUpper { get; }

    internal List<int> WholeNumbers { get; } = [];

    internal List<(int Row, int Variable, double Coefficient)> Entries { get; }

    /// <summary>
    /// Equations that are likely to tie nothing, because a variable takes up whatever the others leave. That taker stands in no other
    /// row, and has no square cost. A wrong guess costs only time.
    /// </summary>
    internal List<(int Row, int Taker, double Coefficient)> LooseRows { get; } = [];

    internal List<(int Variables, int Rows)> SectionEnds { get; } = [];

    /// <summary>An empty programme for one solve. It is the one that this thread got the last time, which is thereby gone.</summary>
    public static Programme Scratch()
    {
        scratch?.Clear();
        return scratch ??= new Programme();
    }

    public int Variable(double lower, double upper, double cost = 0, double squareCost = 0)
    {
        Lower.Add(lower);
        Upper.Add(upper);
        Cost.Add(cost);
        SquareCost.Add(squareCost);
        return Lower.Count - 1;
    }

    public int WholeNumber(int lower, int upper, double cost = 0)
    {
        WholeNumbers.Add(Variable(lower, upper, cost));
        return WholeNumbers[^1];
    }

    public int Row(double lower, double upper, params ReadOnlySpan<(int Variable, double Coefficient)> terms)
    {
        RowLower.Add(lower);
        RowUpper.Add(upper);
        foreach (var (variable, coefficient) in terms)
            Add(RowLower.Count - 1, variable, coefficient);
        return RowLower.Count - 1;
    }

    public int Equal(double value, params ReadOnlySpan<(int Variable, double Coefficient)> terms) => Row(value, value, terms);

    public int AtMost(double value, params ReadOnlySpan<(int Variable, double Coefficient)> terms) => Row(-Infinity, value, terms);

    public int AtLeast(double value, params ReadOnlySpan<(int Variable, double Coefficient)> terms) => Row(value, Infinity, terms);

    /// <summary>Adds a term to a row. A variable stands in a row at most once.</summary>
    public void Add(int row, int variable, double coefficient) => Entries.Add((row, variable, coefficient));

    /// <summary>Marks a place at which the next programme of a sequence may have more variables or rows. It only saves time.</summary>
    public void EndSection() => SectionEnds.Add((Lower.Count, RowLower.Count));

    /// <summary>Adds weight × (x − centre)² to the objective, less its constant.</summary>
    public void Pull(int variable, double centre, double weight)
    {
        SquareCost[variable] += weight;
        Cost[variable] -= 2 * weight * centre;
    }

    /// <summary>An empty programme with room for a multiple of this one.</summary>
    public Programme Like(double times) => new((int)(times * Lower.Count), (int)(times * RowLower.Count), (int)(times * Entries.Count));

    public void Clear()
    {
        foreach (var list in (ReadOnlySpan<List<double>>)[Lower, Upper, Cost, SquareCost, RowLower, RowUpper])
            list.Clear();
        WholeNumbers.Clear();
        Entries.Clear();
        LooseRows.Clear();
        SectionEnds.Clear();
    }

    /// <param name="empty">One to fill, in place of a new one.</param>
    public Programme Copy(Programme? empty = null)
    {
        var copy = empty ?? Like(1.25);
        copy.Lower.AddRange(Lower);
        copy.Upper.AddRange(Upper);
        copy.Cost.AddRange(Cost);
        copy.SquareCost.AddRange(SquareCost);
        copy.RowLower.AddRange(RowLower);
        copy.RowUpper.AddRange(RowUpper);
        copy.WholeNumbers.AddRange(WholeNumbers);
        copy.Entries.AddRange(Entries);
        copy.SectionEnds.AddRange(SectionEnds);
        return copy;
    }

    internal (double Lower, double Upper, double Cost, double SquareCost) BoundsAndCostsOf(int variable) =>
        (Lower[variable], Upper[variable], Cost[variable], SquareCost[variable]);

    /// <summary>The size of an ordinary variable. Solvers measure in it, so that a household is solved as well as a town.</summary>
    internal double TypicalSize()
    {
        var mean = default(GeometricMean);
        Span<double> lower = AsSpan(Lower), upper = AsSpan(Upper);
        for (var j = 0; j < lower.Length; j++)
            mean.Add(upper[j] - lower[j]);
        return mean.PowerOfTwo;
    }

    /// <summary>A sixteenth of the typical cost of one unit. Solvers count in it, so that no currency has too many zeros.</summary>
    internal double UnitOfMoney(double size)
    {
        var mean = default(GeometricMean);
        Span<double> costs = AsSpan(Cost), squares = AsSpan(SquareCost);
        for (var j = 0; j < costs.Length; j++)
            mean.Add(Math.Abs(costs[j]) + (squares[j] * size));
        return mean.PowerOfTwo / 16;
    }

    public double CostOf(double[] values)
    {
        var total = 0.0;
        Span<double> costs = AsSpan(Cost), squares = AsSpan(SquareCost);
        for (var j = 0; j < costs.Length; j++)
            total += (costs[j] + (squares[j] * values[j])) * values[j];
        return total;
    }
}

// It counts exponents alone, which is quick, and exact enough for a scale. Scaling by a power of two rounds nothing.
file struct GeometricMean
{
    private long exponents, count;

    public readonly double PowerOfTwo => count == 0 ? 1 : Math.ScaleB(1, (int)Math.Ceiling((double)exponents / count));

    public void Add(double value)
    {
        if (value is > 1e-11 and < double.PositiveInfinity)
            (exponents, count) = (exponents + (BitConverter.DoubleToInt64Bits(value) >> 52) - 1023, count + 1);
    }
}

/// <param name="Duals">What one more unit on each row's bound adds to the objective. Empty with whole numbers.</param>
/// <param name="Bound">A proven lower bound on the objective.</param>
public sealed record Solution(double[] Values, double[] Duals, double Objective, double Bound)
{
    public double this[int variable] => Values[variable];
}

/// <summary>A solver found no answer that can be trusted. The window that it was for ends as failed.</summary>
public sealed class SolverException(string message) : Exception(message);
