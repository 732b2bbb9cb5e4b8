using System.Reflection;
using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;
using System.Text.Json.Serialization.Metadata;
using Microgrids.Domain;
using Microgrids.Domain.Records;

namespace Microgrids.Host.Replays;

/// <summary>Recorded messages as JSON for scripts: keys in snake case, and a subtype's name under "$type".</summary>
internal static class ReplayJson
{
    private static readonly ILookup<Type?, Type> Variants =
        typeof(Scenario).Assembly.GetExportedTypes().Where(type => type.IsDefined(typeof(VariantAttribute), false))
            .ToLookup(type => type.BaseType);

    private static readonly JsonSerializerOptions Options = new(JsonFiles.Options)
    {
        WriteIndented = false,
        PropertyNamingPolicy = JsonNamingPolicy.SnakeCaseLower,
        NumberHandling = JsonNumberHandling.AllowNamedFloatingPointLiterals,
        IgnoreReadOnlyProperties = true,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower) },
        TypeInfoResolver = new DefaultJsonTypeInfoResolver { Modifiers = { NameSubtypes } },
    };

    public static JsonNode NodeOf(object value) => JsonSerializer.SerializeToNode(value, Options)!;

    public static void Print<T>(T value)
    {
        using var output = Console.OpenStandardOutput();
        JsonSerializer.Serialize(output, value, Options);
        output.Write("\n"u8);
    }

    private static void NameSubtypes(JsonTypeInfo info)
    {
        foreach (var variant in Variants[info.Type])
        {
            info.PolymorphismOptions ??= new() { UnknownDerivedTypeHandling = JsonUnknownDerivedTypeHandling.FallBackToBaseType };
            info.PolymorphismOptions.DerivedTypes.Add(new JsonDerivedType(variant, NameOf(variant)));
        }
    }

    // Microgrids.Domain.Markets.Stackelberg.CallForOffers is stackelberg/call-for-offers.
    private static string NameOf(Type variant) => variant.GetCustomAttribute<VariantAttribute>()!.ReleasedName
        ?? string.Join('/',
            variant.Namespace!.Split('.').Skip(3).Take(1).Append(variant.Name).Select(JsonNamingPolicy.KebabCaseLower.ConvertName));
}
