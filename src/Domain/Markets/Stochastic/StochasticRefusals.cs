using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets.Stochastic.Secondary;

namespace Microgrids.Domain.Markets.Stochastic;

/// <summary>What stochastic bidding cannot honour, and what its settings name that the scenario lacks.</summary>
internal static class StochasticRefusals
{
    public static IEnumerable<Refusal> Of(Scenario scenario, SecondaryRules rules) =>
        [.. OfAssets(scenario), .. OfNames(rules, [.. scenario.Microgrids.Select(microgrid => microgrid.Id)])];

    private static IEnumerable<Refusal> OfAssets(Scenario scenario)
    {
        if (scenario.Grid.Islanded)
            yield return new Refusal(["grid", "islanded"], "stochastic-bidding bids to the grid upstream; central runs an island");
        foreach (var refusal in OfLines(["grid"], scenario.Grid.Limits))
            yield return refusal;
        foreach (var microgrid in scenario.Microgrids)
        {
            foreach (var refusal in OfLines(["microgrids", microgrid.Id], microgrid.Own?.Limits ?? NetworkLimits.None))
                yield return refusal;
            foreach (var unit in microgrid.Generators)
            {
                if (unit.RampKwPerHour * scenario.Horizon.PreStepMinutes / 60 is { } reachKw && reachKw < unit.MinKw)
                {
                    yield return new Refusal(
                        ["microgrids", microgrid.Id, "generators", unit.Id, "min-kw"],
                        $"must be at most the {reachKw} kW that it can ramp in one pre-step, or it can never start; not {unit.MinKw}");
                }
            }
        }
    }

    private static IEnumerable<Refusal> OfLines(string[] owner, NetworkLimits limits)
    {
        Refusal Of(string key) => new([.. owner, key], "stochastic-bidding does not see the lines, so it cannot keep this limit");
        if (limits.LineMaxKw is not null)
            yield return Of("line-max-kw");
        if (limits.LineMaxAmps is not null)
            yield return Of("line-max-amps");
        if (limits.EnforceRatings)
            yield return Of("enforce-ratings");
    }

    private static IEnumerable<Refusal> OfNames(SecondaryRules rules, string[] ids)
    {
        static Refusal At(string[] key, string reason) => new(["market", "stochastic", .. key], reason);
        string[][] naming =
        [
            .. rules.Strategies.Select(own => new[] { "microgrids", own.Microgrid }),
            .. rules.Strategies.SelectMany(own => own.Rivals, (own, of) => new[] { "microgrids", own.Microgrid, "rivals", of.Rival }),
            .. rules.Distances.Select(distance => distance.From).Distinct().Select(from => new[] { "distances", from }),
            .. rules.Distances.Select(distance => new[] { "distances", distance.From, distance.To }),
        ];
        foreach (var key in naming.ExceptBy(ids, key => key[^1]))
            yield return At(key, $"there is no microgrid {key[^1]} (there are {string.Join(", ", ids.Take(30))})");
        if (rules.Distances.Length == 0)
            yield break;

        var given = new HashSet<(string, string)>();
        foreach (var twice in rules.Distances.Where(distance => !given.Add(GivenDistance.Pair(distance.From, distance.To))))
            yield return At(["distances", twice.From, twice.To], "this pair has a distance already; one serves both directions");
        var pairs = ids.SelectMany((from, i) => ids.Skip(i + 1).Select(to => GivenDistance.Pair(from, to)));
        foreach (var (first, second) in pairs.Where(pair => !given.Contains(pair)).Take(10))
            yield return At(["distances"], $"{first} to {second} is missing; give every pair, or none for distances along the feeder");
    }
}
