using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Congestion.Envelopes;

public enum EnvelopeRule
{
    Equal,
    Most,
}

/// <summary>How the network's room is shared. Arrays hold the imports of all holders, and then their exports.</summary>
internal static class EnvelopeRules
{
    // Of choices with one sum, the most even one wins. The sum gives up less than this share for that.
    private const double EvennessWeight = 1e-4;

    /// <param name="limits">With no share below zero, and with room for the floors.</param>
    public static double[] Share(this EnvelopeRule rule, double[] floorsMw, double[] ceilingsMw, LinearLimit[] limits) =>
        limits.Length == 0 ? ceilingsMw
        : rule == EnvelopeRule.Equal ? Equal(floorsMw, ceilingsMw, limits)
        : Most(floorsMw, ceilingsMw, limits);

    // Both directions rise together until a limit binds. Each then goes on alone, if it does not load that limit.
    private static double[] Equal(double[] floorsMw, double[] ceilingsMw, LinearLimit[] limits)
    {
        var holders = ceilingsMw.Length / 2;
        double[] At(double importMw, double exportMw) =>
            [.. ceilingsMw.Select((mw, i) => Math.Clamp(i < holders ? importMw : exportMw, floorsMw[i], mw))];
        bool Fits(double[] mw) => Array.TrueForAll(limits, limit => limit.ExcessMw(mw) <= 0);

        var mostMw = ceilingsMw.DefaultIfEmpty().Max();
        var bothMw = CommonLevel.Highest(0, mostMw, mw => Fits(At(mw, mw)));
        var exportMw = CommonLevel.Highest(bothMw, mostMw, mw => Fits(At(bothMw, mw)));
        return At(CommonLevel.Highest(bothMw, mostMw, mw => Fits(At(mw, exportMw))), exportMw);
    }

    private static double[] Most(double[] floorsMw, double[] ceilingsMw, LinearLimit[] limits)
    {
        var full = Array.FindAll(limits, limit => limit.ExcessMw(floorsMw) >= 0);
        double[] mw = [.. ceilingsMw.Select((one, i) => Array.Exists(full, limit => limit.Shares[i] > 0) ? floorsMw[i] : one)];
        var open = Array.FindAll(limits, limit => limit.ExcessMw(mw) > 0);
        int[] contested =
            [.. Enumerable.Range(0, mw.Length).Where(i => mw[i] > floorsMw[i] && Array.Exists(open, limit => limit.Shares[i] > 0))];
        if (contested.Length == 0)
            return mw;

        // The variables count from the floors.
        var programme = new Programme();
        var columns = Array.ConvertAll(contested, i => programme.Variable(0, mw[i] - floorsMw[i], -1, EvennessWeight / mw[i]));
        foreach (var limit in open)
            programme.AtMost(-limit.ExcessMw(floorsMw), LinearLimit.Terms(columns, contested.Select(i => limit.Shares[i])));
        var solution = ConvexSolver.SolveOnce(programme, isOrdered: true);
        foreach (var (i, column) in contested.Zip(columns))
            mw[i] = Math.Clamp(floorsMw[i] + solution[column], floorsMw[i], mw[i]);
        return mw;
    }
}
