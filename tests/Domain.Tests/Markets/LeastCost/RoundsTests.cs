using System.Reflection;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.LeastCost;
using Microgrids.Domain.Markets.LeastCost.Rounds;
using Microgrids.Domain.Parties;
using Microgrids.Domain.Records;
using Microgrids.Domain.Summaries;
using Microgrids.Domain.Time;
using static Microgrids.Domain.Tests.Markets.LeastCost.Valley;

namespace Microgrids.Domain.Tests.Markets.LeastCost;

public sealed class RoundsTests
{
    // Equation (15): two marginal units with slopes of 2 × 20 and 2 × 5 act as one with a slope of 8.
    [Fact]
    public void A_bid_holds_the_marginal_price_the_slope_and_the_range()
    {
        var offer = (Offer)Opened(Town("a", 1000, 0, Engine(2000, 60, 20), Engine(3000, 80, 5))).First;
        Assert.Equal(1 - 1 - 2, offer.Mw[0][0], 1e-4);
        Assert.Equal(100, offer.PricePerMwh[0][0], 1e-4);
        Assert.Equal(8, offer.SlopePerMw2h[0][0], 1e-4);
        Assert.Equal((-5, 1), (Math.Round(offer.LeastMw[0][0], 4), Math.Round(offer.MostMw[0][0], 4)));
        Assert.Equal(24 * (80 + 180), offer.Cost, 0.01);
    }

    [Fact]
    public void A_microgrid_answers_an_allocation_that_it_cannot_meet()
    {
        static Trajectory[] Always(double value) => [new([.. Enumerable.Repeat(value, 24)])];
        var (microgrid, window, _) = Opened(Town("a", 1000, 0, Engine(500, 60, 0)));
        var offer = (Offer)microgrid.Answer(window, new Allocation(Always(5), Always(100), Always(1000)));
        Assert.Equal(1, offer.Mw[0][0], 1e-5);
        Assert.Equal(double.PositiveInfinity, offer.SlopePerMw2h[0][0]);
    }

    [Fact]
    public void The_auctions_messages_can_hold_no_asset_load_or_feeder()
    {
        static IEnumerable<Type> Within(Type type) => type.IsArray ? Within(type.GetElementType()!)
            : type.IsPrimitive ? []
            : type.GetProperties(BindingFlags.Public | BindingFlags.Instance)
                .SelectMany(member => Within(member.PropertyType)).Append(type);
        Type[] messages = [typeof(Opening), typeof(Allocation), typeof(Offer), typeof(Allotment)];
        Assert.Equal(
            ["Allocation", "Allotment", "BusPowers", "Offer", "Opening", "Pattern", "Trajectory"],
            messages.SelectMany(Within).Select(type => type.Name).Distinct().Order());
    }

    [Fact]
    public void Rounds_are_stored_by_microgrid_as_their_changes_and_come_back_as_they_were()
    {
        var scenario = new RandomValley(0).Draw(LeastCostMethod.LmpAuction);
        var window = Simulated.Run(scenario, 1).Windows()[0];

        StoredWindow stored = window;
        WindowRecord back = stored;

        Assert.Equal((0, scenario.Microgrids.Length), (stored.Rounds.Length, stored.Dialogues.Length));
        Assert.InRange(window.Rounds.Length, 3, int.MaxValue);
        Assert.All(stored.Dialogues[1].Bids.Skip(1), bid => Assert.Empty(((Offer)bid).Mw));
        Assert.Equal(window.Rounds.Select(Codec.Encode), back.Rounds.Select(Codec.Encode));
    }

    [Fact]
    public void A_private_feeder_shows_one_number_of_each_kind_for_an_interval()
    {
        var scenario = new RandomValley(0).Draw(LeastCostMethod.LmpAuction);
        var offers = Simulated.Run(scenario, 1).Windows()[0].Rounds
            .SelectMany(round => round.Bids.Where((_, m) => scenario.Microgrids[m].Own is not null)).Cast<Offer>().ToList();
        Assert.NotEmpty(offers);
        Assert.All(offers, offer => Assert.Equal((0, 1, 24), (offer.Ports.Length, offer.Mw.Length, offer.Mw[0].Values.Length)));
    }

