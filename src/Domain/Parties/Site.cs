using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Markets;
using Microgrids.Domain.Records;

namespace Microgrids.Domain.Parties;

/// <summary>A microgrid's physical side: it carries a step out and reads its meters.</summary>
public sealed class Site(MicrogridSpec spec)
{
    private readonly Dictionary<int, int> placeInArea = spec.Area.Index().ToDictionary(bus => bus.Item, bus => bus.Index);
    private readonly PowerFlow? ownFlow = spec.Own is { } own ? new PowerFlow(own.Feeder, own.Limits) : null;

    public Delivery Deliver(MicrogridView actual, double regulation)
    {
        var dispatch = new Dispatch(actual, regulation);
        var (levels, buses) = (dispatch.LevelsAfter(), spec.Own?.Feeder.Buses.Length ?? spec.Area.Length);
        var (loadKw, kw, kvar, assets) = (new double[buses], new double[buses], new double[buses], new List<AssetReading>());
        int Place(int bus) => ownFlow is null ? placeInArea[bus] : bus;
        void Inject(int bus, double activeKw, double reactiveKvar)
        {
            kw[Place(bus)] += activeKw;
            kvar[Place(bus)] += reactiveKvar;
        }

        void At(string id, AssetKind kind, int bus, double activeKw, double reactiveKvar, double? storedKwh = null,
            double? availableKw = null)
        {
            Inject(bus, activeKw, reactiveKvar);
            assets.Add(new AssetReading(id, kind, bus, activeKw, reactiveKvar, storedKwh, availableKw));
        }

        void Over(string id, AssetKind kind, BusPowers spread, double activeKw)
        {
            var reactiveKvar = 0.0;
            spread.Each(0, activeKw, (bus, p, q) =>
            {
                Inject(bus, p, q);
                reactiveKvar += q;
            });
            assets.Add(new AssetReading(id, kind, null, activeKw, reactiveKvar, null, null));
        }

        BusPowers.Of(spec.FeederLoads, actual.Outlook).Each(0, 1, (bus, p, q) =>
        {
            Inject(bus, -p, -q);
            loadKw[Place(bus)] += p;
        });
        foreach (var (load, drawnKw) in spec.Loads.Select(load => (load, load.PeakKw * actual.Outlook[load.Profile][0])))
            At(load.Id, AssetKind.Load, load.Bus, -drawnKw, -drawnKw * load.KvarPerKw);
        foreach (var (i, plant) in spec.Renewables.Index())
            At(plant.Id, plant.Kind, plant.Bus, dispatch.RenewableKw[i], dispatch.RenewableKw[i] * plant.KvarPerKw, null,
                dispatch.AvailableKw[i]);
        foreach (var (i, unit) in spec.Storage.Index())
            At(unit.Id, AssetKind.Storage, unit.Bus, dispatch.StorageKw[i], 0, levels.StoredKwh[i]);
        foreach (var (i, load) in spec.FlexibleLoads.Index())
            Over(load.Id, AssetKind.FlexibleLoad, actual.SpreadOf(load), dispatch.ShiftKw[i]);
        foreach (var (i, unit) in spec.Generators.Index())
            At(unit.Id, AssetKind.Generator, unit.Bus, dispatch.GeneratorKw[i], dispatch.GeneratorKvar[i]);
        if (dispatch.ShedKw > 0)
            Over("shed", AssetKind.Shed, actual.Demand().PerUnit(), dispatch.ShedKw);

        var inside = ownFlow?.Solve(kw, kvar, spec.Own?.HeadVoltagePu);
        var meter = inside is null ? new Meter(-kw.Sum(), kw, kvar) : new Meter(inside.ImportKw, [-inside.ImportKw], [0]);
        return new Delivery(meter, [.. assets], loadKw, inside, dispatch.BusPricesPerMwh, levels, CostsOf(actual, dispatch));
    }

    private OwnCosts CostsOf(MicrogridView actual, Dispatch dispatch)
    {
        var (hours, prices) = (actual.Window.HoursOf(0), actual.Terms.LastResorts);
        return new OwnCosts(
            spec.Storage.Select((unit, i) => unit.WearCost(dispatch.StorageKw[i], hours)).Sum(),
            spec.FlexibleLoads.Select((load, i) => load.DiscomfortCost(dispatch.ShiftKw[i], hours)).Sum(),
            spec.Generators.Select((unit, i) =>
                unit.FuelCost(dispatch.GeneratorKw[i], hours)
                    + unit.CommitmentCost(actual.Levels.GeneratorOn[i], dispatch.GeneratorOn[i], hours)).Sum(),
            prices.ShedPerMwh * dispatch.ShedKw * hours / 1e3,
            prices.CurtailPerMwh * (dispatch.AvailableKw.Sum() - dispatch.RenewableKw.Sum()) * hours / 1e3);
    }
}
