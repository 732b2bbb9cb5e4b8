using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Microgrids.Domain.Solvers;

/// <summary>
/// A programme taken apart where nothing ties it but its <see cref="Programme.LooseRows"/>, which become prices. The cables of a street
/// are such parts. Alone each takes half the iterations, because no other holds its steps back.
/// </summary>
internal sealed class Parts
{
    // Smaller ones are gathered, since each solve has its overhead.
    private const int LeastVariables = 400;
    private const int None = -1;

    private readonly Programme whole;
    private readonly double[] prices;

    // A loose row and its taker are in no part.
    private readonly (int Part, int Place)[] ofVariable, ofRow;

    private Parts(Programme whole, int[] partOfVariable, int[] partOfRow, int count)
    {
        this.whole = whole;
        prices = new double[partOfRow.Length];
        foreach (var (row, taker, coefficient) in whole.LooseRows)
            prices[row] = whole.Cost[taker] / coefficient;
        ofVariable = new (int, int)[partOfVariable.Length];
        ofRow = new (int, int)[partOfRow.Length];
        Programmes = [.. Enumerable.Range(0, count).Select(_ => whole.Like(1.125 / count))];
        Fill(partOfVariable, partOfRow);
    }

    public Programme[] Programmes { get; }

    /// <summary>Null where it is all of one piece.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public static Parts? Of(Programme whole)
    {
        if (whole.LooseRows.Count == 0 || whole.Lower.Count < 2 * LeastVariables)
            return null;
        var (roots, memberOfRow) = Connect(whole);
        var sizes = new int[roots.Length];
        for (var j = 0; j < roots.Length; j++)
            sizes[roots[j]] += whole.Lower[j] == whole.Upper[j] ? 0 : 1;

        // A root is the first of its variables. The last part takes what would be too few for another.
        var (partOfVariable, count, gathered, left) = (new int[roots.Length], 1, 0, sizes.Sum());
        for (var j = 0; j < roots.Length; j++)
        {
            if (sizes[j] > 0 && gathered >= LeastVariables && left >= LeastVariables)
                (count, gathered) = (count + 1, 0);
            (gathered, left) = (gathered + sizes[j], left - sizes[j]);
            partOfVariable[j] = roots[j] == j ? count - 1 : partOfVariable[roots[j]];
        }

        if (count == 1)
            return null;
        var partOfRow = Array.ConvertAll(memberOfRow, member => member == None ? 0 : partOfVariable[member]);
        foreach (var (row, taker, _) in whole.LooseRows)
            partOfRow[row] = partOfVariable[taker] = None;
        return new Parts(whole, partOfVariable, partOfRow, count);
    }

    /// <summary>One part's share of a start for the whole.</summary>
    public WarmStart StartOf(int part, WarmStart start) => start.For(Programmes[part], Members(ofVariable, part), Members(ofRow, part));

    /// <summary>The whole's solution. Null where a taker would pass its bounds, so that its row was not loose after all.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public Solution? Join(Solution[] solved)
    {
        var (values, duals, lacking) = (new double[ofVariable.Length], new double[ofRow.Length], whole.RowLower.ToArray());
        for (var j = 0; j < values.Length; j++)
            values[j] = ofVariable[j] is (not None and var part, var place) ? solved[part].Values[place] : 0;
        for (var i = 0; i < duals.Length; i++)
            duals[i] = ofRow[i] is (not None and var part, var place) ? solved[part].Duals[place] : prices[i];
        foreach (var (row, variable, coefficient) in CollectionsMarshal.AsSpan(whole.Entries))
            lacking[row] -= coefficient * values[variable];
        foreach (var (row, taker, coefficient) in whole.LooseRows)
        {
            values[taker] = lacking[row] / coefficient;
            if (values[taker] < whole.Lower[taker] || values[taker] > whole.Upper[taker])
                return null;
        }

        var objective = whole.CostOf(values);
        return new Solution(values, duals, objective, objective - solved.Sum(one => one.Objective - one.Bound));
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static int[] Members((int Part, int Place)[] all, int part)
    {
        var members = new List<int>();
        for (var k = 0; k < all.Length; k++)
        {
            if (all[k].Part == part)
                members.Add(k);
        }
        return [.. members];
    }

    // By variable, the first that it is tied to; and by row that is not loose, one of its variables.
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static (int[] Roots, int[] MemberOfRow) Connect(Programme whole)
    {
        int[] roots = [.. Enumerable.Range(0, whole.Lower.Count)];
        var (memberOfRow, isLoose) = (new int[whole.RowLower.Count], new bool[whole.RowLower.Count]);
        Array.Fill(memberOfRow, None);
        foreach (var (row, _, _) in whole.LooseRows)
            isLoose[row] = true;
        foreach (var (row, variable, _) in CollectionsMarshal.AsSpan(whole.Entries))
        {
            if (isLoose[row])
                continue;
            var (one, other) = (RootOf(roots, variable), RootOf(roots, memberOfRow[row] == None ? variable : memberOfRow[row]));
            memberOfRow[row] = roots[Math.Max(one, other)] = Math.Min(one, other);
        }

        for (var j = 0; j < roots.Length; j++)
            roots[j] = roots[roots[j]];
        return (roots, memberOfRow);
    }

    private static int RootOf(int[] roots, int variable)
    {
        while (roots[variable] != variable)
            (roots[variable], variable) = (roots[roots[variable]], roots[variable]);
        return variable;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Fill(int[] partOfVariable, int[] partOfRow)
    {
        for (var j = 0; j < ofVariable.Length; j++)
        {
            var part = partOfVariable[j];
            var (lower, upper, cost, square) = whole.BoundsAndCostsOf(j);
            ofVariable[j] = (part, part == None ? None : Programmes[part].Variable(lower, upper, cost, square));
        }

        for (var i = 0; i < ofRow.Length; i++)
            ofRow[i] = (partOfRow[i], partOfRow[i] == None ? None : Programmes[partOfRow[i]].Row(whole.RowLower[i], whole.RowUpper[i]));
        foreach (var (row, variable, coefficient) in CollectionsMarshal.AsSpan(whole.Entries))
        {
            if (ofVariable[variable] is not (not None and var part, var place))
                continue;
            if (ofRow[row].Part == None)
                Programmes[part].Cost[place] -= prices[row] * coefficient;
            else
                Programmes[part].Add(ofRow[row].Place, place, coefficient);
        }
    }
}
