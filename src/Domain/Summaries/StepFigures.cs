using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Redispatch;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Sites;

namespace Microgrids.Domain.Summaries;

/// <summary>What a step adds to the summary and to the warnings, under every mechanism.</summary>
public static class StepFigures
{
    /// <summary>The flow at the feeder's head, at the grid's buy and sell prices.</summary>
    public const string GridCost = "grid_cost";

    /// <summary>The windows that the results list. Balancing and redispatch are listed only when they went wrong.</summary>
    public static IEnumerable<WindowRecord> ListedWindows(this RecordedStep step) =>
        step.Record.Windows.Where(window => window.Window.IsScheduled() || window.Status != WindowStatus.Cleared);

    /// <summary>On the grid's feeder and on the microgrids' own.</summary>
    public static double LineLossKw(this RecordedStep step) => step.Networks().Sum(network => network.LineLossKw);

    public static double SopLossKw(this RecordedStep step) =>
        step.Scenario.Grid.Sops.Zip(step.Record.Grid.Sops, (sop, point) => sop.LossKw(point)).Sum();

    public static IEnumerable<Figure> Figures(this RecordedStep step)
    {
        var hours = step.Hours;
        var importKw = step.Record.Grid.Network.ImportKw;
        var networks = step.Networks().ToList();
        return
        [
            new(["steps"], 1),
            new(["line_loss_kwh"], step.LineLossKw() * hours),
            new(["sop_loss_kwh"], step.SopLossKw() * hours),
            new(["voltage_deviation_pu2h"], networks.Sum(network => network.VoltageDeviationPu2()) * hours),
            new(["min_voltage_pu"], networks.Min(network => network.MinPu()), Tally.Smallest),
            new(["max_voltage_pu"], networks.Max(network => network.MaxPu()), Tally.Largest),
            new(["tap_moves"], step.Record.Grid.TapMoves),
            new(["voltage_violation_steps"], networks.Exists(network => network.VoltageBreach is not null) ? 1 : 0),
            new(["overload_steps"], networks.Exists(network => network.Overload is not null) ? 1 : 0),
            new(["import_kwh"], Math.Max(0, importKw) * hours),
            new(["export_kwh"], Math.Max(0, -importKw) * hours),
            new(["peak_import_kw"], Math.Max(0, importKw), Tally.Largest),
            new(["peak_export_kw"], Math.Max(0, -importKw), Tally.Largest),
            new(["shed_kwh"], (step.Record.Grid.ShedKw + step.Record.Deliveries.Sum(ShedKw)) * hours),
            new(["curtailed_kwh"], step.Record.Deliveries.Sum(CurtailedKw) * hours),
            new(["rounds"], step.Record.Windows.Sum(window => window.Window.IsOperators() ? 0 : window.Rounds.Length)),
            .. Enum.GetValues<WindowStatus>().Select(status =>
                new Figure(["windows", status.Word()], step.ListedWindows().Count(window => window.Status == status))),
            .. Money(step),
            .. RedispatchLedger.Figures(step),
            .. step.Scenario.Congestion?.Figures(step) ?? [],
            .. TariffFigures.Of(step),
            .. step.AssetStates.SelectMany(one => one.Asset.Figures(step.Moment, one.State)),
            .. step.Timeline.DayOf(step.Record.Step).EndStep == step.Record.Step + 1 ? LeftOver.Figures(step) : [],
            .. step.Scenario.Mechanism.Figures(step),
            .. SelfSupply.Figures(step),
            .. LimitFigures.Of(step),
            .. step.Record.Grid.Network.Phases is { } phases
                ? [new Figure(["max_unbalance_percent"], 100 * phases.MaxUnbalance, Tally.Largest)]
                : Array.Empty<Figure>(),
            .. EventFigures.Of(step),
            .. Burdens.Figures(step),
            .. Emissions.Figures(step),
            new(["curtailed_for_limits_kwh"], step.CurtailedForLimitsKw() * hours),
            new([GridCost], importKw * (importKw > 0 ? step.Record.Grid.BuyPerMwh : step.Record.Grid.SellPerMwh) * hours / 1e3),
        ];
    }

