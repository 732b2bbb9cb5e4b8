using Microgrids.Domain.Assets;
using Microgrids.Domain.Solvers;

namespace Microgrids.Domain.Markets.Stochastic.Primary;

/// <summary>One outcome's part of the programme, in MW: dispatch, storage, last resorts, and real-time trade against the bids.</summary>
internal sealed class SecondStage
{
    private const double NegligibleMw = 1e-6;
    private readonly Programme programme;
    private readonly MicrogridView view;
    private readonly ReservoirColumns[] flows;
    private readonly List<(int Interval, int Column)> shed = [], curtailed = [], overrun = [];

    /// <param name="bids">The first stage's variables.</param>
    /// <param name="extraKw">What the meter shows in the first interval beyond what the model knows of.</param>
    public SecondStage(Programme programme, Prospect prospect, GridPrices[] prices, int[] bids, Commitment[] units, double extraKw)
    {
        (this.programme, view, Probability) = (programme, prospect.View, prospect.Probability);
        Reservoirs = view.Reservoirs();
        flows = Array.ConvertAll(Reservoirs, reservoir => reservoir.AddTo(programme, view.Window, Probability));
        Output = Array.ConvertAll(units, unit => unit.AddOutput(Probability));
        NetDemandKw = NetDemand.MeteredKw(view);
        NetDemandKw[0] += extraKw;
        var (demand, availableKw) = (view.Demand(), NetDemand.AvailableKw(view));
        Import = view.Window.Each(t => TradeAgainst(bids[t], prices[t], t));
        for (var t = 0; t < bids.Length; t++)
        {
            var balance = Balance(t);
            AllowLastResorts(balance, prices[t], Math.Max(0, demand.TotalAt(t)), availableKw[t], t);
            if (view.Spec.MaxExchangeKw is { } limitKw)
                LimitExchange(limitKw, prices[t], t);
        }
    }

    public double Probability { get; }

    public Reservoir[] Reservoirs { get; }

    public double[] NetDemandKw { get; }

    /// <summary>By generator and interval.</summary>
    public int[][] Output { get; }

    /// <summary>By interval, the terms that add up to the import.</summary>
    public (int Variable, double Coefficient)[][] Import { get; }

    public double[] InjectedMw(Solution solution, int reservoir) => flows[reservoir].InjectedMw(solution);

    public double ShedKw(Solution solution, int t) => KwOf(shed, solution, t);

    public double CurtailedKw(Solution solution, int t) => KwOf(curtailed, solution, t);

    public double OverrunKw(Solution solution, int t) => KwOf(overrun, solution, t);

    /// <summary>Whether a battery charges and discharges at once, to be rid of energy.</summary>
    public bool Burns(Solution solution) => LossyFlows().Any(flow => Math.Min(solution[flow.In], solution[flow.Out]) > NegligibleMw);

    /// <summary>The binary of equation (6).</summary>
    public void ForbidBurning()
    {
        foreach (var (charge, discharge, roomMw) in LossyFlows())
        {
            var discharging = programme.WholeNumber(0, 1);
            programme.AtMost(0, (discharge, 1), (discharging, -roomMw));
            programme.AtMost(roomMw, (charge, 1), (discharging, roomMw));
        }
    }

    private static double KwOf(List<(int Interval, int Column)> columns, Solution solution, int t) =>
        columns.Sum(one => one.Interval == t && solution[one.Column] > NegligibleMw ? 1e3 * solution[one.Column] : 0);

    private static (int, double)[] Injection(ReservoirColumns flow, int t) => [(flow.Out[t], 1), (flow.In[t], -1)];

    private IEnumerable<(int In, int Out, double RoomMw)> LossyFlows() => Reservoirs.Zip(flows)
        .Where(pair => pair.First.InEfficiency * pair.First.OutEfficiency < 1)
        .SelectMany(pair => pair.Second.In.Zip(pair.Second.Out, pair.First.RoomMw));

    private int Priced(double mostKw, double perMwh, int t) =>
        programme.Variable(0, mostKw / 1e3, Probability * view.Window.HoursOf(t) * perMwh);

    /// <summary>Equation (3).</summary>
    private (int, double)[] TradeAgainst(int bid, GridPrices prices, int t) =>
        [(bid, 1), (Priced(Programme.Infinity, prices.ShortPerMwh, t), 1), (Priced(Programme.Infinity, -prices.LongPerMwh, t), -1)];

    /// <summary>Equation (2).</summary>
    private int Balance(int t) => programme.Equal(
        NetDemandKw[t] / 1e3,
        [.. Import[t], .. Output.Select(mw => (mw[t], 1.0)), .. flows.SelectMany(flow => Injection(flow, t))]);

    // Without a limit on the exchange, a last resort is of use only where the grid is dearer still.
    private void AllowLastResorts(int balance, GridPrices prices, double loadKw, double availableKw, int t)
    {
        var (limited, resorts) = (view.Spec.MaxExchangeKw is not null, view.Terms.LastResorts);
        if (limited || prices.ShortPerMwh > resorts.ShedPerMwh)
        {
            shed.Add((t, Priced(loadKw, resorts.ShedPerMwh, t)));
            programme.Add(balance, shed[^1].Column, 1);
            ShedNoDeferredLoad(loadKw, t);
        }

        if (limited || prices.LongPerMwh < -resorts.CurtailPerMwh)
        {
            curtailed.Add((t, Priced(availableKw, resorts.CurtailPerMwh, t)));
            programme.Add(balance, curtailed[^1].Column, -1);
        }
    }

    private void ShedNoDeferredLoad(double loadKw, int t)
    {
        var first = view.Spec.Storage.Length;
        var mostMw = Math.Max(loadKw / 1e3, Reservoirs[first..].Sum(flexible => flexible.RoomMw[t]));
        if (flows.Length > first)
            programme.AtMost(mostMw, [(shed[^1].Column, 1), .. flows[first..].SelectMany(flow => Injection(flow, t))]);
    }

    // The limit gives way only at a price far above every other, so that a plan exists even where it cannot be kept.
    private void LimitExchange(double limitKw, GridPrices prices, int t)
    {
        var resorts = view.Terms.LastResorts;
        var perMwh = 10 * (1e3 + resorts.ShedPerMwh + resorts.CurtailPerMwh + Math.Abs(prices.ShortPerMwh) + Math.Abs(prices.LongPerMwh));
        var (above, below) = (Priced(Programme.Infinity, perMwh, t), Priced(Programme.Infinity, perMwh, t));
        overrun.AddRange((t, above), (t, below));
        programme.Row(-limitKw / 1e3, limitKw / 1e3, [.. Import[t], (above, -1), (below, 1)]);
    }
}
