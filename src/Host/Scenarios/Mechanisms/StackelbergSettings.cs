using Microgrids.Domain.Markets;
using Microgrids.Domain.Markets.Stackelberg;

namespace Microgrids.Host.Scenarios.Mechanisms;

/// <summary>The operator-led market and its two baselines.</summary>
internal static class StackelbergSettings
{
    public static Mechanism Stackelberg(Section market, Profiles profiles)
    {
        var section = market.Child("stackelberg");
        return new StackelbergMechanism(
            Weights(market),
            section.Number("price-band", Allowed.NotNegative, 0.2),
            profiles.Optional(section, "max-mean-price-per-mwh"),
            section.Choice("method", StackelbergMethod.Fast),
            section.Flag("ignore-network", false));
    }

    public static Mechanism FixedTariff(Section market, Profiles _) =>
        new FixedTariffMechanism(Weights(market), market.Child("fixed-tariff").Number("markup", Allowed.Between(-1, 10), 0.2));

    public static Mechanism Passive(Section market, Profiles _) =>
        new PassiveMechanism(market.Child("passive").Number("markup", Allowed.Between(-1, 10), 0));

    private static OperatorWeights Weights(Section market)
    {
        var section = market.Child("stackelberg");
        return new OperatorWeights(
            section.Number("cost-weight", Allowed.Positive, 0.833),
            section.Number("voltage-weight", Allowed.NotNegative, 0.167),
            section.Number("loss-per-mwh", Allowed.NotNegative, 80));
    }
}
