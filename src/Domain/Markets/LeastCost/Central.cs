using Microgrids.Domain.Clearing;
using Microgrids.Domain.Records;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Markets.LeastCost;

/// <summary>Model M1: the operator learns everything, and solves the whole problem as one.</summary>
internal sealed class CentralClearing(OperatorView view, LeastCostMechanism rules) : IClearing
{
    public Move Start() => Move.Announce(new CallForData());

    public Move Next(Bid[] bids)
    {
        var earlier = view.Window.PlansAhead() ? view.Outcomes.Of(Stage.Pre)?.Awards : null;
        var joint = JointProblem.Solve(view, latitude => SideBySide.Each(bids.Length, m =>
        {
            var own = ((Disclosure)bids[m]).ViewIn(view, m);
            return new WiredMicrogrid(own, ProspectsOf(own, latitude.ReopensCommitment), latitude.ShedsByBus)
            {
                Guess = (earlier?.ElementAtOrDefault(m) as Orders)?.Acceptance.Plan,
            };
        }));
        var outcome = joint.Conclude(joint.Cost, SideBySide.Each<Award>(bids.Length, m => new Orders(joint.Microgrids[m].Accept())));
        Margin[] MarginsAt(int t) => [.. joint.Microgrids.SelectMany(one => one.Places.Select((_, power) => one.FlexibilityAt(power, t)))
            .Select(one => one.MwPerPrice > 0 ? Margin.Free : one.IsTied ? Margin.Tied : Margin.None)];
        return Move.End(outcome with
        {
            Cause = outcome.Cause ?? PriceRange.In(view, joint.Network.Feeder, MarginsAt),
            Detail = Scarcity.In(view, joint.Network.Feeder),
        });
    }

    private Prospect[] ProspectsOf(MicrogridView own, bool reopensCommitment) => rules.Method == LeastCostMethod.Hindsight
        ? [new Prospect(WithFreeEnds(own))]
        : rules.ProspectsIn(own, Scarcity.LiesAhead(view), scale => own.Portfolio(scale, reopensCommitment));

    // A flexible load's day adds up to zero all the same.
    private Portfolio WithFreeEnds(MicrogridView own)
    {
        var prices = LeftOver.PricesIn(view);
        var assets = own.Spec.Assets;
        return own.Capabilities().With<Reservoir>((reservoir, a) =>
            reservoir.DefersLoad ? reservoir.WithinReach(own.Window) : reservoir with { SoftEnd = assets[a].EndPricesAt(prices) });
    }
}

internal sealed class CentralBidder(MicrogridView view) : IBidder
{
    public Bid Answer(Announcement announcement) => Disclosure.OfCosts(view);

    public Acceptance Accept(Award award) => ((Orders)award).Acceptance;
}
