using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets;
using Microgrids.Host.Terminal;

namespace Microgrids.Host.Replays;

/// <summary>Shows windows round by round, and explains why the price of one step in them is what it is.</summary>
internal static class WindowExplanation
{
    public static void Print(RecordedWindow[] windows, int step, bool asJson)
    {
        if (asJson)
            ReplayJson.Print(windows.Select(window =>
                KeysByKind.AddTo(ReplayJson.NodeOf(ToJson(window, step)), window.Record, window.Era.Scenario.Microgrids)));
        else
            windows.SelectMany(window => Lines(window, step)).Print();
    }

    public static IEnumerable<string> Lines(RecordedWindow window, int step)
    {
        var record = window.Record;
        yield return $"== {window.Title}: {record.Window.Intervals} x {record.Window.HoursOf(0) * 60:0} minutes";
        foreach (var one in Declared(window))
        {
            yield return $"{one.Microgrid} declares {one.Key} = {one.Declared:G6} for {one.Asset}; "
                + (one.True is { } value ? $"the true value is {value:G6}" : "it truly has none");
        }
        foreach (var line in RoundLines(record, Ids(window), record.Rounds.Length, int.MaxValue))
            yield return line;
        var reasons = PriceReasons(window, step);
        var nodalPrices = NodalPrices(window, step);
        if (reasons.Length > 0)
            yield return $"the {(record.Window.IsCongestion() ? "operator's orders" : "price")} at {window.Timeline.Label(step)}";
        foreach (var reason in reasons)
            yield return $"  {reason}";
        foreach (var line in nodalPrices.Length > 0
            ? TextTable.Lines(nodalPrices.Select(Cells).Prepend(["bus", "per MWh", "energy", "losses", "voltage", "limits"])) : [])
            yield return $"  {line}";
        yield return "";
    }

    /// <summary>Each round's announcements and bids, and the outcome.</summary>
    /// <param name="maxRounds">Where there are more, the middle ones are left out.</param>
    /// <param name="maxMicrogrids">Where there are more, the messages of the last ones are left out.</param>
    public static IEnumerable<string> RoundLines(WindowRecord record, string[] ids, int maxRounds, int maxMicrogrids)
    {
        string To(Array addressed, int i) => addressed.Length == 1 && ids.Length > 1 ? "all" : ids[i];
        var shown = Math.Min(ids.Length, maxMicrogrids);
        if (shown < ids.Length)
            yield return $"... the messages of {ids.Length - shown:N0} more microgrids are left out; microgrids replay shows all ...";
        var mishaps = record.Mishaps.Where(one => one.Fate != Fate.NotSent || one.Leg != Leg.Bid)
            .ToLookup(one => one.Round, one => $"  link: {one.Describe(ids[one.Microgrid])}");
        var firstLeftOut = maxRounds / 2;
        var leftOut = record.Rounds.Length - maxRounds;
        foreach (var (number, round) in record.Rounds.Index())
        {
            if (number == firstLeftOut && leftOut > 0)
                yield return $"... {leftOut} more rounds ...";
            if (number >= firstLeftOut && number < firstLeftOut + leftOut)
                continue;
            yield return $"round {number + 1}";
            if (round is { Announcements: [CallForTrades call], Bids: [var trades] })
            {
                yield return $"  operator to the own rule: {call.Describe()}";
                yield return $"  the own rule: {trades.Describe()}";
                continue;
            }
            foreach (var (i, announcement) in round.Announcements.Take(shown).Index())
                yield return $"  operator to {To(round.Announcements, i)}: {announcement.Describe()}";
            foreach (var (i, bid) in round.Bids.Take(shown).Index())
                yield return $"  {ids[i]}: {bid.Describe()}";
            foreach (var line in mishaps[number])
                yield return line;
        }

        yield return $"outcome: {record.Status.Word()}" + (record.Outcome.Objective is { } objective ? $", objective {objective:0.00}" : "")
            + (record.Outcome.Bound is { } bound ? $", proven at least {bound:0.00}" : "");
        foreach (var cause in record.Causes(i => ids[i]))
            yield return $"  {cause}";
        foreach (var (i, award) in record.Outcome.Awards.Take(shown).Index())
            yield return $"  to {To(record.Outcome.Awards, i)}: {award.Describe()}";
        foreach (var line in mishaps[record.Rounds.Length])
            yield return line;
    }

    private static DeclaredValue[] Declared(RecordedWindow window) =>
    [
        .. from spec in window.Era.Scenario.Microgrids.Zip(
               window.Step.Deliveries.Select(delivery => delivery.Declared), window.Era.Scenario.Terms().Declaring)
           from one in spec.Declares
           select new DeclaredValue(spec.Id, one.Asset, one.Key, one.Value, spec.TrueValueOf(one)),
    ];

    private static string[] Ids(RecordedWindow window) => Array.ConvertAll(window.Era.Scenario.Microgrids, spec => spec.Id);

    private static string[] Cells(NodalPrice price) =>
        [price.Bus, .. new[] { price.PerMwh, price.Energy, price.Losses, price.Voltage, price.Limits }.Select(part =>
            $"{Math.Round(part, 2) + 0.0:0.00}")];

    private static WindowJson ToJson(RecordedWindow window, int step) => new(
        window.Start, window.Record.Window.Stage.Word(), window.Record.Status.Word(), Ids(window), window.Record.Rounds,
        window.Record.Outcome,
        window.Record.Window.IntervalOf(step), PriceReasons(window, step), NodalPrices(window, step), Declared(window),
        window.Record.Mishaps);

    private static string[] PriceReasons(RecordedWindow window, int step)
    {
        var record = window.Record;
        var scenario = window.Era.Scenario;
        if (record.Outcome.Status == WindowStatus.Failed)
            return [];
        var limits = new[] { record.Outcome }.NetworkAt(step)?.Prices?.BindingLimits ?? [];
        // A redispatch sets no price, so the market has nothing to explain.
        var reasons = record.Window.IsRedispatch() ? []
            : record.Window.IsCongestion() ? scenario.Congestion!.Explain(record, record.Window.IntervalOf(step))
            : scenario.Mechanism.Explain(window.View(scenario), record, record.Window.IntervalOf(step));
        return [.. reasons, .. limits.Select(limit => $"A limit binds: {limit}.")];
    }

    private static NodalPrice[] NodalPrices(RecordedWindow window, int step)
    {
        var feeder = window.Era.Scenario.Grid.Feeder;
        return new[] { window.Record.Outcome }.NetworkAt(step)?.Prices is not { } prices ? []
            : Array.ConvertAll(feeder.InNameOrder(), bus => new NodalPrice(
            feeder.Buses[bus].Name, prices.PerMwhAt(bus), prices.EnergyPerMwh,
            prices.LossPerMwh.ElementAtOrDefault(bus), prices.VoltagePerMwh.ElementAtOrDefault(bus),
            prices.LimitPerMwh.ElementAtOrDefault(bus)));
    }

    private sealed record NodalPrice(string Bus, double PerMwh, double Energy, double Losses, double Voltage, double Limits);

    private sealed record DeclaredValue(string Microgrid, string Asset, string Key, double Declared, double? True);

    private sealed record WindowJson(
        string Start, string Stage, string Status, string[] Microgrids, Round[] Rounds, Outcome Outcome, int Interval, string[] Explanation,
        NodalPrice[] NodalPrices, DeclaredValue[] Declarations, Mishap[] Mishaps);
}
