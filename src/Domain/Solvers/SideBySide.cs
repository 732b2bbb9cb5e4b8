using System.Runtime.ExceptionServices;

namespace Microgrids.Domain.Solvers;

/// <summary>Spreads tasks that share nothing over the cores. Results and failures are those of a plain loop.</summary>
internal static class SideBySide
{
    /// <summary>With fewer powers to schedule, waking another core takes longer than the work.</summary>
    private const int LeastPorts = 48;

    /// <param name="ports">How many powers the problem has that the tasks are part of.</param>
    public static TResult[] Map<T, TResult>(T[] items, int ports, Converter<T, TResult> task) =>
        ports < LeastPorts ? Array.ConvertAll(items, task) : Map(items, task);

    public static TResult[] Map<T, TResult>(T[] items, Converter<T, TResult> task)
    {
        if (items.Length < 2)
            return Array.ConvertAll(items, task);
        var results = new TResult[items.Length];
        var failures = new ExceptionDispatchInfo?[items.Length];
        Parallel.For(0, items.Length, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
        {
            try
            {
                results[i] = task(items[i]);
            }
            catch (SolverException failure)
            {
                failures[i] = ExceptionDispatchInfo.Capture(failure);
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
        return results;
    }
}
