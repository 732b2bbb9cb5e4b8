using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>A microgrid as only it knows itself. A bus is an index into its own feeder if it has one, else into the grid's.</summary>
/// <param name="Area">Its buses on the grid's feeder. Empty where it has a feeder of its own.</param>
/// <param name="Assets">All that a plan can steer, with shedding first. States and plans refer to them by their place here.</param>
/// <param name="Owner">The party that the summary reports it under, where that is not itself.</param>
/// <param name="FlexibilityMarkup">What it adds to the cost of an offer of flexibility, as a share.</param>
public sealed record MicrogridSpec(
    string Id,
    int[] Area,
    OwnFeeder? Own,
    double? MaxExchangeKw,
    FeederLoad[] FeederLoads,
    Load[] Loads,
    Asset[] Assets,
    string? Owner = null,
    Tariff? Tariff = null,
    Profile? MaxImportKw = null,
    Profile? MaxExportKw = null,
    double FlexibilityMarkup = 0,
    Membership? Membership = null,
    Declaration[]? Declares = null,
    OperatorLink? Link = null)
{
    private static readonly Shedding Shed = new();

    /// <summary>What it bids and discloses in place of the true values.</summary>
    public Declaration[] Declares { get; init; } = Declares ?? [];

    public Asset[] Assets { get; init; } = Assets is [Shedding, ..] ? Assets : [Shed, .. Assets];

    public IEnumerable<T> Each<T>()
        where T : Asset => Assets.OfType<T>();

    /// <summary>Whether any of its inverters follows a volt-var or volt-watt curve.</summary>
    public bool HasCurves() => Array.Exists(Assets, asset => asset is Renewable { Curves: not null });

    /// <summary>Its assets and its own loads, one of each kind and id.</summary>
    public IEnumerable<IDeclarable> Named() => Assets.Concat<IDeclarable>(Loads).DistinctBy(one => (one.Kind, one.Id));

    /// <summary>The microgrid with these assets, in an order that depends neither on how they came, nor on a run's length.</summary>
    public MicrogridSpec Owning(IEnumerable<Asset> assets) => this with
    {
        Assets =
        [
            Shed,
            .. assets.Where(asset => asset is not Shedding).OrderBy(asset => VariantAttribute.NumberOf(asset.GetType()))
                .ThenBy(asset => asset.FirstUse()).ThenBy(asset => asset.Id, StringComparer.Ordinal),
        ],
    };

    /// <summary>
    /// The microgrid, ready to take over the states and plans of an earlier one: each asset stands in the place of its namesake there.
    /// The others follow.
    /// </summary>
    public MicrogridSpec Succeeding(MicrogridSpec earlier)
    {
        // The chargers of one id take the places of that name in turn.
        var places = earlier.Assets.Index().GroupBy(one => (one.Item.Kind, one.Item.Id), one => one.Index)
            .ToDictionary(named => named.Key, named => new Queue<int>(named));
        int PlaceOf(Asset asset) => places.GetValueOrDefault((asset.Kind, asset.Id)) is { Count: > 0 } free ? free.Dequeue() : int.MaxValue;
        return this with { Assets = [.. Assets.OrderBy(PlaceOf)] };
    }

    /// <summary>The microgrid without what it cannot know yet, or need not know any more.</summary>
    public MicrogridSpec AsKnown(Knowledge knowledge) => this with { Assets = Array.ConvertAll(Assets, asset => asset.AsKnown(knowledge)) };

    /// <summary>The steps at which it learns of something that its plans did not know.</summary>
    public IEnumerable<int> NewsSteps() => Assets.SelectMany(asset => asset.NewsSteps());

    /// <summary>The feeder's loads and its own.</summary>
    public FeederLoad[] AllLoads() =>
    [
        .. FeederLoads,
        .. Array.ConvertAll(Loads, load => new FeederLoad(load.Bus, load.PeakKw, load.PeakKw * load.KvarPerKw, load.Profile)),
    ];

    public IEnumerable<Profile> Profiles() =>
    [
        .. AllLoads().Select(load => load.Profile), .. Assets.SelectMany(asset => asset.Profiles()), .. Tariff?.Profiles() ?? [],
        .. new[] { MaxImportKw, MaxExportKw }.OfType<Profile>(),
    ];

    /// <summary>Powers at its buses, as the grid's feeder meets them, losses aside.</summary>
    public BusPowers OnGrid(BusPowers powers) => Own is null ? powers : powers.GatheredAt(Own.AtBus);

    /// <summary>Its grid-forming assets, each with the bus of the grid's feeder that it can hold.</summary>
    public IEnumerable<(Asset Asset, int GridBus)> Formers() =>
        Assets.Where(asset => asset.CanFormGrid()).Select(asset => (asset, Own?.AtBus ?? asset.SoleBus()!.Value));

    /// <summary>What the operator may know of it.</summary>
    public Connection Connection() => new(Id, Own is null ? Area : [Own.AtBus], Own is null, MaxExchangeKw, Membership, Link);
}

/// <summary>
/// A private network with one source, its first bus, which is held at <paramref name="HeadVoltagePu"/>.
/// Only active power crosses to <paramref name="AtBus"/> of the grid's feeder. A microgrid without buses has <see cref="Feeder.OneBus"/>.
/// </summary>
public sealed record OwnFeeder(Feeder Feeder, int AtBus, double HeadVoltagePu, NetworkLimits Limits);

/// <summary>Where a microgrid meets the grid's feeder: its area, or the one bus that its own feeder hangs from.</summary>
public sealed record Connection(
    string Id, int[] Buses, bool IsArea, double? MaxExchangeKw, Membership? Membership = null, OperatorLink? Link = null)
{
    public bool Serves => Membership is { Serves: true };
}
