namespace Microgrids.Host.Scenarios;

/// <summary>The numbers that a key accepts, and the words for them.</summary>
internal sealed record Allowed(Func<double, bool> Holds, string Words)
{
    public static Allowed Any { get; } = new(_ => true, "a number");

    public static Allowed Positive { get; } = new(number => number > 0, "above 0");

    public static Allowed NotNegative { get; } = new(number => number >= 0, "0 or more");

    public static Allowed NotPositive { get; } = new(number => number <= 0, "0 or less");

    public static Allowed Share { get; } = new(number => number is >= 0 and <= 1, "a share from 0 to 1");

    public static Allowed PositiveShare { get; } = new(number => number is > 0 and <= 1, "a share above 0 and up to 1");

    public static Allowed VoltagePu { get; } = Between(0.5, 1.5);

    /// <summary>A negative quadratic cost is not convex, and no solver here would find its optimum.</summary>
    public static Allowed Convex { get; } = new(number => number >= 0, "0 or more, so that the cost is convex");

    public static Allowed Between(double least, double most) => new(number => number >= least && number <= most, $"from {least} to {most}");
}
