using Microgrids.Domain.Time;

namespace Microgrids.Domain.Clearing;

/// <summary>What the operator tells a microgrid in a round.</summary>
public abstract record Announcement
{
    /// <summary>One line for a reader of the recorded rounds.</summary>
    public abstract string Describe();

    /// <summary>Whether a microgrid's bid on an earlier announcement of the window can serve as its bid on this one.</summary>
    public virtual bool TakesBidOn(Announcement earlier) => false;
}

/// <summary>A microgrid's answer: all that the operator learns of it.</summary>
public abstract record Bid
{
    /// <summary>One line for a reader of the recorded rounds.</summary>
    public abstract string Describe();
}

/// <summary>An announcement or a bid whose numbers change little from round to round, so that a journal stores only the changes.</summary>
public interface IRevisable<out TMessage>
{
    /// <summary>Its tables, of which the first is never empty.</summary>
    Trajectory[][] Tables();

    TMessage With(Trajectory[][] tables);
}

/// <summary>The answer of a microgrid whose solver failed.</summary>
[Variant(1)]
public sealed record NoBid(string Cause) : Bid
{
    public override string Describe() => $"no bid: {Cause}";
}

/// <summary>What a microgrid is told of the outcome.</summary>
public abstract record Award
{
    /// <summary>One line for a reader of the recorded rounds.</summary>
    public abstract string Describe();
}

/// <summary>What a microgrid makes of its award.</summary>
/// <param name="Plan">Null where it holds its last plan.</param>
/// <param name="Status">Anything but cleared marks the whole window, with <paramref name="Cause"/>.</param>
/// <param name="Restriction">What it has to keep from now on, where the award sets ranges.</param>
/// <param name="IsOnItsOwn">Whether it is left without the market's schedule from now on. Null where that stays as it was.</param>
public sealed record Acceptance(
    MicrogridPlan? Plan,
    WindowStatus Status = WindowStatus.Cleared,
    string? Cause = null,
    Restriction? Restriction = null,
    bool? IsOnItsOwn = null);

/// <summary>What a mechanism keeps with an outcome or a plan, for later windows, for settlement and for its result tables.</summary>
public abstract record Detail;

public static class Addressing
{
    /// <summary>A microgrid's entry in an array that holds one for all of them, or one for each.</summary>
    public static T For<T>(this T[] oneOrEach, int microgrid) => oneOrEach[oneOrEach.Length == 1 ? 0 : microgrid];
}
