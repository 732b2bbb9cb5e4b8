using Microgrids.Host.Results;

namespace Microgrids.Host.Report;

/// <summary>Each party's money. Its profit is what it received, less what it paid and its own costs.</summary>
internal static class AccountsTable
{
    /// <param name="maxParties">Those beyond are added up in one row.</param>
    public static string[][] Of(FinishedRun run, int maxParties = int.MaxValue)
    {
        string[] Row(string name, params string[] parties)
        {
            double Sum(string key) => parties.Sum(party => run[$"parties.{party}.{key}"]);
            double[] amounts = [Sum("paid"), Sum("received"), Sum("cost") + Sum("received") - Sum("paid"), Sum("profit")];
            return [name, .. amounts.Select(Headlines.NetCost.Show)];
        }

        var listed = run.Parties.Length > maxParties ? maxParties - 1 : run.Parties.Length;
        string[][] others = listed < run.Parties.Length ? [Row($"{run.Parties.Length - listed} others", run.Parties[listed..])] : [];
        return
        [
            ["party", "paid", "received", "own costs", "profit"],
            .. run.Parties[..listed].Select(party => Row(party, party)),
            .. others,
            Row("all", run.Parties),
        ];
    }
}