    /// <summary>What went wrong in a step, each with its kind.</summary>
    public static IEnumerable<(string Kind, string Message)> Warnings(this RecordedStep step)
    {
        var record = step.Record;
        var microgrids = step.Scenario.Microgrids;
        List<(string Kind, string? Message)> all =
        [
            .. record.Windows.SelectMany(window => window.Causes(i => microgrids[i].Id).Select(cause =>
                (window.Status == WindowStatus.Cleared ? "market" : window.Status.Word(),
                    (string?)$"{window.Window.Stage.Word()} window: {cause}"))),
            .. record.DeviceRefusals.Select(refusal => ("device", (string?)refusal)),
            ("voltage", record.Grid.Network.VoltageBreach),
            ("overload", record.Grid.Network.Overload),
            ("island", record.Grid.Network.Imbalance),
            ("device", record.Grid.Network.Phases is { IsHunting: true } ? "the regulators and capacitors did not come to rest" : null),
            ("shed", record.Grid.ShedKw > 0 ? $"{record.Grid.ShedKw:0.00} kW of load outside the microgrids was dark" : null),
        ];
        if (step.InForce.Grid.Islanded && Math.Abs(record.Grid.Network.ImportKw) > PowerFlow.ToleranceKw)
            all.Add(("island", $"the island could not balance: {record.Grid.Network.ImportKw:0.0} kW came from its source"));
        foreach (var (spec, delivery) in microgrids.Zip(record.Deliveries))
        {
            if (delivery.Own?.VoltageBreach is { } breach)
                all.Add(("voltage", $"{spec.Id}: {breach}"));
            if (delivery.Own?.Overload is { } overload)
                all.Add(("overload", $"{spec.Id}: {overload}"));
            if (ShedKw(delivery) is > 0.01 and var shedKw)
                all.Add(("shed", $"{spec.Id}: {shedKw:0.00} kW of load was shed"));
        }
        all.AddRange(step.AssetStates.Where(one => one.State.ShortfallKwh > 1e-3).Select(one =>
            ("shortfall", (string?)$"{one.Owner}: {one.Asset.Kind.Word()} {one.Asset.Id} lacked {one.State.ShortfallKwh:0.000} kWh")));

        return all.Where(warning => warning.Message is not null).Select(warning => (warning.Kind, warning.Message!));
    }

    private static IEnumerable<NetworkReading> Networks(this RecordedStep step) =>
        step.Record.Deliveries.Select(delivery => delivery.Own).OfType<NetworkReading>().Prepend(step.Record.Grid.Network);

    internal static double OperatorsSheddingCost(this RecordedStep step) =>
        step.Record.Grid.ShedKw / 1e3 * step.Hours * step.Scenario.Grid.LastResorts.ShedPerMwh;

    internal static double ShedKw(this Delivery delivery) =>
        delivery.Assets.Sum(asset => asset.Kind == AssetKind.Shed ? asset.InjectedKw : 0);

    internal static double CurtailedKw(this Delivery delivery) => delivery.Assets.Sum(asset => asset.AvailableKw - asset.InjectedKw ?? 0);

    // The cost of supply is what leaves the local market: payments to the grid, and every party's own costs.
    private static List<Figure> Money(RecordedStep step)
    {
        Dictionary<string, double> paid = [], received = [];
        foreach (var line in step.Record.Accounts.Ledger)
        {
            paid[line.Payer] = paid.GetValueOrDefault(line.Payer) + line.Amount;
            received[line.Payee] = received.GetValueOrDefault(line.Payee) + line.Amount;
        }

        var figures = new List<Figure>();
        void Party(string id, string party, params ReadOnlySpan<(string Item, double Amount)> ownCosts)
        {
            var (outgoing, incoming, own) = (paid.GetValueOrDefault(id), received.GetValueOrDefault(id), 0.0);
            foreach (var cost in ownCosts)
                own += cost.Amount;
            void Add(string item, double amount) => figures.Add(new Figure(["parties", party, item], amount));
            figures.Add(new Figure(["supply_cost"], id == Payment.Grid ? incoming - outgoing : own));
            Add("paid", outgoing);
            Add("received", incoming);
            foreach (var (item, amount) in ownCosts)
                Add(item, amount);
            Add("cost", outgoing + own - incoming);
            Add("profit", incoming - outgoing - own);
        }

        Party(Payment.Grid, Payment.Grid);
        Party(Payment.Operator, Payment.Operator,
            ("tap_wear", step.Record.Grid.TapMoves * step.Scenario.Grid.Oltc?.CostPerMove ?? 0),
            ("shedding", step.OperatorsSheddingCost()));
        foreach (var (spec, costs) in step.Scenario.Microgrids.Zip(step.Record.Deliveries, (spec, delivery) => (spec, delivery.Costs)))
        {
            Party(spec.Id, spec.Owner ?? spec.Id, ("wear", costs.Wear), ("discomfort", costs.Discomfort), ("fuel", costs.Fuel),
                ("shedding", costs.Shedding), ("curtailment", costs.Curtailment), ("shortfall", costs.Shortfall));
        }
        return figures;
    }
}
