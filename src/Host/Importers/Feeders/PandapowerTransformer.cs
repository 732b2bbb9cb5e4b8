using System.Numerics;

namespace Microgrids.Host.Importers.Feeders;

/// <summary>pandapower's two-winding transformer. Its phase shift is left out, since in a radial network it changes no magnitude.</summary>
internal static class PandapowerTransformer
{
    public static Branch Branch(Element transformer, NetworkBus high, NetworkBus low, bool piModel)
    {
        if (transformer.Flag("tap_dependent_impedance") || transformer.Flag("tap_dependency_table")
            || transformer.Text("tap_changer_type") == "Tabular")
            throw transformer.Problem("an impedance or ratio from a table of taps is not modelled");
        var (highKv, lowKv) = (TappedKv(transformer, "hv"), TappedKv(transformer, "lv"));
        var (ratedMva, parallel) = (transformer.Positive("sn_mva"), transformer.Positive("parallel", 1));
        var (total, resistive) = (transformer.Positive("vk_percent") / 100, transformer["vkr_percent"] / 100);
        if (resistive > total)
            throw transformer.Problem("vkr_percent must be at most vk_percent");
        var (ironMw, magnetisingMva) = (transformer["pfe_kw"] / 1e3, transformer["i0_percent"] / 100 * ratedMva);

        var toBusBase = Math.Pow(lowKv / low.BaseKv, 2) / parallel;
        var seriesPu = new Complex(resistive, OtherLeg(total, resistive)) / ratedMva * toBusBase;
        var magnetisingPu = new Complex(ironMw, -OtherLeg(magnetisingMva, ironMw)) / toBusBase;
        var branch = new Branch(
            high, low, seriesPu, highKv / lowKv / (high.BaseKv / low.BaseKv), magnetisingPu / 2, magnetisingPu / 2,
            ratedMva * parallel * transformer.Positive("df", 1) * 1e3, transformer.Place);
        if (piModel)
            return branch;

        // The T of two leakages around the magnetising branch, turned into the pi that behaves the same.
        var highPu = new Complex(
            seriesPu.Real * (transformer.Optional("leakage_resistance_ratio_hv") ?? 0.5),
            seriesPu.Imaginary * (transformer.Optional("leakage_reactance_ratio_hv") ?? 0.5));
        var lowPu = seriesPu - highPu;
        var throughPu = seriesPu + (highPu * lowPu * magnetisingPu);
        var shuntPerLeakage = magnetisingPu / throughPu;
        return branch with { ImpedancePu = throughPu, FromShuntPu = lowPu * shuntPerLeakage, ToShuntPu = highPu * shuntPerLeakage };
    }

    private static double TappedKv(Element transformer, string side) =>
        transformer.Positive($"vn_{side}_kv") * TapFactor(transformer, "tap", side) * TapFactor(transformer, "tap2", side);

    private static double TapFactor(Element transformer, string changer, string side)
    {
        // pandapower 3 names the kind of changer, and without one the position does nothing.
        var changesRatio = transformer.Has($"{changer}_changer_type")
            ? transformer.Text($"{changer}_changer_type") is "Ratio" or "Symmetrical"
            : !transformer.Flag($"{changer}_phase_shifter");
        if (!changesRatio || transformer.Text($"{changer}_side") != side)
            return 1;
        var steps = transformer.Optional($"{changer}_pos") - transformer.Optional($"{changer}_neutral");
        var share = steps * transformer.Optional($"{changer}_step_percent") / 100 ?? 0;
        var angle = double.DegreesToRadians(transformer.Optional($"{changer}_step_degree") ?? 0);
        return (1 + Complex.FromPolarCoordinates(share, angle)).Magnitude;
    }

    private static double OtherLeg(double hypotenuse, double leg) => Math.Sqrt(Math.Max(0, (hypotenuse * hypotenuse) - (leg * leg)));
}
