using System.Text;
using System.Text.Unicode;
using UtfUnknown;

namespace Microgrids.Host.Importers;

/// <summary>Turns bytes into text whose lines end in \n, whichever program saved them.</summary>
internal static class TextDecoder
{
    private const int SampleBytes = 1 << 16;

    public static string Decode(byte[] bytes, string path)
    {
        // Old DOS programs end a file with Ctrl-Z.
        var text = EncodingOf(bytes).GetString(bytes).TrimStart('\uFEFF').TrimEnd('\u001A');
        if (text.Contains('\0'))
            throw new InputException($"{path} is not a text file");
        return text.Replace("\r\n", "\n").Replace('\r', '\n');
    }

    private static Encoding EncodingOf(byte[] bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        [0xEF, 0xBB, 0xBF, ..] => Encoding.UTF8,
        _ => Utf8.IsValid(bytes) || IsMostlyUtf8(bytes) ? Encoding.UTF8 : CodePageOf(bytes),
    };

    /// <summary>Text in a code page is seldom valid UTF-8 by chance, so a stray byte among valid letters does not decide.</summary>
    private static bool IsMostlyUtf8(byte[] bytes)
    {
        var text = Encoding.UTF8.GetString(bytes, 0, Math.Min(bytes.Length, SampleBytes));
        return text.Count(letter => !char.IsAscii(letter)) > 4 * text.Count(letter => letter == '\uFFFD');
    }

    /// <summary>A table has few letters to judge by, so anything short of a sure guess counts as Western European.</summary>
    private static Encoding CodePageOf(byte[] bytes)
    {
        Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
        var lines = Encoding.Latin1.GetString(bytes, 0, Math.Min(bytes.Length, SampleBytes)).Split('\n')
            .Where(line => !Ascii.IsValid(line));
        var guess = CharsetDetector.DetectFromBytes(Encoding.Latin1.GetBytes(string.Join('\n', lines))).Detected;
        var isLatin = guess?.EncodingName is null or "ascii" or "utf-8" or "iso-8859-1" or "iso-8859-15";
        return !isLatin && guess is { Confidence: > 0.7f, Encoding: { } encoding } ? encoding : Encoding.GetEncoding(1252);
    }
}
