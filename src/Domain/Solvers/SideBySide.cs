using System.Runtime.ExceptionServices;

namespace Microgrids.Domain.Solvers;

/// <summary>Spreads tasks that share nothing over the cores. Results and failures are those of a plain loop.</summary>
internal static class SideBySide
{
    // With fewer ports or microgrids to work on, waking another core takes longer than the work.
    private const int LeastSize = 48;

    /// <summary>A small task for each microgrid.</summary>
    public static T[] Each<T>(int microgrids, Func<int, T> task) => Each(microgrids, microgrids, task);

    /// <inheritdoc cref="For"/>
    public static T[] Each<T>(int count, int size, Func<int, T> task)
    {
        var results = new T[count];
        For(count, size, i => results[i] = task(i));
        return results;
    }

    /// <param name="size">How many ports or microgrids the problem has that the tasks are part of.</param>
    public static void For(int count, int size, Action<int> task)
    {
        if (size < LeastSize || count < 2)
        {
            for (var i = 0; i < count; i++)
                task(i);
            return;
        }

        var failures = new ExceptionDispatchInfo?[count];
        Parallel.For(0, count, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, i =>
        {
            try
            {
                task(i);
            }
            catch (SolverException failure)
            {
                failures[i] = ExceptionDispatchInfo.Capture(failure);
            }
        });
        Array.Find(failures, failure => failure is not null)?.Throw();
    }
}
