using System.Text;
using CsCheck;

namespace Microgrids.Host.Tests.Importers;

/// <summary>Damages a sound file in a few places, and checks that it is then read or refused, and nothing else.</summary>
internal static class Mutations
{
    private const int Trials = 500;
    private static readonly byte[][] Slips =
    [
        .. "|,|;|.|-|\"|'|\n|\t| |[|]|{|}|(|)|:|=|/|\\|#|%|$|${|0|7|99|1e308|1e-320|NaN|null|é|24:00|...|\\ud800".Split('|')
        .Select(Encoding.UTF8.GetBytes),
        [0], [0xFF],
    ];

    public static void AreReadOrRefused(byte[] sound, Action<byte[]> read)
    {
        read(sound);
        var edits = Gen.Select(Gen.Int[0, sound.Length], Gen.OneOf(0, 0, 1, 1, 2, 5, 40), Gen.OneOf(Slips)).Array[1, 3];
        var (random, refused) = (new PCG(1, 2024), 0);
        for (var trial = 0; trial < Trials; trial++)
        {
            var damaged = edits.Generate(random, null, out _).Aggregate(sound, Apply);
            var fault = Record.Exception(() => read(damaged));
            if (fault is not (null or InputException { Message.Length: > 0 }))
                Assert.Fail($"{fault}\n{Encoding.UTF8.GetString(damaged)}");
            refused += fault is null ? 0 : 1;
        }
        Assert.NotEqual(0, refused);
    }

    private static byte[] Apply(byte[] bytes, (int At, int Removed, byte[] Inserted) edit) =>
        [.. bytes.Take(edit.At), .. edit.Inserted, .. bytes.Skip(edit.At + edit.Removed)];
}
