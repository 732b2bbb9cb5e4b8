using Microgrids.Domain.Assets;
using Microgrids.Domain.Grid;
using Microgrids.Host.Scenarios.Hocon;

namespace Microgrids.Host.Scenarios.Assets;

/// <summary>A plant's keys "volt-var" and "volt-watt". docs/reference/congestion.md gives the sources of the named curves.</summary>
internal static class InverterSettings
{
    public const string VoltVarKey = "volt-var";
    private const double AustralianVolts = 230;

    private static readonly Dictionary<string, VoltageCurve> VoltVar = new()
    {
        ["ieee-1547"] = new([0.92, 0.98, 1.02, 1.08], [0.44, 0, 0, -0.44]),
        ["as-4777"] = new(InPu(207, 220, 240, 258), [0.44, 0, 0, -0.6]),
        // The reactive share at a power factor of 0.9.
        ["vde-4105"] = new([0.93, 0.97, 1.03, 1.07], [0.436, 0, 0, -0.436]),
    };

    private static readonly Dictionary<string, VoltageCurve> VoltWatt = new()
    {
        ["ieee-1547"] = new([1.06, 1.1], [1, 0]),
        ["as-4777"] = new(InPu(253, 260), [1, 0.2]),
    };

    public static Renewable AddTo(Renewable plant, Section section)
    {
        var voltVar = Read(section, VoltVarKey, VoltVar, Allowed.Between(-1, 1));
        // A curve on the peak of panels that are larger than their inverter starts above 1.
        var voltWatt = Read(section, "volt-watt", VoltWatt, Allowed.Between(0, 2));
        if (voltVar is not null && Math.Abs(plant.KvarPerKw) > 0)
            section.Refuse(VoltVarKey, "sets the reactive power, and so does power-factor; give one of them");
        return (voltVar ?? voltWatt) is null ? plant
            : plant with { Curves = new InverterCurves(plant.RatingKw, plant.InverterKva ?? plant.RatingKw, voltVar, voltWatt) };
    }

    private static double[] InPu(params double[] volts) => Array.ConvertAll(volts, one => one / AustralianVolts);

    private static VoltageCurve? Read(Section plant, string key, Dictionary<string, VoltageCurve> named, Allowed shares)
    {
        if (plant.Optional(key) is not { } setting)
            return null;
        if (setting.Node is Scalar)
            return plant.OneOf(key, named.Keys, "") is { } name ? named[name] : null;
        var points = plant.List(key);
        if (points.FirstOrDefault(point => point.Items.Count != 2) is { } wrong)
        {
            wrong.Refuse("must be a standard's name, or points of a voltage and a share, such as [[1.06, 1], [1.1, 0.2]]");
            return null;
        }
        var curve = new VoltageCurve(
            [.. points.Select(point => point.Items[0].Number(Allowed.VoltagePu) ?? double.NaN)],
            [.. points.Select(point => point.Items[1].Number(shares) ?? double.NaN)]);
        if (Enumerable.Range(0, points.Count).Skip(1).Any(i => curve.Pu[i] <= curve.Pu[i - 1] || curve.Shares[i] > curve.Shares[i - 1]))
            setting.Refuse("from point to point the voltage must rise, and the share must not");
        return curve;
    }
}
