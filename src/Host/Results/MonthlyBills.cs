using Microgrids.Domain.Assets;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Markets.Community;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using NodaTime.Text;

namespace Microgrids.Host.Results;

/// <summary>The bills of the month that is not yet written.</summary>
/// <param name="Members">Empty outside a community, since only there do microgrids plan as they would alone.</param>
internal sealed record OpenBills(string Month, string[] Members, BillLine[] Lines);

/// <summary>bills.csv, and what the members of a community save. A month is written once the next one begins, or the results end.</summary>
internal sealed class MonthlyBills(CsvFile file, Summary summary, OpenBills? kept)
{
    public const string Bought = "bought", Sold = "sold";

    public static readonly Table Table = new("bills", "microgrid", "month", "item", "kwh", "amount", "side", "alone_kwh", "alone_amount");

    /// <summary>Less than this vanishes in the digits that are written.</summary>
    private const double Unseen = 5e-7;

    private readonly Dictionary<(string, string, int), BillLine> lines = (kept?.Lines ?? []).ToDictionary(KeyOf);
    private string? month = kept?.Month;
    private HashSet<string> members = [.. kept?.Members ?? []];

    public OpenBills? Open() => month is null ? null : new OpenBills(month, [.. members], [.. lines.Values]);

    public void Add(RecordedStep step)
    {
        var stepsMonth = YearMonthPattern.Iso.Format(step.Timeline.DayOf(step.Record.Step).Date().ToYearMonth());
        if (stepsMonth != month)
            Close();
        month = stepsMonth;
        if (members.Count == 0 && step.Scenario is { Mechanism: CommunityMechanism, Microgrids: var microgrids })
            members = [.. microgrids.Select(spec => spec.Id).Except(Membership.Common(microgrids))];
        foreach (var line in BillLine.Of(step))
            lines[KeyOf(line)] = lines.GetValueOrDefault(KeyOf(line))?.Plus(line) ?? line;
    }

    /// <summary>Writes the open month.</summary>
    public void Close()
    {
        foreach (var bill in lines.Values.GroupBy(line => line.Microgrid))
        {
            var ordered = bill.OrderBy(line => line.Direction() switch { 1 => 0, -1 => 1, _ => 2 })
                .ThenBy(line => line.Item, StringComparer.Ordinal);
            foreach (var line in ordered.Where(Shows))
                Write(line);
            if (members.Count > 0)
                AddSaving(bill.Key, bill.Sum(line => line.Amount), bill.Sum(line => line.AloneAmount));
        }
        lines.Clear();
        month = null;
        members.Clear();
    }

    private static (string, string, int) KeyOf(BillLine line) => (line.Microgrid, line.Item, line.Direction());

    private static bool Shows(BillLine line) => new[] { line.Kwh, line.Amount, line.AloneKwh, line.AloneAmount }.Max(Math.Abs) > Unseen;

    private void AddSaving(string microgrid, double bill, double alone)
    {
        summary.Add(new Figure([FinishedRun.MembersSaving], alone - bill));
        if (!members.Contains(microgrid))
            return;
        summary.Add(new Figure(["members", microgrid, "bill"], bill));
        summary.Add(new Figure(["members", microgrid, "bill_alone"], alone));
        summary.Add(new Figure(["members", microgrid, "saving"], alone - bill));
    }

    private void Write(BillLine line)
    {
        var side = line.Direction() switch { 1 => Bought, -1 => Sold, _ => null };
        double? Energy(double kwh) => side is null ? null : kwh;
        file.Row([line.Microgrid, month, line.Item, Energy(line.Kwh), line.Amount, side, Energy(line.AloneKwh), line.AloneAmount]);
    }
}
