namespace Microgrids.Host.Report;

/// <summary>Lines that a chart takes from a table. See <see cref="Gathering"/>.</summary>
internal sealed record Source(string Table, string Column, string Name, Blend Blend = Blend.Sum, params string[] Keys)
{
    public (string Column, string Value)? Where { get; init; }

    public string Style { get; init; } = "";

    public float Scale { get; init; } = 1;
}

internal sealed record ChartPlan(string Title, string Unit, params Source[] Sources);

/// <summary>The charts over time. One without any line is left out, so a mechanism's charts show where its tables exist.</summary>
internal static class ChartPlans
{
    public const string PerMwh = "price (per MWh)";
    public const string Kw = "power (kW)";
    private const string Reference = "reference";

    public static ChartPlan[] Market { get; } =
    [
        new(
            "Prices against the grid's", PerMwh,
            new("grid", "buy_per_mwh", "grid: buy") { Style = Reference },
            new("grid", "sell_per_mwh", "grid: sell") { Style = Reference },
            Each("microgrids", "price_per_mwh", blend: Blend.Mean)),
        new(
            "Nodal prices", PerMwh,
            new("buses", "price_per_mwh", "all buses", Blend.Smallest) { Style = "from" },
            new("buses", "price_per_mwh", "all buses", Blend.Largest) { Style = "to" }),
        new("Exchanges", "import (kW)", new("grid", "import_kw", "from the grid") { Style = Reference }, Each("microgrids", "import_kw")),
    ];

    public static ChartPlan[] Assets { get; } =
    [
        new("Stored energy", "at the step's end (kWh)", Kind("storage", "stored_kwh")),
        new("Storage", "discharge (kW)", Kind("storage")),
        new("Shifted load", "load taken off (kW)", Kind("flexible-load")),
        new(
            "Generation", Kw,
            Kind("solar", name: "{0}: solar"), Kind("wind", name: "{0}: wind"), Kind("generator", name: "{0}: generators")),
        new("Load shed", Kw, Kind("shed")),
    ];

    public static ChartPlan[] Network { get; } =
    [
        new("SOPs: active power", "injection (kW)", Sops("p_kw")),
        new("SOPs: reactive power", "injection (kvar)", Sops("q_kvar")),
        new("Tap changer", "position (taps)", new Source("grid", "tap", "tap")),
        new("Losses", Kw, new("grid", "line_loss_kw", "lines"), new("grid", "sop_loss_kw", "SOPs")),
        new(
            "Range of voltages", "voltage (pu)",
            new("buses", "v_pu", "highest", Blend.Largest), new("buses", "v_pu", "lowest", Blend.Smallest)),
    ];

    public static ChartPlan[] Mechanism { get; } =
    [
        new(
            "Reserve held and used", "change of injection (kW)",
            new("reserve", "down_kw", "held") { Style = "from", Scale = -1 },
            new("reserve", "up_kw", "held") { Style = "to" },
            Each("reserve", "used_kw", "{0}: used")),
        new(
            "Pool price", PerMwh,
            new("pool", "price_per_mwh", "all outcomes", Blend.Smallest) { Style = "from" },
            new("pool", "price_per_mwh", "all outcomes", Blend.Largest) { Style = "to" },
            new("pool", "price_per_mwh", "base outcome", Blend.Mean) { Where = ("outcome", "0") }),
        new(
            "Deviations from the schedule", Kw,
            new("balancing", "deviation_kw", "deviation"), new("balancing", "uncovered_kw", "left for the grid")),
        new("Day-ahead bids and deliveries", "import (kW)", new("bids", "bid_kw", "bid"), new("bids", "delivered_kw", "delivered")),
        new(
            "Secondary market", "energy in a step (kWh)",
            new("secondary", "demand_kwh", "demand"), new("secondary", "supply_kwh", "supply"), new("secondary", "traded_kwh", "traded")),
        new("Secondary market's price", PerMwh, new Source("secondary", "price_per_mwh", "price", Blend.Mean)),
        new("Committed generators", "running (units)", Each("commitment", "on")),
        new(
            "The operator's rent", "money in a step",
            new("rent", "congestion_rent", "congestion"), new("rent", "loss_rent", "losses")),
        new("Rounds of a window", "rounds", new Source("windows", "rounds", "{0}", Blend.Largest, "stage")),
    ];

    /// <summary>Each plan's chart, from one pass over each table.</summary>
    /// <param name="others">Gatherings to fill in the same pass.</param>
    public static Dictionary<ChartPlan, TimeChart> Draw(string folder, TimeAxis axis, ChartPlan[] plans, params Gathering[] others)
    {
        var gatherings = plans.SelectMany(plan => plan.Sources).Distinct()
            .Where(source => File.Exists(Path.Combine(folder, source.Table + ".csv")))
            .ToDictionary(one => one, one => new Gathering(axis, one.Table, one.Column, one.Blend, one.Keys) { Where = one.Where });
        Gathering.Read(folder, [.. others, .. gatherings.Values]);
        return plans.ToDictionary(plan => plan, plan => new TimeChart(plan.Title, plan.Unit, [
            .. plan.Sources.SelectMany(one => gatherings.GetValueOrDefault(one)?.Lines(one.Name, one.Style, one.Scale) ?? [])]));
    }

    private static Source Each(string table, string column, string name = "{0}", Blend blend = Blend.Sum) =>
        new(table, column, name, blend, "microgrid");

    private static Source Kind(string kind, string column = "p_kw", string name = "{0}") =>
        new("assets", column, name, Blend.Sum, "owner") { Where = ("kind", kind) };

    private static Source Sops(string column) =>
        new("assets", column, "{0} at bus {1}", Blend.Sum, "asset", "bus") { Where = ("kind", "sop") };
}
