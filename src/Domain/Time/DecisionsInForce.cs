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
        where T : IWindowed => [.. standing.Where(older => older.Window.Stage != newest.Window.Stage), newest];

    public static T[] From<T>(this T[] standing, int step)
        where T : IWindowed => Array.FindAll(standing, decision => decision.Window.Covers(step));

    public static T? Of<T>(this T[] standing, Stage stage)
        where T : class, IWindowed => Array.Find(standing, decision => decision.Window.Stage == stage);
}
