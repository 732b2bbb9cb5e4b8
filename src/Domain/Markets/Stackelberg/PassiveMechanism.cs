namespace Microgrids.Domain.Markets.Stackelberg;

/// <summary>The baseline in which nothing is scheduled: storage, flexible loads, generators and SOPs idle, and the tap stays.</summary>
/// <param name="Markup">What microgrids pay above the grid's buy price, as a share of its absolute value.</param>
[Variant(3)]
public sealed record PassiveMechanism(double Markup) : Mechanism
{
    public override IEnumerable<Refusal> Refusals(Scenario scenario)
    {
        if (scenario.Grid.Islanded)
            yield return new Refusal(
                ["grid", "islanded"], "passive schedules nothing, so it needs the grid upstream; central runs an island");
        foreach (var microgrid in scenario.Microgrids.Where(microgrid => microgrid.MaxExchangeKw is not null))
            yield return new Refusal(
                ["microgrids", microgrid.Id, "max-exchange-kw"], "passive schedules nothing, so it cannot keep this limit");
    }

    public override IClearing Open(OperatorView view) => new NoClearing(view);

    public override IBidder Join(MicrogridView view) =>
        throw new InvalidOperationException("A passive market asks nothing of a microgrid.");

    public override bool CanClearBidsOf(Mechanism recorded, Records.WindowRecord window) => recorded is PassiveMechanism;

    public override double PricePerMwh(OperatorView actual, int microgrid) =>
        actual.BuyPerMwh[0] + (Markup * Math.Abs(actual.BuyPerMwh[0]));

    private sealed class NoClearing(OperatorView view) : IClearing
    {
        public Move Start() => Move.End(new Outcome(view.Window, WindowStatus.Cleared, null, null, null, [], [], [], [], null));

        public Move Next(Bid[] bids) => Start();
    }
}
