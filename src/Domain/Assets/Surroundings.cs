using Microgrids.Domain.Forecasting;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Assets;

/// <summary>What an asset may know of a window, besides its own state.</summary>
/// <param name="weatherScale">A factor on the forecasts of sun and wind.</param>
public sealed class Surroundings(
    MicrogridSpec spec, LastResorts lastResorts, Horizon horizon, Day day, Window window, Outlook outlook, double weatherScale = 1)
{
    /// <summary>By an asset's kind and id, and by interval, whether it is out of service. Null where it never is.</summary>
    public Func<AssetKind, string, bool[]?>? OutOfService { private get; init; }

    /// <summary>By bus and interval, whether it is dark; null for a bus that never is. Null where none ever is.</summary>
    public Func<int, bool[]?>? DarkAt { private get; init; }

    public MicrogridSpec Spec => spec;

    public LastResorts LastResorts => lastResorts;

    public double PreStepHours => horizon.PreStepMinutes / 60.0;

    public Day Day => day;

    public Window Window => window;

    public Outlook Outlook => outlook;

    /// <summary>What the microgrid's loads draw before any shift, where they are not dark.</summary>
    public BusPowers DemandKw =>
        field ??= (OutOfService, DarkAt) is (null, null) ? BusPowers.Of(spec.AllLoads(), outlook) : DemandKwAt(_ => true);

    /// <summary>Where a unit of power lands that is spread over the loads pro rata.</summary>
    public BusPowers OverLoads => field ??= DemandKw.PerUnit();

    /// <summary>What they draw at some of the microgrid's buses.</summary>
    public BusPowers DemandKwAt(Func<int, bool> isWanted)
    {
        Pattern Interrupted(Load load) => new([load.Bus], [load.PeakKw], [load.PeakKw * load.KvarPerKw],
            [.. outlook[load.Profile].Zip(OutagesOf(load)!, (share, isOut) => isOut ? 0 : share)]);
        var interrupted = Array.FindAll(spec.Loads, load => isWanted(load.Bus) && OutagesOf(load) is not null);
        var steady = interrupted.Length == 0 ? spec : spec with { Loads = [.. spec.Loads.Except(interrupted)] };
        var steadyKw = BusPowers.Of(Array.FindAll(steady.AllLoads(), load => isWanted(load.Bus)), outlook);
        var demandKw = new BusPowers([.. steadyKw.Patterns, .. interrupted.Select(Interrupted)]);
        return DarkAt is null ? demandKw : demandKw.Except(DarkAt);
    }

    /// <summary>What one load draws, by interval.</summary>
    public double[] DemandKwOf(Load load)
    {
        var isOut = OutagesOf(load);
        var isDark = DarkAt?.Invoke(load.Bus);
        var shares = outlook[load.Profile];
        return window.Each(t => isOut?[t] == true || isDark?[t] == true ? 0 : load.PeakKw * shares[t]);
    }

    /// <summary>By interval, whether an asset is out of service or all its buses are dark. Null where it never is.</summary>
    public bool[]? OutagesOf(Asset asset)
    {
        var isOut = OutOfService?.Invoke(asset.Kind, asset.Id);
        if (DarkAt is null || asset is Shedding)
            return isOut;
        var place = asset.PlaceIn(this);
        var live = place.Except(DarkAt);
        var either = window.Each(t => isOut?[t] == true || (live.TotalAt(t) == 0 && place.TotalAt(t) != 0));
        return either.Contains(true) ? either : null;
    }

    public double[] Weather(Profile profile) => Array.ConvertAll(outlook[profile], value => value * weatherScale);

    public double[] Always(double value) => window.Always(value);

    private bool[]? OutagesOf(Load load) => OutOfService?.Invoke(AssetKind.Load, load.Id);
}