    // Both sides are strictly convex: the engine by its cost, and the network by its losses.
    [Fact]
    public void The_subgradient_method_converges_on_a_smooth_toy()
    {
        Scenario Toy(LeastCostMethod method) =>
            Of(method, Town("a", 2000, 1, Engine(3000, 90, 10))).With(grid => grid with { Feeder = Lines(0.03, 0, 0) });
        var day = Simulated.Run(Toy(LeastCostMethod.Subgradient));
        Assert.Equal(WindowStatus.Cleared, day.Windows()[0].Status);

        // At an import of 1.133 MW, 90 + 20 (2 − P) = 100 ÷ √(1 − 0.12 P) to three digits.
        Assert.Equal(107.5, day[0].Record.Accounts.PricePerMwh[0], 0.1);
    }

    [Theory]
    [InlineData(LeastCostMethod.Subgradient, 40)]
    [InlineData(LeastCostMethod.LmpAuction, 1)]
    [InlineData(LeastCostMethod.Admm, 2)]
    public void Rounds_that_find_no_agreement_say_so_and_still_keep_the_line_limit(LeastCostMethod method, int rounds)
    {
        var scenario = Of(method, Town("a", 2000, 1, Engine(3000, 120, 0)))
            .With(grid => grid with { Feeder = Lines(1e-4, 0, 0), Limits = NetworkLimits.None with { LineMaxKw = 500 } });
        var day = Simulated.Run(scenario with { Mechanism = Rules(method) with { Convergence = new Convergence(rounds, 0.2, 0.1) } });
        var window = day.Windows()[0];
        Assert.Equal((WindowStatus.NotConverged, null, rounds), (window.Status, window.Outcome.Objective, window.Outcome.Progress.Length));
        Assert.StartsWith($"after {rounds} rounds", window.Outcome.Cause);
        Assert.InRange(Math.Abs(day[0].Record.Deliveries[0].Meter.ImportKw), 0, 501);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(4)]
    [InlineData(8)]
    [InlineData(11)]
    [InlineData(15)]
    public void On_a_random_day_the_rounds_end_where_the_central_solve_does(int seed)
    {
        List<RecordedStep> Under(LeastCostMethod method) => Simulated.Run(new RandomValley(seed).Draw(method));
        var (central, auction, admm) = (Under(LeastCostMethod.Central), Under(LeastCostMethod.LmpAuction), Under(LeastCostMethod.Admm));
        var least = central.Total("supply_cost");
        Assert.All([central, auction, admm], day =>
        {
            Assert.Equal(least, day.Total("supply_cost"), 1 + (5e-4 * Math.Abs(least)));
            Assert.DoesNotContain(day.SelectMany(step => step.Warnings()), warning => warning.Kind is not ("shed" or "market"));
        });
        Assert.True(Under(LeastCostMethod.NoTrade).Total("supply_cost") >= least - 1);
    }

    // A narrow band, short lines and an SOP: several limits bind at once, and storage ties the hours together.
    [Theory]
    [InlineData(1)]
    [InlineData(2)]
    [InlineData(3)]
    [InlineData(4)]
    public void On_a_hard_random_day_every_method_settles_within_the_limits(int seed)
    {
        List<RecordedStep> Under(LeastCostMethod method) => Simulated.Run(new RandomValley(seed).Draw(method).With(grid => grid with
        {
            Limits = new NetworkLimits(0.985, 1.01, 600, null, false),
            Sops = [new SoftOpenPoint("sop", 2, grid.Feeder.Buses.Length - 1, 300, 0.02, null, null)],
        }));

        var (central, auction) = (Under(LeastCostMethod.Central), Under(LeastCostMethod.LmpAuction));

        Assert.All([central, auction], day =>
        {
            Assert.All(day.Windows(), window => Assert.InRange(window.Status, WindowStatus.Cleared, WindowStatus.LimitsRelaxed));
            Assert.Equal(0, day.Total("voltage_violation_steps") + day.Total("overload_steps"));
        });
        Assert.Equal(central.Total("supply_cost"), auction.Total("supply_cost"), 1 + (5e-3 * Math.Abs(central.Total("supply_cost"))));
    }

    private static (Microgrid Microgrid, Window Window, Bid First) Opened(MicrogridSpec spec)
    {
        var scenario = Of(LeastCostMethod.LmpAuction, spec);
        var day = scenario.Timeline().DayOf(0);
        var microgrid = new Microgrid(new Briefs(scenario, RunState.AtStart(scenario), day).ForMicrogrid(0));
        var window = scenario.Horizon.WindowsAt(day, 0).Single();
        return (microgrid, window, microgrid.Answer(window, new Opening(window.Each(_ => 100.0))));
    }
}
