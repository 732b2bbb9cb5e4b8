using Microgrids.Domain.Clearing;
using Microgrids.Domain.Time;

namespace Microgrids.Domain.Records;

/// <summary>What one microgrid heard and answered, by round, as it is stored.</summary>
/// <param name="Revisions">The tables of the messages that stand here without theirs, each packed against the message before.</param>
public sealed record Dialogue(Announcement[] Announcements, Bid[] Bids, byte[] Revisions)
{
    public static Dialogue Of(Round[] rounds, int microgrid)
    {
        var packer = RowPacker.Begin();
        var announcements = Array.ConvertAll(rounds, round => round.Announcements[microgrid]);
        var bids = Array.ConvertAll(rounds, round => round.Bids[microgrid]);
        Strip(announcements, packer);
        Strip(bids, packer);
        return new Dialogue(announcements, bids, packer.Finish());
    }

    /// <summary>With every message whole.</summary>
    public Dialogue Restored()
    {
        var unpacker = new RowUnpacker(Revisions);
        return new Dialogue(Restored(Announcements, unpacker), Restored(Bids, unpacker), []);
    }

    private static void Strip<T>(T[] messages, RowPacker packer)
    {
        Trajectory[][] earlier = [];
        for (var round = 0; round < messages.Length; round++)
        {
            var revised = messages[round] as IRevisable<T>;
            var tables = revised?.Tables() ?? [];
            if (revised is not null && AreOfOneShape(tables, earlier))
            {
                for (var k = 0; k < tables.Length; k++)
                {
                    for (var row = 0; row < tables[k].Length; row++)
                        packer.Add(tables[k][row].Values, earlier[k][row].Values);
                }
                messages[round] = revised.With(Array.ConvertAll(tables, _ => Array.Empty<Trajectory>()));
            }
            earlier = tables;
        }
    }

    private static T[] Restored<T>(T[] stored, RowUnpacker unpacker)
    {
        T[] messages = [.. stored];
        for (var round = 1; round < messages.Length; round++)
        {
            if (messages[round] is IRevisable<T> revised && revised.Tables()[0] is [] && messages[round - 1] is IRevisable<T> earlier)
            {
                messages[round] = revised.With(Array.ConvertAll(earlier.Tables(), table =>
                    Array.ConvertAll(table, row => new Trajectory(unpacker.Next(row.Values)))));
            }
        }
        return messages;
    }

    // All rows of a window have its intervals.
    private static bool AreOfOneShape(Trajectory[][] tables, Trajectory[][] others)
    {
        var isAlike = tables.Length == others.Length;
        for (var k = 0; isAlike && k < tables.Length; k++)
            isAlike = tables[k].Length == others[k].Length;
        return isAlike;
    }
}
