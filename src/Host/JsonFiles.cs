using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Json.Nodes;

namespace Microgrids.Host;

/// <summary>How every JSON result is written: indented, and in the same bytes on every platform.</summary>
internal static class JsonFiles
{
    public static JsonSerializerOptions Options { get; } =
        new() { WriteIndented = true, NewLine = "\n", Encoder = JavaScriptEncoder.UnsafeRelaxedJsonEscaping };

    public static string ToJsonFile(this JsonNode content) => content.ToJsonString(Options) + "\n";
}
