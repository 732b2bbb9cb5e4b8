using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using Microgrids.Domain;
using Microgrids.Domain.Assets;
using Microgrids.Domain.Clearing;
using Microgrids.Domain.Grid;
using Microgrids.Domain.Records;
using Microgrids.Domain.Time;

namespace Microgrids.Actors.Protocol.Wire;

/// <summary>
/// A record as a protobuf message. Its fields are numbered in the order of its constructor, so a released record only ever grows at its
/// end. A variant is the first field of its base, under the number of its <see cref="VariantAttribute"/>.
/// </summary>
internal sealed class RecordShape
{
    private static readonly ConcurrentDictionary<Type, RecordShape> Known = new();
    private static readonly Lazy<ILookup<Type?, Type>> VariantsByBase = new(FindVariants);
    private readonly (MethodInvoker Store, MethodInvoker Restore)? conversions;

    private RecordShape(Type type)
    {
        (Type, IsSealed) = (type, type.IsSealed);
        if (Twins.TryGetValue(type, out var twin))
        {
            MethodInvoker From(Type source) => MethodInvoker.Create(twin.GetMethod("op_Implicit", [source])!);
            (Twin, conversions) = (Of(twin), (From(type), From(twin)));
        }

        var numbered = type.BaseType == typeof(StoredAsset) ? type.GenericTypeArguments[0] : type.BaseType == typeof(Asset) ? null : type;
        Number = numbered?.GetCustomAttribute<VariantAttribute>()?.Number ?? 0;
        Lineage = [.. Number == 0 ? [] : Of(type.BaseType!).Lineage, this];
        var parameters = type.IsAbstract || Twin is not null
            ? []
            : type.GetConstructors().MaxBy(constructor => constructor.GetParameters().Length)!.GetParameters();
        Fields = Array.ConvertAll(parameters, parameter => new FieldShape(type, parameter));
    }

    /// <summary>The records that are stored as others, which hold what earlier formats had, or pack it.</summary>
    public static Dictionary<Type, Type> Twins { get; } = new()
    {
        [typeof(Feeder)] = typeof(StoredFeeder),
        [typeof(Levels)] = typeof(StoredLevels),
        [typeof(MicrogridSpec)] = typeof(StoredMicrogrid),
        [typeof(MicrogridPlan)] = typeof(StoredPlan),
        [typeof(Trajectory)] = typeof(StoredTrajectory),
        [typeof(WindowRecord)] = typeof(StoredWindow),
    };

    public Type Type { get; }

    /// <summary>Whether it has no variants.</summary>
    public bool IsSealed { get; }

    public RecordShape? Twin { get; }

    /// <summary>Among the variants of its base; 0 where it is none.</summary>
    public int Number { get; }

    /// <summary>From the outermost message down to its own.</summary>
    public RecordShape[] Lineage { get; }

    public FieldShape[] Fields { get; }

    private Dictionary<int, RecordShape> Variants =>
        field ??= IsSealed ? [] : VariantsByBase.Value[Type].Select(Of).ToDictionary(variant => variant.Number);

    private (FieldInfo Field, Array Empty)[] Arrays => field ??=
    [
        .. Type.GetFields(BindingFlags.Instance | BindingFlags.NonPublic).Where(one => one.FieldType.IsArray)
            .Select(one => (one, Array.CreateInstanceFromArrayType(one.FieldType, 0))),
    ];

    public static RecordShape Of(Type type) => Known.GetOrAdd(type, static unknown => new RecordShape(unknown));

    public RecordShape? VariantAt(int number) => Variants.GetValueOrDefault(number);

    public object Stored(object value) => conversions!.Value.Store.Invoke(null, value)!;

    public object Restored(object stored) => conversions!.Value.Restore.Invoke(null, stored)!;

    /// <summary>Protobuf cannot tell an empty array from none, so every array starts out empty.</summary>
    public object Blank()
    {
        var blank = Type.IsAbstract
            ? throw new InvalidDataException($"a {Type.Name} is of no known kind")
            : RuntimeHelpers.GetUninitializedObject(Type);
        foreach (var (array, empty) in Arrays)
            array.SetValue(blank, empty);
        return blank;
    }

    private static ILookup<Type?, Type> FindVariants() => new[] { typeof(Scenario), typeof(Message) }
        .SelectMany(type => type.Assembly.GetExportedTypes()).Where(type => type.IsDefined(typeof(VariantAttribute)))
        .Select(type => type.BaseType == typeof(Asset) ? StoredAsset.TypeFor(type) : type).ToLookup(type => type.BaseType);
}
