using System.Text.Json;
using Microgrids.Actors.Journal;
using Microgrids.Domain.Time;
using Microgrids.Host.Replays;
using Microgrids.Host.Runs;
using Microgrids.Host.Tests.Runs;

namespace Microgrids.Host.Tests.Mechanisms;

/// <summary>The home draws 100 kW, or 2.4 MWh, and its neighbour has a roof. The grid charges 100 and pays 40.</summary>
public sealed class CommunityTests : IDisposable
{
    private readonly Homestead day = new();

    public void Dispose() => day.Dispose();

    [Theory]
    [InlineData("mid-market", 25, 40, 70, 92.5)]
    [InlineData("mid-market", 200, 40, 55, 70)]
    [InlineData("supply-demand-ratio", 25, 40, 4000 / 55.0, (1000 / 55.0) + 75)]
    [InlineData("supply-demand-ratio", 200, 40, 40, 40)]
    [InlineData("supply-demand-ratio", 25, -20, 40, 85)]
    [InlineData("double-auction", 25, 40, 100, 100)]
    [InlineData("double-auction", 200, 40, 40, 40)]
    [InlineData("double-auction", 100, 40, 70, 70)]
    public async Task Each_rule_prices_a_shortage_and_a_surplus(string rule, double roofKw, double sellPerMwh, double sold, double bought)
    {
        await day.RunAsync("community", Roof(roofKw), $"market.community.rule={rule}", $"grid.sell-per-mwh={sellPerMwh}");

        Assert.Equal(-roofKw * 24 * sold / 1e3, day.Figure("parties", "roof", "cost"), 1e-3);
        Assert.Equal(2.4 * bought, day.Figure("parties", "home", "cost"), 1e-3);
        Assert.Equal(0, day.Figure("parties", "operator", "cost"), 1e-3);
        Assert.Equal(24 * Math.Min(100, roofKw), day.Figure("community", "traded_kwh"), 1e-3);
        Assert.Equal(bought, day.Rows("microgrids")[0].Number("price_per_mwh"), 1e-3);
    }

    [Fact]
    public async Task Without_a_seller_there_is_no_price()
    {
        await day.RunAsync("community", "");

        Assert.Equal(["", "", "", ""], day.Rows("community").Select(row => row["price_per_mwh"]));
        Assert.Equal(240, day.Figure("parties", "home", "cost"), 1e-3);
    }

    [Fact]
    public async Task A_battery_is_planned_against_the_grids_prices()
    {
        await day.RunAsync("community", """
            series.price.daily = [50, 100, 200, 100]
            grid.buy-per-mwh = price
            microgrids.home.storage.battery { capacity-kwh = 600, power-kw = 50, efficiency = 1, wear-per-mwh = 1 }
            """);

        Assert.Equal([-50, 0, 50, 0], day.Kw("battery").Select(kw => Math.Round(kw, 2) + 0.0));
    }

    [Theory]
    [InlineData(1000, false)]
    [InlineData(80, true)]
    public async Task A_plan_is_redispatched_only_where_it_would_break_a_limit(double limitKw, bool isRedispatched)
    {
        await day.RunAsync("community", $"grid {{ feeder = line.csv, line-max-kw = {limitKw} }}\nmicrogrids.home.buses = [2]");

        using var journal = new JournalReader(Journals.At(day.Folder));
        Assert.Equal(isRedispatched, RecordedWindow.All(journal).Any(window => window.Record.Window.Stage == Stage.PlanRedispatch));
        Assert.Equal(0, day.Figure("overload_steps"));
    }

    [Fact]
    public async Task Self_sufficiency_and_self_consumption_hold_for_the_feeder_and_for_each_meter()
    {
        // The roof gives 0, 200, 50 and 0 kW, and uses 10 itself.
        await day.RunAsync("passive", """
            series.sun.daily = [0, 1, 0.25, 0]
            microgrids.roof { solar.pv { rating-kw = 200, profile = sun }, loads.own.peak-kw = 10 }
            """);

        Assert.Equal(1 - (280 / 440.0), day.Figure("self_sufficiency"), 1e-5);
        Assert.Equal(1 - (90 / 250.0), day.Figure("self_consumption"), 1e-5);
        Assert.Equal(0.5, day.Figure("parties", "roof", "self_sufficiency"), 1e-5);
        Assert.Equal(20 / 250.0, day.Figure("parties", "roof", "self_consumption"), 1e-5);
        Assert.Equal(0, day.Figure("parties", "home", "self_sufficiency"));
        var home = Hamlet.Summary(day.Folder).GetProperty("parties").GetProperty("home");
        Assert.Equal(JsonValueKind.Null, home.GetProperty("self_consumption").ValueKind);
    }

    private static string Roof(double kw) => $"microgrids.roof.solar.pv {{ rating-kw = {kw}, profile = 1 }}";
}
