using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>A solution of one programme, from which the <see cref="InteriorPoint"/> method starts on a similar one.</summary>
/// <param name="ReducedCosts">By variable, the slope of its cost less what the rows' duals paid for it.</param>
internal sealed record WarmStart(double[] Values, double[] ReducedCosts, double[] Duals)
{
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static WarmStart Of(Programme programme, Solution solution)
    {
        var (values, duals) = (solution.Values, solution.Duals);
        double[] reduced = [.. programme.Cost];
        var squares = CollectionsMarshal.AsSpan(programme.SquareCost);
        for (var j = 0; j < reduced.Length; j++)
            reduced[j] += 2 * squares[j] * values[j];
        foreach (var (row, variable, coefficient) in CollectionsMarshal.AsSpan(programme.Entries))
            reduced[variable] -= coefficient * duals[row];
        return new WarmStart(values, reduced, duals);
    }

    /// <summary>The same for a programme that is numbered otherwise. What is new in it starts idle.</summary>
    /// <param name="variables">With <paramref name="rows"/>, the number that each has here, or −1.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public WarmStart For(Programme programme, int[] variables, int[] rows)
    {
        var moved = new WarmStart(new double[variables.Length], [.. programme.Cost], new double[rows.Length]);
        for (var j = 0; j < variables.Length; j++)
        {
            if (variables[j] >= 0)
                (moved.Values[j], moved.ReducedCosts[j]) = (Values[variables[j]], ReducedCosts[variables[j]]);
        }
        for (var i = 0; i < rows.Length; i++)
            moved.Duals[i] = rows[i] < 0 ? 0 : Duals[rows[i]];
        return moved;
    }
}
