using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Settlement;
using Microgrids.Domain.Sites;

namespace Microgrids.Domain.Records;

/// <summary>All that happened in one step. The journal is a row of these.</summary>
/// <param name="DeviceRefusals">The set-points that a device would not take, in words.</param>
/// <param name="Edition">That of the code which cleared it.</param>
public sealed record StepRecord(
    int Step,
    WindowRecord[] Windows,
    GridReading Grid,
    Accounts Accounts,
    string[] DeviceRefusals,
    Delivery[] Deliveries,
    int Edition = StepRecord.CurrentEdition)
{
    /// <summary>It rises with every release that may clear a step otherwise, be it in the last bit.</summary>
    public const int CurrentEdition = 5;

    /// <summary>
    /// The operator's record, completed with each microgrid's acceptances of the windows that had awards, and its delivery.
    /// </summary>
    public StepRecord With(Acceptance[][] acceptances, Delivery[] deliveries)
    {
        var windows = (WindowRecord[])Windows.Clone();
        var awarded = 0;
        foreach (var (i, window) in Windows.Index().Where(window => window.Item.Outcome.Awards.Length > 0))
        {
            windows[i] = window with { Acceptances = Array.ConvertAll(acceptances, own => own[awarded]) };
            awarded++;
        }

        return this with { Windows = windows, Deliveries = deliveries };
    }
}

/// <summary>The grid's feeder as measured in a step.</summary>
/// <param name="LoadKw">By bus, the loads that belong to no microgrid.</param>
/// <param name="ShedKw">Those of them that were dark.</param>
public sealed record GridReading(
    NetworkReading Network,
    double[] LoadKw,
    TapState Tap,
    int TapMoves,
    SopSetPoint[] Sops,
    double BuyPerMwh,
    double SellPerMwh,
    double ShedKw = 0);
