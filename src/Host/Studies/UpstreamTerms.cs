using System.Security.Cryptography;
using System.Text;
using Microgrids.Host.Results;

namespace Microgrids.Host.Studies;

/// <summary>When a run traded with the grid, and at which prices.</summary>
/// <param name="PriceDigest">Of the times at which the prices changed and what to, so the length of a step does not count.</param>
internal sealed record UpstreamTerms(DateTimeOffset Start, double Hours, bool IsIslanded, string PriceDigest)
{
    public static UpstreamTerms Of(FinishedRun run)
    {
        using var rows = new CsvRows(run.Folder, Tables.Grid.Name);
        using var digest = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        var length = rows.Column("hours");
        var buy = rows.Column("buy_per_mwh");
        var sell = rows.Column("sell_per_mwh");
        DateTimeOffset? start = null;
        var minutes = 0.0;
        var lastPrices = "";
        while (rows.Next())
        {
            start ??= rows.Time();
            var prices = $"{rows[buy]},{rows[sell]}";
            if (prices != lastPrices)
                digest.AppendData(Encoding.UTF8.GetBytes($"{minutes},{prices}\n"));
            lastPrices = prices;
            minutes += Math.Round(60 * rows.Number(length));
        }

        return new UpstreamTerms(start ?? default, minutes / 60, run.IsIslanded, Convert.ToHexString(digest.GetHashAndReset()));
    }

    /// <summary>The marks of the runs whose terms are not those that most of them share, or else those of the first.</summary>
    public static Mark[] Marks(IEnumerable<(string Name, FinishedRun Run)> runs)
    {
        var all = runs.Select(one => (one.Name, one.Run.Folder, Terms: Of(one.Run))).ToList();
        if (all.GroupBy(one => one.Terms).MaxBy(same => same.Count())?.First() is not var (name, _, usual))
            return [];
        var byFolder = all.ToDictionary(one => one.Folder, one => one.Terms);
        Mark Where(string word, string meaning, Func<UpstreamTerms, bool> differs) =>
            new(word, meaning, run => differs(byFolder[run.Folder]));
        return
        [
            Where("times", $"covers other times than {name}", terms => !terms.CoversTimesOf(usual)),
            usual.IsIslanded
                ? Where("connected", $"could trade with the grid, and {name} is an island", terms => !terms.IsIslanded)
                : Where("island", $"is an island, and {name} could trade with the grid", terms => terms.IsIslanded),
            Where("prices", $"faced other grid prices than {name}", terms =>
                terms.CoversTimesOf(usual) && !terms.IsIslanded && !usual.IsIslanded && terms.PriceDigest != usual.PriceDigest),
        ];
    }

    private bool CoversTimesOf(UpstreamTerms other) => (Start, Hours) == (other.Start, other.Hours);
}
