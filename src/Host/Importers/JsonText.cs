using System.Text.RegularExpressions;

namespace Microgrids.Host.Importers;

/// <summary>Mends what Python writes into JSON and .NET will not read.</summary>
internal static partial class JsonText
{
    /// <summary>A bare NaN or Infinity becomes null. Half of a surrogate pair, which only a name can hold, is replaced.</summary>
    public static string Mended(string json) =>
        SurrogateEscape().Replace(BareNonNumber().Replace(json, match => match.ValueSpan[0] == '"' ? match.Value : "null"), @"\uff");

    [GeneratedRegex("""
        "(?>[^"\\]+|\\.)*"?|NaN|-?Infinity
        """)]
    private static partial Regex BareNonNumber();

    [GeneratedRegex(@"\\u[dD][89a-fA-F]")]
    private static partial Regex SurrogateEscape();
}
