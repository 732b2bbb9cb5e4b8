using Microgrids.Domain.Figures;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>A car's time at a charger, in steps and parts of a step from the run's start, and the energy that it asks for.</summary>
public sealed record Stay(double Arrival, double Departure, double Kwh)
{
    public int FirstStep() => (int)Math.Floor(Arrival);

    public int EndStep() => (int)Math.Ceiling(Departure);

    /// <summary>The steps and parts of a step that it spends between two steps.</summary>
    public double StepsWithin(int firstStep, int endStep) => Math.Max(0, Math.Min(Departure, endStep) - Math.Max(Arrival, firstStep));

    /// <summary>Its share by time, at the start of a step.</summary>
    public double KwhBy(int step) => step >= Departure ? Kwh : Kwh * Math.Max(0, step - Arrival) / (Departure - Arrival);
}

/// <summary>
/// A place where one car after another charges. Its level is what the present car has gained, as the charger meters it. Stays that
/// overlap are given to several chargers of one id, so that each gets its own energy.
/// </summary>
/// <param name="LendKwh">How far below its charge on arrival a car may be discharged.</param>
/// <param name="WearPerMwh">On what a car gives back.</param>
/// <param name="IsSteered">False where cars charge at once.</param>
/// <param name="Stays">In the order of time.</param>
[Variant(6)]
public sealed record Charger(
    string Id,
    int Bus,
    double ChargerKw,
    double DischargeKw,
    double LendKwh,
    double RoundTripEfficiency,
    double WearPerMwh,
    bool IsSteered,
    bool IsKnownAhead,
    Stay[] Stays) : Asset(Id)
{
    // A car's shortfall costs as much as shedding. Plans count it a little less, so that homes keep their supply.
    private const double ShortfallShare = 0.99;

    private static readonly DeclarableKey[] Keys =
    [
        DeclarableKey.Of<Charger>("charger-kw", car => car.ChargerKw, (car, kw) => car with { ChargerKw = kw }),
        DeclarableKey.Of<Charger>("discharge-kw", car => car.DischargeKw, (car, kw) => car with { DischargeKw = kw }),
        DeclarableKey.Of<Charger>("wear-per-mwh", car => car.WearPerMwh, (car, cost) => car with { WearPerMwh = cost }),
    ];

    public static Table Sessions { get; } = new("sessions", "owner", "asset", "arrival", "departure", "asked_kwh", "delivered_kwh");

    public override AssetKind Kind => AssetKind.Vehicle;

    public override CostItem CostItem() => Assets.CostItem.Wear;

    public override int? SoleBus() => Bus;

    public override DeclarableKey[] DeclarableKeys() => Keys;

    public override double LargestKw() => Math.Max(ChargerKw, DischargeKw);

    public override bool NeedsLookAhead() => true;

    public override double FirstUse() => Stays.FirstOrDefault()?.Arrival ?? double.PositiveInfinity;

    /// <summary>As few chargers as serve its stays, with a whole interval of any plan between two cars at each.</summary>
    public IEnumerable<Charger> OnePerCar(int stepsPerInterval)
    {
        List<List<Stay>> chargers = [[]];
        foreach (var stay in Stays.OrderBy(stay => stay.Arrival))
        {
            if (chargers.Find(own => own is [] || stay.FirstStep() - own[^1].EndStep() >= (2 * stepsPerInterval) - 1) is { } free)
                free.Add(stay);
            else
                chargers.Add([stay]);
        }
        return chargers.Select(own => this with { Stays = [.. own] });
    }

    public override Asset AsKnown(Knowledge knowledge) =>
        this with { Stays = Array.FindAll(Stays, stay => knowledge.Includes(stay.FirstStep(), stay.EndStep(), IsKnownAhead)) };

    public override IEnumerable<int> NewsSteps() => IsKnownAhead ? [] : Stays.Select(stay => stay.FirstStep());

    public override double PresenceAt(Day day, int step) => StayWithin(step, step + 1)?.StepsWithin(step, step + 1) ?? 0;

    public override Shape ShapeIn(Surroundings around, AssetState state)
    {
        var window = around.Window;
        var runEnd = around.Day.RunEndStep;
        var stays = window.Each(t => StayWithin(window.FirstStepOf(t), window.EndStepOf(t)));
        double[] RoomMw(double kw) =>
            window.Each(t => kw / 1e3 * (stays[t]?.StepsWithin(window.FirstStepOf(t), window.EndStepOf(t)) ?? 0) / window.StepsOf(t));
        double LeastKwh(Stay stay, int step) => step >= Math.Min(stay.Departure, runEnd) ? stay.KwhBy(step) : -LendKwh;
        double DueKwh(Stay stay, int step) => stay.KwhBy(runEnd) - (ChargerKw * window.StepHours * stay.StepsWithin(step, runEnd));
        var duty = new Duty(
            OutRoomMw: RoomMw(DischargeKw),
            LeastMwh: window.Each(t => stays[t] is { } stay ? LeastKwh(stay, window.EndStepOf(t)) / 1e3 : 0),
            MostMwh: Array.ConvertAll(stays, stay => stay?.Kwh / 1e3 ?? 0),
            Kept: Array.ConvertAll(stays, stay => stay is null ? 0.0 : 1),
            Gain: around.Always(1),
            OutflowMwh: around.Always(0),
            ShortfallPerMwh: ShortfallShare * around.LastResorts.ShedPerMwh,
            DueMwh: window.Each(t => stays[t] is { } stay ? DueKwh(stay, window.EndStepOf(t)) / 1e3 : 0),
            UnplannedMwh: double.PositiveInfinity,
            IsSteered);
        var reservoir = Reservoir.For(
            duty, window, state.LevelKwh / 1e3, stays[^1]?.KwhBy(window.EndStep) / 1e3 ?? 0, RoomMw(ChargerKw),
            DischargeKw > 0 ? RoundTripEfficiency : 1, WearPerMwh);
        return reservoir with { MinMwh = -LendKwh / 1e3 };
    }

    /// <summary>A car that outlasts the run has to spare what it has got beyond its share.</summary>
    public override double ShortKwh(AssetState state, Outlook actual) =>
        actual.Window.EndStep is var end && StayWithin(end - 1, end) is { } stay ? Math.Min(0, stay.KwhBy(end) - state.LevelKwh) : 0;

    /// <summary>That energy would have had to be bought.</summary>
    public override EndPrices EndPricesAt(LeftOverPrices prices) => new(prices.OwedPerMwh, prices.BoughtAheadPerMwh);

    public override double? StoredKwh(AssetState state) => state.LevelKwh - (state.ShortfallKwh ?? 0);

    public override IEnumerable<Figure> Figures(Moment step, AssetState state) =>
    [
        new(["charging_sessions"], StayEndingIn(step) is null ? 0 : 1),
        new(["charging_asked_kwh"], StayEndingIn(step)?.KwhBy(step.Timeline.Steps) ?? 0),
        new(["charging_lacked_kwh"], state.ShortfallKwh ?? 0),
    ];

    public override IEnumerable<Table> Tables() => [Sessions];

    public override IEnumerable<Row> Rows(Moment step, string owner, AssetState state) => StayEndingIn(step) is { } stay
        ? [new(Sessions, owner, Id, step.Timeline.Label(stay.Arrival), step.Timeline.Label(stay.Departure),
            stay.KwhBy(step.Timeline.Steps), StoredKwh(state))]
        : [];

    private Stay? StayEndingIn(Moment recorded) => recorded.Step is var step && StayWithin(step, step + 1) is { } stay
        && Math.Min(stay.EndStep(), recorded.Timeline.Steps) == step + 1 ? stay : null;

    // A year has hundreds of stays, and this is asked for every step, so it bisects.
    private Stay? StayWithin(int firstStep, int endStep)
    {
        var low = 0;
        var high = Stays.Length;
        while (low < high)
        {
            var middle = (low + high) / 2;
            (low, high) = Stays[middle].Departure > firstStep ? (low, middle) : (middle + 1, high);
        }
        return low < Stays.Length && Stays[low].Arrival < endStep ? Stays[low] : null;
    }
}
