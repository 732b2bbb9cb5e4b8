using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Records;
using Microgrids.Domain.Shapes;
using Microgrids.Domain.Summaries;

namespace Microgrids.Domain.Tests;

/// <summary>Ways to read a simulated run.</summary>
internal static class RunResults
{
    /// <summary>The summary's figure under these keys.</summary>
    public static double Total(this IEnumerable<RecordedStep> steps, params string[] path) => steps.SelectMany(StepFigures.Figures)
        .Where(figure => figure.Path.SequenceEqual(path)).Aggregate((total, part) => total.With(part.Value)).Value;

    /// <summary>What a microgrid's assets of one kind inject.</summary>
    public static double Kw(this RecordedStep step, int microgrid, AssetKind kind) =>
        step.Record.Deliveries[microgrid].Assets.Where(asset => asset.Kind == kind).Sum(asset => asset.InjectedKw);

    /// <summary>The states in which the step leaves a microgrid's assets of one kind.</summary>
    public static AssetState[] States(this RecordedStep step, int microgrid, AssetKind kind) =>
        [.. step.Record.Deliveries[microgrid].Levels.Assets.Where((_, a) => step.Scenario.Microgrids[microgrid].Assets[a].Kind == kind)];

    /// <summary>The same over all microgrids.</summary>
    public static AssetState[] States(this RecordedStep step, AssetKind kind) =>
        [.. step.Scenario.Microgrids.SelectMany((_, microgrid) => step.States(microgrid, kind))];

    /// <summary>The place of its first asset of a kind in states and plans.</summary>
    public static int IndexOf(this MicrogridSpec spec, AssetKind kind) => Array.FindIndex(spec.Assets, asset => asset.Kind == kind);

    public static WindowRecord[] Windows(this IEnumerable<RecordedStep> steps) => [.. steps.SelectMany(step => step.Record.Windows)];
}
