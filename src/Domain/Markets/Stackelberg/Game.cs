using Microgrids.Domain.Grid;
using Microgrids.Domain.GridModel;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>A power that a schedule can move: a follower's own, or a last resort that only the operator orders.</summary>
/// <param name="Place">Where one MW of injection lands.</param>
/// <param name="CostPerMwh">A last resort's price for a MWh of injection. Curtailment injects a negative power, so its price is
/// negative.</param>
internal sealed record Lever(BusPowers Place, double[] LeastMw, double[] MostMw, double CostPerMwh);

/// <summary>Prices, the MW of each lever by interval, and the network that goes with them.</summary>
internal sealed record Play(double[] PricePerMwh, double[][] InjectedMw, OperatingPoint[] Network)
{
    public int[] Taps => Array.ConvertAll(Network, step => step.Case.Tap);

    /// <summary>The dearest of the limits that the SOPs could not keep alone, and that so shaped the schedule.</summary>
    public string? TightestLimit => (
        from step in Network
        from one in step.Case.Watched
        where one.Multiplier > 0
        orderby one.Multiplier / one.Limit.Penalty descending
        select one.Limit.Describe(step.Feeder)).FirstOrDefault();
}

/// <summary>One window as the leader sees it. Costs are equation (1) divided by its cost weight, so they are money.</summary>
internal sealed class Game
{
    private readonly int[] firstLever;
    private readonly Programme ofFollowers = new();
    private readonly PowerColumns[] followersColumns;

    public Game(OperatorView view, OperatorWeights weights, PriceRules rules, Offer[] offers)
    {
        View = view;
        Rules = rules;
        Window = view.Window;
        BuyPerMwh = view.BuyPerMwh;
        SellPerMwh = view.SellPerMwh;
        Upstream = new Upstream(Window, BuyPerMwh, SellPerMwh);
        Followers = SideBySide.Each(offers.Length, m => new FollowerProblem(offers[m], view, rules.LowestPerMwh));
        followersColumns = [.. Followers.SelectMany(follower => follower.AddTo(ofFollowers))];
        NetDemandMw = Window.Each(t => offers.Sum(offer => offer.NetDemandKw(t)) / 1e3);

        Lever LeverOf(Shape shape, BusPowers place, double costPerMwh) =>
            new(place, Window.Each(t => shape.RangeMwAt(t).Least), Window.Each(t => shape.RangeMwAt(t).Most), costPerMwh);
        Levers =
        [
            .. Followers.SelectMany(follower => follower.Own.Shapes.Zip(follower.Own.Places, (shape, place) => LeverOf(shape, place, 0))),
            .. SideBySide.Each(Followers.Length, m => Followers[m].Resorts()).SelectMany(resorts => resorts)
                .Select(resort => LeverOf(resort.Unit, resort.Place, resort.Unit.CostPerMwh)),
        ];
        firstLever = new int[Followers.Length + 1];
        foreach (var (m, follower) in Followers.Index())
            firstLever[m + 1] = firstLever[m] + follower.Own.Shapes.Length;

        // A plant at full output is its curtailment's opposite.
        var fixedKw = offers.Select(offer => offer.DemandKw).Concat(Levers.Skip(OwnLevers).Where(lever => lever.LeastMw.Min() < 0)
            .Select(lever => lever.Place.Times(t => 1e3 * lever.LeastMw[t])));
        var wiring = Wiring.Of(view, Array.ConvertAll(Levers, lever => lever.Place), fixedKw) with
        {
            ExtraLossPerMwh = Window.Each(t => Math.Max(weights.LossPerMwh, OperatingPoint.LeastLossPerMwh - SellPerMwh[t])),
            VoltageWeight = weights.VoltageWeight / weights.CostWeight,
        };
        Network = new NetworkDispatch(wiring, view);

        Turnover = Window.Each(t =>
            (Math.Abs(NetDemandMw[t]) + Levers.Take(OwnLevers).Sum(lever => lever.MostMw[t]))
                * Math.Max(10, Math.Abs(BuyPerMwh[t])) * Window.HoursOf(t))
                .Sum() + 0.1;
    }

    public OperatorView View { get; }

    public Window Window { get; }

    public PriceRules Rules { get; }

