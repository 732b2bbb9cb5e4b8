using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microgrids.Actors.Journal;
using Microgrids.Domain;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;
using ProtoBuf.Meta;

namespace Microgrids.Actors.Protocol;

/// <summary>
/// Protobuf for all that is stored or sent. A record's fields are numbered in the order of its constructor, so a released record
/// only ever grows at its end; a subtype is a field of its base, numbered by its <see cref="VariantAttribute"/>.
/// </summary>
public static class Codec
{
    private static readonly Type[] Roots = [typeof(FormatHeader), typeof(Inputs), typeof(StepRecord), typeof(Message)];
    private static readonly Dictionary<Type, Type> StoredAs = new()
    {
        [typeof(Feeder)] = typeof(StoredFeeder),
        [typeof(Levels)] = typeof(StoredLevels),
        [typeof(MicrogridSpec)] = typeof(StoredMicrogrid),
        [typeof(MicrogridPlan)] = typeof(StoredPlan),
        [typeof(Trajectory)] = typeof(StoredTrajectory),
        [typeof(WindowRecord)] = typeof(StoredWindow),
    };

    private static readonly ConcurrentDictionary<Type, FieldInfo[]> ArrayFields = new();
    private static readonly Lazy<RuntimeTypeModel> Model = new(Build);

    /// <summary>Generates the serialisers now, which a run does on its second core while the first reads the scenario.</summary>
    public static void Prepare() => Model.Value.CompileInPlace();

    public static byte[] Encode<T>(T value)
    {
        using var bytes = new MemoryStream();
        Write(bytes, value);
        return bytes.ToArray();
    }

    public static void Write<T>(Stream stream, T value) => Model.Value.Serialize(stream, value);

    public static T Decode<T>(ReadOnlyMemory<byte> bytes) => Model.Value.Deserialize<T>(bytes);

    /// <summary>Whether two values are the same, bit for bit.</summary>
    public static bool Same<T>(T first, T second) => Encode(first).AsSpan().SequenceEqual(Encode(second));

    /// <summary>The journal's messages as a .proto file.</summary>
    public static string JournalSchema() => Model.Value.GetSchema(new SchemaGenerationOptions
    {
        Syntax = ProtoSyntax.Proto2,
        Package = "microgrids",
        // The values of all enums share one scope with the messages.
        Flags = SchemaGenerationFlags.IncludeEnumNamePrefix,
        Types = { typeof(Inputs), typeof(StepRecord) },
    });

    /// <summary>Protobuf cannot tell an empty array from none, so every array starts out empty.</summary>
    public static object Blank(Type type)
    {
        var blank = RuntimeHelpers.GetUninitializedObject(type);
        var arrays = ArrayFields.GetOrAdd(type, record =>
            Array.FindAll(record.GetFields(BindingFlags.Instance | BindingFlags.NonPublic), field => field.FieldType.IsArray));
        foreach (var field in arrays)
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
        var known = new HashSet<Type>();
        Array.ForEach(Roots, Register);
        // A schema has no namespaces, so types of one name are told apart by their folders.
        foreach (var type in known.Where(type => !type.IsGenericType).GroupBy(type => type.Name)
            .Where(named => named.Count() > 1).SelectMany(named => named))
            model[type].Name = type.Namespace!.Split('.').Skip(2).First(folder => folder != nameof(Domain.Markets)) + type.Name;
        return model;

        void Register(Type type)
        {
            if (!type.IsClass || type == typeof(string) || !known.Add(type))
                return;
            var message = model.Add(type, applyDefaultBehaviour: false);
            if (StoredAs.TryGetValue(type, out var stored))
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
            message.SetFactory(typeof(Codec).GetMethod(nameof(Blank)));
            foreach (var parameter in type.GetConstructors().MaxBy(constructor => constructor.GetParameters().Length)!.GetParameters())
            {
                var element = parameter.ParameterType.GetElementType();
                Register(element ?? parameter.ParameterType);
                message.AddField(parameter.Position + 1, parameter.Name).IsPacked = element?.IsPrimitive == true;
            }
        }
    }
}
