using System.Reflection;
using System.Runtime.CompilerServices;
using Microgrids.Actors.Journal;
using Microgrids.Actors.Protocol;
using Microgrids.Actors.Protocol.Wire;
using Microgrids.Domain;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Records;
using ProtoBuf.Meta;

namespace Microgrids.Host.Tests.Runs;

/// <summary>The records as protobuf-net writes and reads them, which formats 1 to 5 began with. It also prints their schema.</summary>
public static class ReferenceCodec
{
    private static readonly Type[] Roots = [typeof(FormatHeader), typeof(Inputs), typeof(StepRecord), typeof(Message)];
    private static readonly HashSet<Type> Known = [];
    private static readonly RuntimeTypeModel Model = Build();

    /// <summary>All that are stored or sent.</summary>
    public static IEnumerable<Type> Types => Known.OrderBy(type => type.FullName, StringComparer.Ordinal);

    public static byte[] Encode<T>(T value)
    {
        using var bytes = new MemoryStream();
        Model.Serialize(bytes, value);
        return bytes.ToArray();
    }

    public static T Decode<T>(ReadOnlyMemory<byte> bytes) => Model.Deserialize<T>(bytes);

    /// <summary>The journal's messages as a .proto file.</summary>
    public static string JournalSchema() => Model.GetSchema(new SchemaGenerationOptions
    {
        Syntax = ProtoSyntax.Proto2,
        Package = "microgrids",
        // The values of all enums share one scope with the messages.
        Flags = SchemaGenerationFlags.IncludeEnumNamePrefix,
        Types = { typeof(Inputs), typeof(StepRecord) },
    });

    public static object Blank(Type type)
    {
        var blank = RuntimeHelpers.GetUninitializedObject(type);
        foreach (var field in type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Where(field => field.FieldType.IsArray))
            field.SetValue(blank, Array.CreateInstanceFromArrayType(field.FieldType, 0));
        return blank;
    }

    private static RuntimeTypeModel Build()
    {
        var model = RuntimeTypeModel.Create();
        model.UseImplicitZeroDefaults = false;
        var variants = new[] { typeof(Scenario), typeof(Message) }.SelectMany(type => type.Assembly.GetExportedTypes())
            .Where(type => type.IsDefined(typeof(VariantAttribute)))
            .Select(type =>
                (Type: type.BaseType == typeof(Asset) ? StoredAsset.TypeFor(type) : type, Number: VariantAttribute.NumberOf(type)))
            .ToLookup(variant => variant.Type.BaseType);
        Array.ForEach(Roots, Register);
        // A schema has no namespaces, so types of one name are told apart by their folders.
        foreach (var type in Known.Where(type => !type.IsGenericType).GroupBy(type => type.Name)
            .Where(named => named.Count() > 1).SelectMany(named => named))
            model[type].Name = type.Namespace!.Split('.').Skip(2).First(folder => folder != nameof(Domain.Markets)) + type.Name;
        return model;

        void Register(Type type)
        {
            if (!type.IsClass || type == typeof(string) || !Known.Add(type))
                return;
            var message = model.Add(type, applyDefaultBehaviour: false);
            if (RecordShape.Twins.TryGetValue(type, out var stored))
            {
                Register(stored);
                message.SetSurrogate(stored);
                return;
            }
            foreach (var (variant, number) in variants[type])
            {
                Register(variant);
                message.AddSubType(number, variant);
            }

            if (type.IsAbstract)
                return;
            message.SetFactory(typeof(ReferenceCodec).GetMethod(nameof(Blank)));
            foreach (var parameter in type.GetConstructors().MaxBy(constructor => constructor.GetParameters().Length)!.GetParameters())
            {
                var element = parameter.ParameterType.GetElementType();
                Register(element ?? parameter.ParameterType);
                message.AddField(parameter.Position + 1, parameter.Name).IsPacked = element?.IsPrimitive == true;
            }
        }
    }
}
