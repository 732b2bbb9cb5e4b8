using Microgrids.Domain.Grid;

namespace Microgrids.Domain.Markets.Stochastic.Primary;

/// <summary>What a microgrid would import, by interval, with its storage, flexible loads and generators idle.</summary>
internal static class NetDemand
{
    /// <summary>Load less sun and wind.</summary>
    public static double[] Kw(MicrogridView view)
    {
        var (demand, availableKw) = (view.Demand(), AvailableKw(view));
        return view.Window.Each(t => demand.TotalAt(t) - availableKw[t]);
    }

    public static double[] AvailableKw(MicrogridView view)
    {
        var totalKw = new double[view.Window.Intervals];
        foreach (var plant in view.Spec.Renewables)
        {
            foreach (var (t, kw) in view.AvailableKw(plant).Index())
                totalKw[t] += kw;
        }

        return totalKw;
    }

    /// <summary>The same at its meter, so with the losses of its own feeder.</summary>
    public static double[] MeteredKw(MicrogridView view)
    {
        if (view.Spec.Own is not { Feeder.Buses.Length: > 1 and var buses } own)
            return Kw(view);
        var (flow, demand) = (new PowerFlow(own.Feeder, own.Limits), view.Demand());
        return view.Window.Each(t =>
        {
            var (kw, kvar) = (new double[buses], new double[buses]);
            void Inject(int bus, double p, double q) => (kw[bus], kvar[bus]) = (kw[bus] + p, kvar[bus] + q);
            demand.Each(t, -1, Inject);
            foreach (var (plant, availableKw) in view.Spec.Renewables.Select(plant => (plant, view.AvailableKw(plant)[t])))
                Inject(plant.Bus, availableKw, availableKw * plant.KvarPerKw);
            return flow.Solve(kw, kvar, own.HeadVoltagePu).ImportKw;
        });
    }
}
