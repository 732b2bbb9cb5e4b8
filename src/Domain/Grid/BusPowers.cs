using Microgrids.Domain.Forecasting;

namespace Microgrids.Domain.Grid;

/// <summary>Power at buses over a window, as a sum of fixed patterns that each rise and fall as a whole.</summary>
public sealed record BusPowers(Pattern[] Patterns)
{
    public static BusPowers None { get; } = new([]);

    /// <summary>The kW that loads draw.</summary>
    /// <remarks>A home has one load or none, and is asked for them many times a step.</remarks>
    public static BusPowers Of(FeederLoad[] loads, Outlook outlook) => loads switch
    {
        [] => None,
        [var one] => new([new Pattern([one.Bus], [one.Kw], [one.Kvar], outlook[one.Profile])]),
        _ => ByProfile(loads, outlook),
    };

    /// <summary>One unit at one bus, in every interval.</summary>
    public static BusPowers At(int bus, double kvarPerKw, int intervals)
    {
        var always = new double[intervals];
        Array.Fill(always, 1);
        return new([new Pattern([bus], [1], [kvarPerKw], always)]);
    }

    /// <summary>These powers, times a factor for each interval.</summary>
    public BusPowers Times(Func<int, double> factorAt) => new(Array.ConvertAll(Patterns, pattern =>
    {
        var scale = new double[pattern.Scale.Length];
        for (var t = 0; t < scale.Length; t++)
            scale[t] = pattern.Scale[t] * factorAt(t);
        return pattern with { Scale = scale };
    }));

    /// <summary>These powers without what falls on a bus in an interval in which that is out.</summary>
    /// <param name="outagesAt">By bus and interval. Null for a bus that is never out.</param>
    public BusPowers Except(Func<int, bool[]?> outagesAt) =>
        new([.. Patterns.SelectMany(pattern => Enumerable.Range(0, pattern.Buses.Length)
        .GroupBy(i => outagesAt(pattern.Buses[i]) is { } isOut ? string.Concat(isOut) : "")
        .Select(alike => new Pattern(
            [.. alike.Select(i => pattern.Buses[i])],
            [.. alike.Select(i => pattern.Active[i])],
            [.. alike.Select(i => pattern.Reactive[i])],
            outagesAt(pattern.Buses[alike.First()]) is { } isOut
                ? [.. pattern.Scale.Select((scale, t) => isOut[t] ? 0 : scale)]
                : pattern.Scale)))]);

    /// <summary>Reactive power alone, at these places.</summary>
    public BusPowers Reactive() => new(Array.ConvertAll(Patterns, pattern =>
        pattern with { Active = new double[pattern.Active.Length], Reactive = pattern.Active }));

    /// <summary>This active power, all at one bus.</summary>
    public BusPowers GatheredAt(int bus) =>
        new(Array.ConvertAll(Patterns, pattern => new Pattern([bus], [pattern.Active.Sum()], [0], pattern.Scale)));

    public bool IsSameAs(BusPowers other) =>
        ReferenceEquals(this, other) || Patterns.AsSpan().SequenceEqual(other.Patterns, Pattern.ByValues);

    public double TotalAt(int interval)
    {
        var total = 0.0;
        foreach (var pattern in Patterns)
        {
            var active = 0.0;
            foreach (var one in pattern.Active)
                active += one;
            total += active * pattern.Scale[interval];
        }
        return total;
    }

    /// <summary>These powers scaled to one unit of active power in each interval, or none where there is none to scale.</summary>
    public BusPowers PerUnit() => Times(t => TotalAt(t) is > 0 and var total ? 1 / total : 0);

    /// <summary>The powers by bus and interval, in the order in which the buses first come.</summary>
    public OrderedDictionary<int, (double[] Active, double[] Reactive)> ByBus()
    {
        var byBus = new OrderedDictionary<int, (double[] Active, double[] Reactive)>();
        foreach (var (buses, active, reactive, scale) in Patterns)
        {
            foreach (var (i, bus) in buses.Index())
            {
                if (!byBus.TryGetValue(bus, out var sums))
                    byBus[bus] = sums = (new double[scale.Length], new double[scale.Length]);
                for (var t = 0; t < scale.Length; t++)
                {
                    sums.Active[t] += scale[t] * active[i];
                    sums.Reactive[t] += scale[t] * reactive[i];
                }
            }
        }
        return byBus;
    }

    /// <summary>Adds an interval's powers, times a factor, to arrays by bus.</summary>
    public void AddTo(int interval, double factor, double[] active, double[] reactive)
    {
        foreach (var pattern in Patterns)
        {
            var scale = factor * pattern.Scale[interval];
            for (var i = 0; i < pattern.Buses.Length; i++)
            {
                active[pattern.Buses[i]] += scale * pattern.Active[i];
                reactive[pattern.Buses[i]] += scale * pattern.Reactive[i];
            }
        }
    }

    public void Each(int interval, double factor, Action<int, double, double> atBus)
    {
        foreach (var pattern in Patterns)
        {
            var scale = factor * pattern.Scale[interval];
            for (var i = 0; i < pattern.Buses.Length; i++)
                atBus(pattern.Buses[i], scale * pattern.Active[i], scale * pattern.Reactive[i]);
        }
    }

    private static BusPowers ByProfile(FeederLoad[] loads, Outlook outlook) => new([.. loads.GroupBy(load => load.Profile).Select(alike =>
        new Pattern([.. alike.Select(load => load.Bus)], [.. alike.Select(load => load.Kw)], [.. alike.Select(load => load.Kvar)],
            outlook[alike.Key]))]);
}

/// <summary>Active and reactive power at some buses, times a scale for each interval.</summary>
public sealed record Pattern(int[] Buses, double[] Active, double[] Reactive, double[] Scale)
{
    internal static EqualityComparer<Pattern> ByValues { get; } = EqualityComparer<Pattern>.Create((a, b) =>
        a!.Buses.SequenceEqual(b!.Buses) && a.Active.SequenceEqual(b.Active) && a.Reactive.SequenceEqual(b.Reactive)
        && a.Scale.SequenceEqual(b.Scale));
}
