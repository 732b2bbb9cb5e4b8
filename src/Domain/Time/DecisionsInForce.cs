namespace Microgrids.Domain.Time;

/// <summary>Something that was decided for a window.</summary>
public interface IWindowed
{
    Window Window { get; }
}

/// <summary>The decisions that still stand: at most one for each stage, the newest last.</summary>
public static class DecisionsInForce
{
    public static T[] With<T>(this T[] standing, T newest)
        where T : IWindowed => standing.PlaceOf(newest.Window.Stage) is >= 0 and var place
        ? [.. standing.AsSpan(0, place), .. standing.AsSpan(place + 1), newest]
        : [.. standing, newest];

    public static T[] From<T>(this T[] standing, int step)
        where T : IWindowed => standing.Length == 0 ? standing : Array.FindAll(standing, decision => decision.Window.Covers(step));

    public static T? Of<T>(this T[] standing, Stage stage)
        where T : class, IWindowed => standing.PlaceOf(stage) is >= 0 and var place ? standing[place] : null;

    private static int PlaceOf<T>(this T[] standing, Stage stage)
        where T : IWindowed
    {
        for (var place = 0; place < standing.Length; place++)
        {
            if (standing[place].Window.Stage == stage)
                return place;
        }
        return -1;
    }
}
