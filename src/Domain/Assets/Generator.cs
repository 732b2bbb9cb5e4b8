using Microgrids.Domain.Shapes;

namespace Microgrids.Domain.Assets;

/// <summary>A dispatchable unit with a convex fuel cost. It gives reactive power only within the limits that it has.</summary>
[Variant(3)]
public sealed record Generator(
    string Id,
    int Bus,
    double MaxKw,
    double CostPerMwh,
    double CostPerMw2h,
    double? RampKwPerHour,
    double? ReserveKw,
    double MinKvar,
    double MaxKvar,
    double MinKw,
    double NoLoadCostPerHour,
    double StartCost,
    double StopCost,
    bool FormsGrid = false,
    double? Co2KgPerMwh = null) : Asset(Id)
{
    // Too little to steer a plan, but it keeps being on or off a decision.
    private const double TokenStartCost = 1e-6;

    private static readonly DeclarableKey[] Keys =
    [
        DeclarableKey.Of<Generator>("max-kw", unit => unit.MaxKw, (unit, kw) => unit with { MaxKw = kw }),
        DeclarableKey.Of<Generator>("min-kw", unit => unit.MinKw, (unit, kw) => unit with { MinKw = kw }),
        DeclarableKey.Of<Generator>(
            "cost-per-mwh", unit => unit.CostPerMwh, (unit, cost) => unit with { CostPerMwh = cost }, mayBeNegative: true),
        DeclarableKey.Of<Generator>("cost-per-mw2h", unit => unit.CostPerMw2h, (unit, cost) => unit with { CostPerMw2h = cost }),
        DeclarableKey.Of<Generator>("ramp-kw-per-hour", unit => unit.RampKwPerHour, (unit, ramp) => unit with { RampKwPerHour = ramp }),
        DeclarableKey.Of<Generator>("reserve-kw", unit => unit.ReserveKw, (unit, kw) => unit with { ReserveKw = kw }),
        DeclarableKey.Of<Generator>(
            "no-load-cost-per-hour", unit => unit.NoLoadCostPerHour, (unit, cost) => unit with { NoLoadCostPerHour = cost }),
        DeclarableKey.Of<Generator>("start-cost", unit => unit.StartCost, (unit, cost) => unit with { StartCost = cost }),
        DeclarableKey.Of<Generator>("stop-cost", unit => unit.StopCost, (unit, cost) => unit with { StopCost = cost }),
    ];

    public override AssetKind Kind => AssetKind.Generator;

    /// <summary>Whether being on or off is a decision of its own.</summary>
    public bool NeedsCommitment => MinKw > 0 || NoLoadCostPerHour > 0 || StartCost > 0 || StopCost > 0;

    public override CostItem CostItem() => Assets.CostItem.Fuel;

    public override int? SoleBus() => Bus;

    public override DeclarableKey[] DeclarableKeys() => Keys;

    public override string? ObjectionTo(Declaration declared, Asset stated) => declared switch
    {
        { Key: "ramp-kw-per-hour", Value: 0 } => "must be above 0",
        { Key: "min-kw" or "max-kw" } when stated is Generator unit && unit.MinKw > unit.MaxKw =>
            $"min-kw ({unit.MinKw}) would be above max-kw ({unit.MaxKw})",
        _ => null,
    };

    public override Asset PlannedAs(Asset stated, double storedKwh) =>
        NeedsCommitment && stated is Generator { NeedsCommitment: false } unit ? unit with { StartCost = TokenStartCost } : stated;

    public override double LargestKw() => MaxKw;

    public override bool CanFormGrid() => FormsGrid;

    public override Shape ShapeIn(Surroundings around, AssetState state)
    {
        // A start or a stop is one jump of what a pre-step's ramp allows, whatever the length of the intervals.
        var jumpKw = Math.Clamp(RampKwPerHour * around.PreStepHours ?? MaxKw, MinKw, MaxKw);
        return new Unit(
            around.Always(MinKw / 1e3),
            around.Always(MaxKw / 1e3),
            CostPerMwh,
            CostPerMw2h,
            RampMwPerHour: RampKwPerHour / 1e3,
            BeforeMw: state.Kw / 1e3,
            ReserveMw: ReserveKw / 1e3,
            LeastMvar: MinKvar / 1e3,
            MostMvar: MaxKvar / 1e3,
            Commitment: NeedsCommitment ? new Commitment(NoLoadCostPerHour, StartCost, StopCost, jumpKw / 1e3, state.IsOn, []) : null,
            RestMw: state.RestKw / 1e3);
    }
}
