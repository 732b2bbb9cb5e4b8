using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;
using Microgrids.Domain.Redispatch;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;
using Microgrids.Domain.Views;

namespace Microgrids.Domain.Parties;

/// <summary>A microgrid through one day: it bids, accepts awards and delivers.</summary>
public sealed class Microgrid(MicrogridBrief brief)
{
    private readonly Site site = new(brief.Spec);
    private MicrogridState state = brief.State;
    private (Window Window, IBidder Bidder)? open;
    private (int Step, Levels Levels)? delivered;

    /// <summary>The newest forecasts.</summary>
    public Bulletin Bulletin { private get; set; } = brief.Bulletin;

    public Bid Answer(Window window, Announcement announcement)
    {
        try
        {
            return BidderIn(window).Answer(announcement);
        }
        catch (SolverException failure)
        {
            return new NoBid(failure.Message);
        }
    }

    public Acceptance Accept(Window window, Award award)
    {
        try
        {
            var acceptance = BidderIn(window).Accept(award);
            (state, open) = (state.After(acceptance), null);
            return acceptance;
        }
        catch (SolverException failure)
        {
            return new Acceptance(null, WindowStatus.Failed, failure.Message);
        }
    }

    /// <summary>It is asked again after a redispatch; the last answer counts.</summary>
    public Delivery Deliver(int step)
    {
        var delivery = site.Deliver(ViewOf(brief.Day.Single(Stage.Balancing, step)));
        delivered = (step, delivery.Levels);
        return delivery;
    }

    private IBidder BidderIn(Window window)
    {
        if (open?.Window != window)
            open = (window, window.IsRedispatch() ? new RedispatchBidder(ViewOf(window)) : brief.Mechanism.Join(ViewOf(window)));
        return open.Value.Bidder;
    }

    private MicrogridView ViewOf(Window window)
    {
        if (delivered is var (step, levels) && step < window.FirstStep)
            (state, delivered) = (state.After(step, levels), null);
        return new MicrogridView(brief.Terms, brief.Day, window, Bulletin.Over(window), brief.Index, brief.Spec, state.Levels, state.Plans);
    }
}
