using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;
using Microgrids.Domain.Solvers;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Parties;

/// <summary>A microgrid through one day: it bids, accepts awards and delivers.</summary>
public sealed class Microgrid(MicrogridBrief brief, Func<Window, Outlook> issue)
{
    private readonly Site site = new(brief.Spec);
    private MicrogridState state = brief.State;
    private (Window Window, IBidder Bidder)? open;
    private (int Step, Levels Levels)? delivered;

    public Microgrid(MicrogridBrief brief)
        : this(brief, new Forecaster(brief.Terms.Seed, brief.Day, brief.Series).Issue)
    {
    }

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

    /// <summary>An island asks several times for one step, with other regulations; the last answer counts.</summary>
    public Delivery Deliver(int step, double regulation)
    {
        var delivery = site.Deliver(ViewOf(brief.Day.Single(Stage.Balancing, step)), regulation);
        delivered = (step, delivery.Levels);
        return delivery;
    }

    private IBidder BidderIn(Window window)
    {
        if (open?.Window != window)
            open = (window, brief.Mechanism.Join(ViewOf(window)));
        return open.Value.Bidder;
    }

    private MicrogridView ViewOf(Window window)
    {
        if (delivered is var (step, levels) && step < window.FirstStep)
            (state, delivered) = (state.After(step, levels), null);
        return new MicrogridView(brief.Terms, brief.Day, window, issue(window), brief.Index, brief.Spec, state.Levels, state.Plans);
    }
}
