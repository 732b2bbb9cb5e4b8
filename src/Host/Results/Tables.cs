using Microgrids.Domain.Agents;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Figures;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Redispatch;
using Microgrids.Domain.Summaries;

namespace Microgrids.Host.Results;

/// <summary>The tables of every run, and the rows of those that need no more than a line of code.</summary>
internal static class Tables
{
    public static readonly Table Grid =
        new("grid", "time", "hours", "import_kw", "line_loss_kw", "sop_loss_kw", "tap", "buy_per_mwh", "sell_per_mwh");
    public static readonly Table Buses = new("buses", "time", "bus", "microgrid", "load_kw", "p_kw", "q_kvar", "v_pu", "price_per_mwh");
    public static readonly Table Lines = new("lines", "time", "line", "from", "to", "p_kw", "q_kvar", "loss_kw", "loading");
    public static readonly Table Assets =
        new("assets", "time", "asset", "kind", "owner", "bus", "p_kw", "q_kvar", "stored_kwh", "available_kw");
    public static readonly Table Microgrids = new("microgrids", "time", "microgrid", "import_kw", "price_per_mwh");
    public static readonly Table Ledger = new("ledger", "time", "payer", "payee", "item", "amount");
    public static readonly Table Windows = new("windows", "start", "stage", "steps", "rounds", "status", "objective", "bound");
    public static readonly Table Rounds =
        new("rounds", "start", "stage", "round", "objective", "imbalance_kw", "price_change_per_mwh", "allocation_change_kw");
    public static readonly Table Warnings = new("warnings", "time", "kind", "message");
    public static readonly Table Feeder = new("feeder", "from", "to", "r_pu", "x_pu", "ratio", "held_v_pu");

    public static IEnumerable<Table> All =>
        [Grid, Buses, Lines, Assets, Microgrids, Ledger, Windows, Rounds, Warnings, Feeder, RedispatchLedger.Table, MonthlyBills.Table];

    /// <summary>Those that a scenario's market, assets and agents add.</summary>
    public static IEnumerable<Table> Of(Scenario scenario) =>
        scenario.Mechanism.Tables().Concat(scenario.Microgrids.SelectMany(spec => spec.Assets).SelectMany(asset => asset.Tables()))
            .Concat(scenario.Congestion?.Tables() ?? [])
            .Concat(Array.Exists(scenario.Agents, agent => agent.Controls) ? [SetPointTable.Table] : [])
            .Concat(PhaseTables.Of(scenario.Grid.Feeder));

    public static string OwnBusName(string microgrid, Bus bus) => $"{microgrid}/{bus.Name}";

    public static Row WindowRow(string start, WindowRecord window) => new(
        Windows, start, window.Window.Stage.Word(), window.Window.Intervals, window.Rounds.Length, window.Status.Word(),
        window.Outcome.Objective, window.Outcome.Bound);

    public static IEnumerable<Row> RowsOf(RecordedStep step)
    {
        var time = step.Time;
        var record = step.Record;
        var grid = step.Record.Grid;
        return
        [
            new(Grid, time, step.Hours, grid.Network.ImportKw, step.LineLossKw(), step.SopLossKw(), grid.Tap.Tap, grid.BuyPerMwh,
                grid.SellPerMwh),
            .. step.Scenario.Microgrids.Select((spec, i) =>
                new Row(Microgrids, time, spec.Id, record.Deliveries[i].Meter.ImportKw, record.Accounts.PricePerMwh[i])),
            .. record.Accounts.Ledger.Select(line => new Row(Ledger, time, line.Payer, line.Payee, line.Item, line.Amount)),
            .. step.ListedWindows().Select(window => WindowRow(time, window)),
            .. record.Windows.SelectMany(window => window.Outcome.Progress.Select((at, i) =>
                new Row(Rounds, time, window.Window.Stage.Word(), i + 1, at.Objective, at.ImbalanceKw, at.PriceChangePerMwh,
                    at.AllocationChangeKw))),
            .. RedispatchLedger.Rows(step),
            .. step.Scenario.Congestion?.Rows(step) ?? [],
            .. SetPointTable.Rows(step),
            .. PhaseTables.ControlRows(time, step.Scenario.Grid.Feeder, grid.Network),
            .. step.AssetStates.SelectMany(one => one.Asset.Rows(step.Moment, one.Owner, one.State)),
            .. step.Scenario.Mechanism.Rows(step),
        ];
    }

    public static IEnumerable<Row> FeederRows(Scenario scenario)
    {
        static ExactNumber Exact(double value) => new(value);
        static IEnumerable<Row> Branches(Feeder feeder, Func<Bus, string> nameOf) => feeder.Branches.Select(branch => new Row(
            Feeder, nameOf(feeder.Buses[branch.From]), nameOf(feeder.Buses[branch.To]), Exact(branch.RPu), Exact(branch.XPu),
            Exact(branch.Ratio), null));
        return Branches(scenario.Grid.Feeder.WithoutTerminals(), bus => bus.Name)
            .Concat(scenario.Microgrids.SelectMany(spec => spec.Own is not { } own
            ? []
            : Branches(own.Feeder, bus => OwnBusName(spec.Id, bus)).Prepend(new Row(
                Feeder, scenario.Grid.Feeder.Buses[own.AtBus].Name, OwnBusName(spec.Id, own.Feeder.Buses[0]), Exact(0), Exact(0), Exact(1),
                Exact(own.HeadVoltagePu)))));
    }
}
