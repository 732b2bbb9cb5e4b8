using System.Text.Json.Nodes;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Scheduling;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Time;

namespace Microgrids.Host.Replays;

/// <summary>Assets, states and plans are kept as lists. Scripts may also read them by kind, under the keys that this adds.</summary>
internal static class KeysByKind
{
    /// <param name="story">A window as JSON.</param>
    public static JsonNode AddTo(JsonNode story, WindowRecord window, MicrogridSpec[] microgrids)
    {
        foreach (var (r, round) in window.Rounds.Index())
        {
            foreach (var (m, bid) in round.Bids.Index())
            {
                if (bid is not Disclosure disclosed)
                    continue;
                var node = story["rounds"]![r]!["bids"]![m]!;
                Add(node["spec"], Of(disclosed.Spec));
                Add(node["levels"], Of(disclosed.Levels, disclosed.Spec.Assets));
                if (disclosed.PreSchedule is { } plan)
                    Add(node["pre_schedule"], Of(plan, disclosed.Spec.Assets));
            }
        }

        foreach (var (m, award) in window.Outcome.Awards.Index())
        {
            if (award is Orders { Acceptance.Plan: { } plan })
                Add(story["outcome"]!["awards"]![m]!["acceptance"]!["plan"], Of(plan, microgrids[m].Assets));
        }

        return story;
    }

    private static object Of(MicrogridSpec spec) => new
    {
        Renewables = spec.Each<Renewable>(),
        Storage = spec.Each<Storage>(),
        FlexibleLoads = spec.Each<FlexibleLoad>(),
        Generators = spec.Each<Generator>(),
        HeatPumps = spec.Each<HeatPump>(),
        Chargers = spec.Each<Charger>(),
    };

    private static object Of(Levels levels, Asset[] assets) => new
    {
        StoredKwh = Each<Storage>(assets).Select(a => levels[a].LevelKwh),
        OwedKwh = Each<FlexibleLoad>(assets).Select(a => 0 - levels[a].LevelKwh),
        GeneratorKw = Each<Generator>(assets).Select(a => levels[a].Kw).OfType<double>(),
        GeneratorOn = Each<Generator>(assets).Select(a => levels[a].IsOn),
    };

    private static object Of(MicrogridPlan plan, Asset[] assets)
    {
        Trajectory[] ByKind<TKind>(Func<AssetPlan, double[]> valuesOf, double otherwise = 0)
        {
            double[][] all = [.. Each<TKind>(assets).Select(a => valuesOf(plan[a]))];
            return Array.TrueForAll(all, values => values.Length == 0)
                ? []
                : Array.ConvertAll(all, values => new Trajectory(values.Length > 0 ? values : plan.Window.Always(otherwise)));
        }

        return new
        {
            StoredKwh = ByKind<Storage>(own => own.LevelKwh),
            OwedKwh = ByKind<FlexibleLoad>(own => Array.ConvertAll(own.LevelKwh, kwh => 0 - kwh)),
            GeneratorKw = ByKind<Generator>(own => own.Kw),
            GeneratorKvar = ByKind<Generator>(own => own.Kvar),
            GeneratorOn = ByKind<Generator>(own => Array.ConvertAll(own.On, on => on ? 1.0 : 0), otherwise: 1),
            OutputCapKw = ByKind<Renewable>(own => own.Kw, otherwise: double.PositiveInfinity),
            ShedKw = Each<Shedding>(assets).SelectMany(a => plan[a].Kw),
        };
    }

    private static IEnumerable<int> Each<TKind>(Asset[] assets) => Enumerable.Range(0, assets.Length).Where(a => assets[a] is TKind);

    private static void Add(JsonNode? target, object keys)
    {
        foreach (var (key, value) in ReplayJson.NodeOf(keys).AsObject())
            target![key] = value?.DeepClone();
    }
}
