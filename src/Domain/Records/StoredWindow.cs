using System.Diagnostics.CodeAnalysis;
using Microgrids.Domain.Clearing;

namespace Microgrids.Domain.Records;

/// <summary>
/// A window as it is stored. Messages that each microgrid has of its own are sorted by microgrid. Each then lies next to the one before
/// it, which it mostly repeats.
/// </summary>
/// <param name="Rounds">Empty where there are <paramref name="Dialogues"/>.</param>
/// <param name="Deals">Where there are any, they stand for the outcome's awards and for <paramref name="Acceptances"/>.</param>
public sealed record StoredWindow(
    Round[] Rounds, Outcome Outcome, Acceptance[] Acceptances, Dialogue[] Dialogues, Mishap[] Mishaps, Deal[] Deals)
{
    [return: NotNullIfNotNull(nameof(window))]
    public static implicit operator StoredWindow?(WindowRecord? window) => window is null ? null
        : new StoredWindow(window.Rounds, window.Outcome, window.Acceptances, [], window.Mishaps, []).WithDialogues().WithDeals();

    [return: NotNullIfNotNull(nameof(stored))]
    public static implicit operator WindowRecord?(StoredWindow? stored) => stored is null ? null : new(
        stored.Dialogues.Length > 0 ? ByRound(Array.ConvertAll(stored.Dialogues, own => own.Restored())) : stored.Rounds,
        stored.Deals.Length > 0 ? stored.Outcome with { Awards = Array.ConvertAll(stored.Deals, deal => deal.Award) } : stored.Outcome,
        stored.Deals.Length > 0 ? Array.ConvertAll(stored.Deals, deal => deal.Acceptance) : stored.Acceptances,
        stored.Mishaps);

    private StoredWindow WithDialogues() => Rounds is [{ Bids.Length: > 1 and var count }, _, ..]
        && Array.TrueForAll(Rounds, round => round.Announcements.Length == count && round.Bids.Length == count)
        ? this with
        {
            Rounds = [],
            Dialogues = [.. Enumerable.Range(0, count).Select(m => Dialogue.Of(Rounds, m))],
        }
        : this;

    private StoredWindow WithDeals() => Acceptances.Length < 2 || Outcome.Awards.Length != Acceptances.Length ? this : this with
    {
        Outcome = Outcome with { Awards = [] },
        Acceptances = [],
        Deals = [.. Outcome.Awards.Zip(Acceptances, (award, acceptance) => new Deal(award, acceptance))],
    };

    private static Round[] ByRound(Dialogue[] dialogues) => [.. dialogues[0].Bids.Select((_, round) => new Round(
        Array.ConvertAll(dialogues, own => own.Announcements[round]), Array.ConvertAll(dialogues, own => own.Bids[round])))];
}

/// <summary>One microgrid's award, and what it made of it.</summary>
public sealed record Deal(Award Award, Acceptance Acceptance);
