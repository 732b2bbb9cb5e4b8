using Microgrids.Domain.Parties;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.Stochastic.Primary;

/// <summary>Equation (1) for one microgrid, solved: bids and commitment that all outcomes share, and a second stage for each.</summary>
public sealed class TwoStageModel
{
    // The relaxation is nearly whole, so SCIP's presolving, long cutting and sub-searches cost more than the few nodes that they save.
    private static readonly string Search =
        "presolving/maxrounds = 0\npresolving/maxrestarts = 0\nseparating/maxrounds = 0\nseparating/maxroundsroot = 3\n" + string.Concat(
            "alns rens rins gins crossover feaspump locks clique vbounds shiftandpropagate farkasdiving conflictdiving"
                .Split(' ').Select(heuristic => $"heuristics/{heuristic}/freq = -1\n"));

    private readonly Programme programme = new();
    private readonly MicrogridView view;
    private readonly int[] bids;
    private readonly Commitment[] units;
    private readonly SecondStage[] stages;
    private readonly Solution solution;

    /// <param name="view">The microgrid's view on the mean forecast.</param>
    /// <param name="given">A first stage that is already decided, or null.</param>
    /// <param name="extraKw">What the meter shows in the first interval beyond what the model knows of.</param>
    /// <exception cref="SolverException">No plan was found.</exception>
    public TwoStageModel(MicrogridView view, Prospect[] prospects, PrimaryRules rules, FirstStage? given, double extraKw = 0)
    {
        this.view = view;
        var (window, prices) = (view.Window, Array.ConvertAll(prospects, prospect => rules.PricesIn(prospect.View)));
        bids = window.Each(t => programme.Variable(
            0, 0, window.HoursOf(t) * prospects.Select((prospect, s) => prospect.Probability * prices[s][t].DayAheadPerMwh).Sum()));
        units = [.. view.Spec.Generators.Select((_, i) => new Commitment(programme, view, i, given))];
        stages = [.. prospects.Select((prospect, s) => new SecondStage(programme, prospect, prices[s], bids, units, extraKw))];
        var rangesKw = given is null ? BidRangesKw() : window.Each(t => given.BidKwAt(window.FirstStepOf(t))).Select(kw => (kw, kw));
        foreach (var (bid, (leastKw, mostKw)) in bids.Zip(rangesKw))
            (programme.Lower[bid], programme.Upper[bid]) = (leastKw / 1e3, mostKw / 1e3);
        StraightenCosts(rules.CostSegments);

        // Burning energy pays only far below a price of zero, so the binaries that forbid it are added when it happens.
        solution = Solve(rules);
        if (Array.Exists(stages, stage => stage.Burns(solution)))
        {
            Array.ForEach(stages, stage => stage.ForbidBurning());
            solution = Solve(rules);
        }
    }

    public double ExpectedCost => solution.Objective;

    public double Bound => solution.Bound;

    public FirstStage FirstStage => new(view.Window, Array.ConvertAll(bids, bid => 1e3 * solution[bid]), On);

    /// <summary>The most by which any outcome breaks the limit on the exchange.</summary>
    public double OverrunKw => stages.Max(stage => view.Window.Each(t => stage.OverrunKw(solution, t)).Max());

    public double FirstImportKw => Mean(stage => stage.Import[0].Sum(term => 1e3 * term.Coefficient * solution[term.Variable]));

    private Trajectory[] On => Array.ConvertAll(units, unit => new Trajectory(Array.ConvertAll(unit.On, on => solution[on] > 0.5 ? 1.0 : 0)));

    /// <summary>The mean of the outcomes' dispatch.</summary>
    public MicrogridPlan Plan()
    {
        var window = view.Window;
        var plans = stages.ToDictionary(
            stage => stage, stage => view.PlanOf(stage.Reservoirs, [.. stage.Reservoirs.Select((_, r) => stage.InjectedMw(solution, r))]));
        Trajectory[] MeanLevels(Func<MicrogridPlan, Trajectory[]> levels) => [.. levels(plans[stages[0]]).Select((track, i) =>
            new Trajectory([.. track.Values.Select((_, t) => Mean(stage => levels(plans[stage])[i][t]))]))];
        var (curtailedKw, availableKw) = (window.Each(t => Mean(stage => stage.CurtailedKw(solution, t))), NetDemand.AvailableKw(view));
        Trajectory Cap(double[] plantKw) => new(window.Each(t => curtailedKw[t] > 0 && plantKw[t] > 0
            ? plantKw[t] * Math.Max(0, 1 - (curtailedKw[t] / availableKw[t]))
            : double.PositiveInfinity));
        var shedKw = window.Each(t => Mean(stage => stage.ShedKw(solution, t)));
        return MicrogridPlan.Idle(window) with
        {
            StoredKwh = MeanLevels(plan => plan.StoredKwh),
            OwedKwh = MeanLevels(plan => plan.OwedKwh),
            GeneratorKw = [.. units.Select((unit, i) =>
                new Trajectory(window.Each(t => Math.Clamp(Mean(stage => 1e3 * solution[stage.Output[i][t]]), 0, unit.CeilingKw(t)))))],
            GeneratorOn = On,
            OutputCapKw = curtailedKw.Sum() > 0 ? [.. view.Spec.Renewables.Select(plant => Cap(view.AvailableKw(plant)))] : [],
            ShedKw = shedKw.Sum() > 0 ? shedKw : [],
        };
    }

    private double Mean(Func<SecondStage, double> value) => stages.Sum(stage => stage.Probability * value(stage));

    private Solution Solve(PrimaryRules rules) => programme.WholeNumbers.Count == 0
        ? OrTools.Simplex(programme)
        : OrTools.BranchAndBound(programme, rules.RelativeGap, rules.MaxNodes, Search);

    // A bid stays within what the microgrid could deliver. Otherwise it would bet without end on the real-time price.
    private (double LeastKw, double MostKw)[] BidRangesKw()
    {
        (double[] DemandKw, Assets.Reservoir[] Reservoirs)[] cases =
            [.. stages.Select(stage => (stage.NetDemandKw, stage.Reservoirs)), (NetDemand.MeteredKw(view), view.Reservoirs())];
        var (limitKw, generatorsKw) = (view.Spec.MaxExchangeKw ?? double.PositiveInfinity, view.Spec.Generators.Sum(unit => unit.MaxKw));
        double[] Reach(int sign) => view.Window.Each(t =>
            sign * cases.Max(one => (sign * one.DemandKw[t]) + one.Reservoirs.Sum(reservoir => 1e3 * reservoir.RoomMw[t])));
        double Allowed(double kw) => Math.Clamp(kw, -limitKw, limitKw);
        return [.. Reach(-1).Zip(Reach(1), (least, most) => (Allowed(least - generatorsKw), Allowed(most)))];
    }

    /// <summary>Replaces each square cost by its chords over equal parts of the span from zero to the variable's upper bound.</summary>
    private void StraightenCosts(int segments)
    {
        foreach (var (variable, square) in programme.SquareCost.Index().Where(term => term.Item > 0).ToArray())
        {
            var (sum, width) = (programme.Equal(0, (variable, 1)), programme.Upper[variable] / segments);
            for (var k = 0; k < segments; k++)
                programme.Add(sum, programme.Variable(0, width, square * ((2 * k) + 1) * width), -1);
            programme.SquareCost[variable] = 0;
        }
    }
}
