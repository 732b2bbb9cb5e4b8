using System.Numerics;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Sites;

/// <summary>What a microgrid did in a step. The operator sees only the meter.</summary>
/// <param name="LoadKw">The loads of the feeder's file, by bus of its area or of its own feeder.</param>
/// <param name="Own">Its own feeder; null for an area.</param>
/// <param name="BusPricesPerMwh">The nodal prices on its own feeder, where known.</param>
/// <param name="DimmedKw">How much less than planned its cars, heat pumps and batteries drew, to keep a limit or a range.</param>
public sealed record Delivery(
    Meter Meter,
    AssetReading[] Assets,
    double[] LoadKw,
    NetworkReading? Own,
    double[] BusPricesPerMwh,
    Levels Levels,
    OwnCosts Costs,
    Redispatched[] Moves,
    SetPoint[]? SetPoints = null,
    double DimmedKw = 0,
    Declaration[]? Declared = null)
{
    /// <summary>What its agent has declared, which holds until the next pre-schedule.</summary>
    public Declaration[] Declared { get; init; } = Declared ?? [];

    /// <summary>What its agent asked for, if one controls it.</summary>
    public SetPoint[] SetPoints { get; init; } = SetPoints ?? [];
}

/// <summary>A microgrid's import, and its net injection at each bus of its <see cref="Connection"/>.</summary>
/// <param name="BreaksOwnLimits">Whether a voltage or a line of its own feeder is beyond its limit.</param>
/// <param name="MovedKw">With <paramref name="MoveCost"/>, the sum of what redispatch had its assets do.</param>
/// <param name="Bill">What its tariff charges for the step, where it has one.</param>
/// <param name="Collapse">Why its own feeder has no power flow at these powers. Null where it has one.</param>
public sealed record Meter(
    double ImportKw,
    double[] InjectedKw,
    double[] InjectedKvar,
    bool BreaksOwnLimits = false,
    double MovedKw = 0,
    double MoveCost = 0,
    NetworkBill? Bill = null,
    bool Sheds = false,
    bool Curtails = false,
    string? Collapse = null,
    Inverter[]? Inverters = null)
{
    /// <summary>Those whose curves have yet to act on these injections. A step's last reading has none.</summary>
    public Inverter[] Inverters { get; init; } = Inverters ?? [];

    public double[] InverterPuIn(Feeder feeder, NetworkReading network) =>
        Array.ConvertAll(Inverters, inverter => inverter.VoltagePuIn(feeder, network));
}

/// <param name="Bus">Null for what is spread over several buses.</param>
public sealed record AssetReading(
    string Id, AssetKind Kind, int? Bus, double InjectedKw, double InjectedKvar, double? StoredKwh, double? AvailableKw)
{
    public AssetReading Plus(Complex kva) => this with { InjectedKw = InjectedKw + kva.Real, InjectedKvar = InjectedKvar + kva.Imaginary };

    /// <summary>Without the digits that no result shows.</summary>
    public AssetReading Rounded() => new(
        Id, Kind, Bus, Quoted.Finely(InjectedKw), Quoted.Finely(InjectedKvar), StoredKwh is { } kwh ? Quoted.Finely(kwh) : null,
        AvailableKw is { } kw ? Quoted.Finely(kw) : null);
}

/// <summary>
/// What a step cost a microgrid besides its payments. <paramref name="Fuel"/> includes starts, stops and running without load.
/// </summary>
/// <param name="Shortfall">For energy that cars lacked, and for missing heat.</param>
public sealed record OwnCosts(double Wear, double Discomfort, double Fuel, double Shedding, double Curtailment, double Shortfall = 0)
{
    public static OwnCosts None { get; } = new(0, 0, 0, 0, 0);

    public OwnCosts Plus(CostItem item, double cost) => item switch
    {
        CostItem.Wear => this with { Wear = Wear + cost },
        CostItem.Discomfort => this with { Discomfort = Discomfort + cost },
        CostItem.Fuel => this with { Fuel = Fuel + cost },
        CostItem.Shedding => this with { Shedding = Shedding + cost },
        CostItem.Curtailment => this with { Curtailment = Curtailment + cost },
        _ => throw new ArgumentOutOfRangeException(nameof(item), item, "results have no place for this cost"),
    };

    public double Total() => Wear + Discomfort + Fuel + Shedding + Curtailment + Shortfall;
}

/// <summary>
/// How much more an asset injected in a step than it would have without redispatch, and what that cost its owner besides trade.
/// </summary>
/// <param name="IsRelief">Whether it undoes shedding or curtailment. Its owner gains by that, and is neither paid nor charged.</param>
public sealed record Redispatched(string Asset, AssetKind Kind, double Kw, double Cost, bool IsRelief);

/// <summary>The injection that an agent asked of an asset, before the asset's limits cut it.</summary>
public sealed record SetPoint(string Asset, double Kw);
