using System.Text.Json.Nodes;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Scenarios.Hocon;

/// <summary>A HOCON file as plain JSON, which is HOCON too.</summary>
internal static class HoconJson
{
    public static string Of(SourceFile file) => Convert(new HoconReader([]).Read(file, []))!.ToJsonString();

    private static JsonNode? Convert(Node node) => node switch
    {
        ObjectNode settings => new JsonObject(settings.Fields.Select(field => KeyValuePair.Create(field.Key, Convert(field.Value)))),
        ListNode list => new JsonArray([.. list.Items.Select(Convert)]),
        Scalar { IsNull: false } scalar => scalar.Text,
        _ => null,
    };
}
