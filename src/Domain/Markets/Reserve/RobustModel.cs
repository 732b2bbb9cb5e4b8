using Microgrids.Domain.Assets;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Reserve;

/// <summary>All that defines a microgrid's problem (14) in one window.</summary>
/// <param name="DemandKw">By outcome and interval, like <paramref name="AvailableKw"/> of sun and wind.</param>
/// <param name="GeneratorKwBefore">Empty before the run's first step.</param>
public sealed record RobustModel(
    Trajectory[] DemandKw,
    Trajectory[] AvailableKw,
    double? MaxExchangeKw,
    Generator[] Generators,
    double[] GeneratorKwBefore,
    Store[] Batteries,
    Store[] FlexibleLoads)
{
    /// <summary>Equation (7i): the share of its target by which a battery may miss it at midnight, outside the base outcome.</summary>
    private const double MidnightBand = 0.2;

    internal static RobustModel Of(MicrogridView view, OutcomeSet outcomes, double feePerMwh)
    {
        var levels = outcomes.LevelsOf(view.Index);
        MicrogridView At(int side) => view with { Outlook = view.Outlook.AtBound(side) };
        Trajectory[] demandKw = [.. levels.Select(level => new Trajectory(view.Window.Each(At(level).Demand().TotalAt)))];
        Trajectory[] availableKw = [.. levels.Select(level => new Trajectory(AvailableKwOf(At(-level))))];

        // Energy is worth least where it is sold to the grid, or where the limit on exchange would have it curtailed.
        var grid = TradePrices.OfGrid(view, outcomes);
        var lowestPerMwh = view.Window.Each(t => Enumerable.Range(0, outcomes.Count).Min(h =>
            availableKw[h][t] - demandKw[h][t] > view.Spec.MaxExchangeKw
                ? -view.Terms.LastResorts.CurtailPerMwh
                : grid.SellPerMwh[h][t] - feePerMwh));
        Store[] stores = [.. view.Reservoirs().Select((reservoir, r) => StoreOf(view, reservoir.WithoutBurning(lowestPerMwh), r))];
        var (spec, batteries) = (view.Spec, view.Spec.Storage.Length);
        return new(
            demandKw, availableKw, spec.MaxExchangeKw, spec.Generators, view.Levels.GeneratorKw, stores[..batteries], stores[batteries..]);
    }

    /// <summary>By interval, the load less what sun and wind can give.</summary>
    internal static double[] NetDemandKwOf(MicrogridView view) =>
        [.. view.Window.Each(view.Demand().TotalAt).Zip(AvailableKwOf(view), (demand, available) => demand - available)];

    private static double[] AvailableKwOf(MicrogridView view)
    {
        var plants = Array.ConvertAll(view.Spec.Renewables, view.AvailableKw);
        return view.Window.Each(t => plants.Sum(kw => kw[t]));
    }

    private static Store StoreOf(MicrogridView view, Reservoir reservoir, int r)
    {
        var battery = view.Spec.Storage.ElementAtOrDefault(r);
        var (lowestMwh, highestMwh) = battery is null
            ? (reservoir.MinMwh, double.PositiveInfinity)
            : ((1 - MidnightBand) * battery.InitialKwh / 1e3, (1 + MidnightBand) * battery.InitialKwh / 1e3);

        // A window that ends before midnight may stray from the pre-schedule only by the reserve which that holds meanwhile.
        if (view.Window.EndStep < view.Day.EndStep && view.Plans.Of(Stage.Pre) is { Detail: ReservePlan held } pre)
        {
            var margins = held.Schedule.Stores[r];
            double Mwh(double[] kw) => Enumerable.Range(view.Window.FirstStep, view.Window.EndStep - view.Window.FirstStep)
                .Sum(step => kw[pre.Window.IntervalOf(step)]) * view.Day.StepHours / 1e3;
            lowestMwh = reservoir.EndMwh - (Mwh(margins.UpKw) / reservoir.OutEfficiency);
            highestMwh = reservoir.EndMwh + (Mwh(margins.DownKw) / reservoir.OutEfficiency);
        }

        return new Store(reservoir, Math.Min(lowestMwh, reservoir.EndMwh), Math.Max(highestMwh, reservoir.EndMwh));
    }
}

/// <summary>
/// A battery or a flexible load, with the levels between which it must end the window however its reserve is used.
/// A flexible load has only the lower limit.
/// </summary>
public sealed record Store(Reservoir Reservoir, double LowestEndMwh, double HighestEndMwh);
