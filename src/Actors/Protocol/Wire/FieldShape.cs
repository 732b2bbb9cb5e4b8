using System.Reflection;

namespace Microgrids.Actors.Protocol.Wire;

/// <summary>How protobuf frames a value.</summary>
internal enum WireType
{
    Varint = 0,
    Fixed64 = 1,
    Delimited = 2,
    Fixed32 = 5,
}

/// <summary>One parameter of a record. It is read from, and written to, the field behind its property.</summary>
internal sealed class FieldShape
{
    public FieldShape(Type record, ParameterInfo parameter)
    {
        Number = parameter.Position + 1;
        Field = record.GetProperty(parameter.Name ?? "")?.DeclaringType!
            .GetField($"<{parameter.Name}>k__BackingField", BindingFlags.Instance | BindingFlags.NonPublic)
            ?? throw new NotSupportedException($"{record.Name}.{parameter.Name} has no field to be stored from");
        var type = parameter.ParameterType;
        IsRepeated = type.IsArray && type != typeof(byte[]);
        Item = IsRepeated ? type.GetElementType()! : Nullable.GetUnderlyingType(type) ?? type;
        Code = Type.GetTypeCode(Item);
        IsPacked = IsRepeated && Item.IsPrimitive;
        IsRecord = Code == TypeCode.Object && !Item.IsArray;
        Wire = Code switch
        {
            TypeCode.Boolean or TypeCode.Int32 or TypeCode.Int64 => WireType.Varint,
            TypeCode.Double => WireType.Fixed64,
            TypeCode.Single => WireType.Fixed32,
            _ when !Item.IsValueType && (!Item.IsArray || !IsRepeated) => WireType.Delimited,
            _ => throw new NotSupportedException($"{record.Name}.{parameter.Name} is of a type that cannot be stored"),
        };
    }

    public int Number { get; }

    public FieldInfo Field { get; }

    /// <summary>Its type, or that of its items.</summary>
    public Type Item { get; }

    /// <summary>That of an enum is its number's.</summary>
    public TypeCode Code { get; }

    public WireType Wire { get; }

    public bool IsRepeated { get; }

    /// <summary>Whether its items share one frame, unless there is just one.</summary>
    public bool IsPacked { get; }

    public bool IsRecord { get; }

    /// <summary>Found only when it is needed, as a record may hold its own kind.</summary>
    public RecordShape Record => field ??= RecordShape.Of(Item);
}
