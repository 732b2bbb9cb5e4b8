namespace Microgrids.Domain.Solvers;

/// <summary>Arrays that serve one programme after another. They stay in the processor's cache, where new ones would not be.</summary>
internal static class Buffers
{
    /// <summary>Makes an array at least so long, and sets that much of it to zero.</summary>
    public static void Clear<T>(ref T[] array, int length)
    {
        if (array.Length < length)
            array = new T[length + (length / 8)];
        else
            Array.Clear(array, 0, length);
    }
}