    public double[] BuyPerMwh { get; }

    public double[] SellPerMwh { get; }

    /// <summary>The leader plans as if it were there, also in an island.</summary>
    public Upstream Upstream { get; }

    /// <summary>Its ports are the levers.</summary>
    public NetworkDispatch Network { get; }

    /// <summary>By microgrid.</summary>
    public FollowerProblem[] Followers { get; }

    /// <summary>How many of the levers are the followers' own.</summary>
    public int OwnLevers => firstLever[^1];

    /// <summary>The followers' own; then for each microgrid the curtailment of each plant, and its shedding.</summary>
    public Lever[] Levers { get; }

    /// <summary>What the microgrids together import when nothing is shifted.</summary>
    public double[] NetDemandMw { get; }

    /// <summary>The value of the energy at stake, which gives tolerances their scale.</summary>
    public double Turnover { get; }

    /// <summary>
    /// Whether the network lies above its tangents, on which every bound rests. That is known of a plain radial feeder alone.
    /// </summary>
    public bool IsConvex =>
        Array.TrueForAll(Network.Wiring.Conditions, one => one.Feeder is { Islands: [] } && one.Feeder.Topology().SuitsSweep);

    public double CostPerMove => View.Grid.Oltc?.CostPerMove ?? 0;

    /// <summary>A programme of the followers' problems without their trade, and the powers of their own levers in it.</summary>
    /// <param name="solver">One whose next programme it is to be.</param>
    public (Programme Programme, PowerColumns[] Columns) FollowersProgramme(ConvexSolver? solver = null) =>
        (ofFollowers.Copy(solver?.Next(ofFollowers.Lower.Count * 5 / 4)), followersColumns);

    /// <summary>One follower's part of the levers' powers.</summary>
    public double[][] OwnMw(int microgrid, double[][] injectedMw) => injectedMw[firstLever[microgrid]..firstLever[microgrid + 1]];

    /// <summary>By interval, what the followers' own levers inject together.</summary>
    public double[] FollowersMw(double[][] injectedMw) => Window.Each(t => injectedMw.Take(OwnLevers).Sum(mw => mw[t]));

    public double[][] Idle() => Array.ConvertAll(Levers, _ => new double[Window.Intervals]);

    /// <summary>By interval and port of the network, what a schedule draws.</summary>
    public double[][] DrawnMw(double[][] injectedMw) => Window.Each(t => Array.ConvertAll(injectedMw, mw => -mw[t]));

    /// <summary>By interval, the network's case under a schedule.</summary>
    public NetworkCase[] Cases(double[][] injectedMw, int[] taps) =>
        [.. DrawnMw(injectedMw).Select((mw, t) => Network.CaseAt(t, mw, taps[t]))];

    /// <summary>The cheapest taps for a schedule without its last resorts.</summary>
    public int[] BestTaps(double[][] injectedMw, int[] from) =>
        TapSearch.Improve(View, Network, Cases([.. injectedMw.Take(OwnLevers), .. Idle().Skip(OwnLevers)], from));

    /// <summary>
    /// Equation (1), with the last resorts. They do not change the income that it counts, or shedding an exporter would earn.
    /// </summary>
    public double CostOf(Play play)
    {
        var cost = TapSearch.Cost(View, play.Taps)
            - Followers.Select((follower, m) => follower.ExportDiscount(OwnMw(m, play.InjectedMw))).Sum();
        for (var t = 0; t < Window.Intervals; t++)
        {
            var perHour = -play.PricePerMwh[t] * NetDemandMw[t];
            for (var l = 0; l < Levers.Length; l++)
                perHour += (l < OwnLevers ? play.PricePerMwh[t] : Levers[l].CostPerMwh) * play.InjectedMw[l][t];
            cost += (perHour + Upstream.CostPerHour(t, play.Network[t].ImportMw) + play.Network[t].RunningCostPerHour) * Window.HoursOf(t);
        }

        return cost;
    }

    /// <summary>A play's cost with the penalty on broken limits, by which plays are compared.</summary>
    public double PenalisedCostOf(Play play) =>
        CostOf(play) + play.Network.Select((step, t) => step.PenaltyPerHour * Window.HoursOf(t)).Sum();
}
