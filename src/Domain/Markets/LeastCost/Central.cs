using Microgrids.Domain.Assets;
using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid.Linearised;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Markets.LeastCost;

[Variant(11)]
public sealed record CallForData : Announcement
{
    public override string Describe() => "disclose all assets, loads and forecasts";
}

/// <summary>All that a microgrid knows of itself.</summary>
/// <param name="PreSchedule">Where it pins the end of the window.</param>
[Variant(11)]
public sealed record Disclosure(MicrogridSpec Spec, Levels Levels, MicrogridPlan? PreSchedule, DisclosedForecast[] Forecasts) : Bid
{
    public override string Describe() =>
        $"{Spec.Generators.Length} generators, {Spec.Renewables.Length} solar and wind plants, {Spec.Storage.Length} batteries, "
        + $"{Spec.FlexibleLoads.Length} flexible loads and {Spec.FeederLoads.Length + Spec.Loads.Length} loads";
}

public sealed record DisclosedForecast(string Series, double[] Means, double ErrorDayAhead);

[Variant(11)]
public sealed record Orders(Acceptance Acceptance) : Award
{
    public override string Describe() => $"a schedule for every asset{(Acceptance.Cause is { } cause ? $" ({cause})" : "")}";
}

/// <summary>Model M1: the operator learns everything, and solves the whole problem as one.</summary>
internal sealed class CentralClearing(OperatorView view, LeastCostMechanism rules) : IClearing
{
    public Move Start() => Move.Announce(new CallForData());

    public Move Next(Bid[] bids)
    {
        MicrogridModel[] microgrids = [.. bids.Cast<Disclosure>().Select((bid, index) => new MicrogridModel(ViewOf(bid, index), rules))];
        var network = new NetworkModel(view, Array.ConvertAll(microgrids, microgrid => microgrid.Shapes), buysEnergy: true);
        network.Solve(
            (programme, damping) => [.. microgrids.SelectMany(microgrid => microgrid.AddTo(programme, damping))],
            solution => microgrids.Aggregate(true, (settled, microgrid) => settled & microgrid.MoveTo(solution)),
            choosesTaps: true);
        var objective = network.Cost + microgrids.Sum(microgrid => microgrid.Cost);
        return Move.End(network.Conclude(objective, [.. microgrids.Select(microgrid => new Orders(microgrid.Accept()))], []));
    }

    private MicrogridView ViewOf(Disclosure bid, int index)
    {
        var forecasts = bid.Forecasts.ToDictionary(one => one.Series, one => new Forecast(one.Means, one.ErrorDayAhead, 0, 0));
        var outlook = new Outlook(view.Window, forecasts);
        MicrogridPlan[] plans = bid.PreSchedule is { } plan ? [plan] : [];
        return new MicrogridView(view.Terms, view.Day, view.Window, outlook, index, bid.Spec, bid.Levels, plans);
    }
}

internal sealed class CentralBidder(MicrogridView view) : IBidder
{
    public Bid Answer(Announcement announcement)
    {
        var pinning = view.Window.Stage != Stage.Pre && view.Plans.Of(Stage.Pre) is { } plan
            ? MicrogridPlan.Idle(plan.Window) with { StoredKwh = plan.StoredKwh, OwedKwh = plan.OwedKwh }
            : null;
        var forecasts = view.Spec.Profiles().Concat([view.Terms.BuyPerMwh, view.Terms.SellPerMwh]).Distinct()
            .Where(profile => profile.Series is not null)
            .Select(profile => new DisclosedForecast(profile.Series!, view.Outlook[profile], view.Outlook.Of(profile).ErrorDayAhead));
        return new Disclosure(view.Spec, view.Levels, pinning, [.. forecasts]);
    }

    public Acceptance Accept(Award award) => ((Orders)award).Acceptance;
}
