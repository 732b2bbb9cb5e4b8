using System.Diagnostics.CodeAnalysis;
using Google.OrTools.LinearSolver;

namespace Microgrids.Domain.Solvers;

/// <summary>Hands a linear <see cref="Programme"/> to OR-Tools.</summary>
public static class OrTools
{
    /// <summary>A vertex that is optimal, by GLOP.</summary>
    /// <exception cref="SolverException">There is none.</exception>
    public static Solution Simplex(Programme programme)
    {
        Solution With(MPSolverParameters.PresolveValues presolve)
        {
            using var parameters = new MPSolverParameters();
            parameters.SetIntegerParam(MPSolverParameters.IntegerParam.PRESOLVE, (int)presolve);
            return Solve(programme, Solver.OptimizationProblemType.GLOP_LINEAR_PROGRAMMING, parameters, "");
        }

        // Presolving costs more than it saves on these programmes, but it rescues some that are badly conditioned.
        try
        {
            return With(MPSolverParameters.PresolveValues.PRESOLVE_OFF);
        }
        catch (SolverException)
        {
            return With(MPSolverParameters.PresolveValues.PRESOLVE_ON);
        }
    }

    /// <summary>
    /// The best point with whole numbers that SCIP finds. Its limits count nodes, never seconds, so every run finds the same.
    /// </summary>
    /// <param name="absoluteGap">A gap that is small enough whatever the objective.</param>
    /// <param name="settings">Further SCIP parameters, one to a line.</param>
    /// <exception cref="SolverException">It found none.</exception>
    public static Solution BranchAndBound(
        Programme programme, double relativeGap, int maxNodes, string settings = "", double absoluteGap = 0)
    {
        using var parameters = new MPSolverParameters();
        parameters.SetDoubleParam(MPSolverParameters.DoubleParam.RELATIVE_MIP_GAP, relativeGap);
        var limits =
            $"limits/totalnodes = {maxNodes}\nlimits/absgap = {absoluteGap / MoneyOf(programme)}\nmisc/catchctrlc = FALSE\n{settings}";
        return Solve(programme, Solver.OptimizationProblemType.SCIP_MIXED_INTEGER_PROGRAMMING, parameters, limits);
    }

    // The solvers' tolerances on costs are absolute, so costs are handed over in this unit.
    private static double MoneyOf(Programme programme) => programme.UnitOfMoney(programme.TypicalSize());

    // GLOP scales by the smallest numbers that it is given, so what rounding has left of a zero can make it give up.
    private static double Clean(double value) => Math.Abs(value) < 1e-11 ? 0 : value;

    // The solver owns its variables and rows. Their wrappers' finalisers free nothing, but each would outlive a collection.
    [SuppressMessage("Usage", "CA1816", Justification = "The wrapper is not ours to change.")]
    private static T Borrowed<T>(T wrapper)
        where T : class
    {
        GC.SuppressFinalize(wrapper);
        return wrapper;
    }

    private static Solution Solve(Programme programme, Solver.OptimizationProblemType kind, MPSolverParameters parameters, string settings)
    {
        if (programme.SquareCost.Exists(cost => cost != 0))
            throw new ArgumentException("OR-Tools takes linear costs only.", nameof(programme));

        var money = MoneyOf(programme);
        using var solver = new Solver("", kind);
        Variable[] variables =
            [.. programme.Lower.Select((lower, j) => Borrowed(solver.MakeNumVar(Clean(lower), Clean(programme.Upper[j]), "")))];
        Constraint[] rows =
            [.. programme.RowLower.Select((lower, i) => Borrowed(solver.MakeConstraint(Clean(lower), Clean(programme.RowUpper[i]))))];
        var objective = solver.Objective();
        programme.WholeNumbers.ForEach(j => variables[j].SetInteger(true));
        programme.Entries.ForEach(entry => rows[entry.Row].SetCoefficient(variables[entry.Variable], Clean(entry.Coefficient)));
        for (var j = 0; j < variables.Length; j++)
            objective.SetCoefficient(variables[j], Clean(programme.Cost[j] / money));
        if (settings.Length > 0)
            solver.SetSolverSpecificParametersAsString(settings);

        var status = solver.Solve(parameters);
        var linear = kind == Solver.OptimizationProblemType.GLOP_LINEAR_PROGRAMMING;
        if (status != Solver.ResultStatus.OPTIMAL && (linear || status != Solver.ResultStatus.FEASIBLE))
            throw new SolverException($"{(linear ? "GLOP" : "SCIP")} ended as {status.ToString().ToLowerInvariant().Replace('_', ' ')}");
        var values = Array.ConvertAll(variables, variable => variable.SolutionValue());
        return linear
            ? new Solution(
                values, Array.ConvertAll(rows, row => money * row.DualValue()), money * objective.Value(), money * objective.Value())
            : new Solution(values, [], money * objective.Value(), money * objective.BestBound());
    }
}
