using System.Buffers.Binary;
using System.Runtime.InteropServices;
using System.Text;

namespace Microgrids.Actors.Protocol.Wire;

/// <summary>Reads records from protobuf, and passes over fields that they do not have. It trusts no length.</summary>
internal ref struct WireReader(ReadOnlySpan<byte> bytes, int depth)
{
    private const int MostDepth = 100;
    private ReadOnlySpan<byte> rest = depth <= MostDepth ? bytes : throw new InvalidDataException("its messages are nested too deeply");

    /// <exception cref="InvalidDataException">The bytes are no such record.</exception>
    public static object Read(RecordShape declared, ReadOnlySpan<byte> bytes, int depth = 0)
    {
        var value = new WireReader(bytes, depth).Fields((declared.Twin ?? declared).Lineage[0]);
        return declared.Twin is not null ? declared.Restored(value)
            : declared.Type.IsInstanceOfType(value) ? value
            : throw new InvalidDataException($"a {value.GetType().Name} stands for a {declared.Type.Name}");
    }

    private object Fields(RecordShape shape)
    {
        object? value = null;
        while (!rest.IsEmpty)
        {
            var tag = Varint();
            var (number, wire) = (tag >> 3, (WireType)(tag & 7));
            if (number > 0 && number <= shape.Fields.Length && shape.Fields[number - 1] is var field)
                field.Field.SetValue(value ??= shape.Blank(), field.IsRepeated ? Items(field, tag, value) : One(field, wire));
            else if (value is null && wire == WireType.Delimited && shape.VariantAt((int)number) is { } variant)
                value = new WireReader(Frame(), depth + 1).Fields(variant);
            else
                Skip(number > 0 ? wire : throw new InvalidDataException("a field has no number"));
        }
        return value ?? shape.Blank();
    }

    private object One(FieldShape field, WireType wire) => wire != field.Wire
        ? throw new InvalidDataException($"the field {field.Number} of a {field.Field.DeclaringType!.Name} is of another type")
        : field.Code switch
        {
            TypeCode.Double => BinaryPrimitives.ReadDoubleLittleEndian(Take(sizeof(double))),
            TypeCode.Single => BinaryPrimitives.ReadSingleLittleEndian(Take(sizeof(float))),
            TypeCode.Boolean => Varint() != 0,
            TypeCode.Int32 => field.Item.IsEnum ? Enum.ToObject(field.Item, (int)Varint()) : (int)Varint(),
            TypeCode.Int64 => Varint(),
            TypeCode.String => Encoding.UTF8.GetString(Frame()),
            _ => field.IsRecord ? Read(field.Record, Frame(), depth + 1) : Frame().ToArray(),
        };

    // The items that follow each other from here on, after those that the record has already.
    private Array Items(FieldShape field, long tag, object record)
    {
        var wire = (WireType)(tag & 7);
        var items = field.IsPacked && wire == WireType.Delimited ? new WireReader(Frame(), depth).Packed(field) : Tagged(field, tag);
        if (field.Field.GetValue(record) is not Array { Length: > 0 } earlier)
            return items;
        var all = Array.CreateInstanceFromArrayType(field.Field.FieldType, earlier.Length + items.Length);
        earlier.CopyTo(all, 0);
        items.CopyTo(all, earlier.Length);
        return all;
    }

    private Array Packed(FieldShape field)
    {
        if (field.Code == TypeCode.Double && rest.Length % sizeof(double) == 0)
            return MemoryMarshal.Cast<byte, double>(rest).ToArray();
        var count = 0;
        for (var ahead = this; !ahead.rest.IsEmpty; count++)
            ahead.Skip(field.Wire);
        var items = Array.CreateInstanceFromArrayType(field.Field.FieldType, count);
        for (var i = 0; i < count; i++)
            items.SetValue(One(field, field.Wire), i);
        return items;
    }

    private Array Tagged(FieldShape field, long tag)
    {
        var (wire, count) = ((WireType)(tag & 7), 0);
        var ahead = this;
        do
        {
            ahead.Skip(wire);
            count++;
        }
        while (!ahead.rest.IsEmpty && ahead.Varint() == tag);
        var items = Array.CreateInstanceFromArrayType(field.Field.FieldType, count);
        for (var i = 0; i < count; i++)
        {
            if (i > 0)
                Varint();
            items.SetValue(One(field, wire), i);
        }
        return items;
    }

    private void Skip(WireType wire)
    {
        if (wire == WireType.Varint)
        {
            Varint();
            return;
        }

        Take(wire switch
        {
            WireType.Fixed64 => sizeof(double),
            WireType.Fixed32 => sizeof(float),
            WireType.Delimited => Varint(),
            _ => throw new InvalidDataException("a field is of no known type"),
        });
    }

    private long Varint()
    {
        var value = 0L;
        for (var shift = 0; shift < 64; shift += 7)
        {
            var next = Take(1)[0];
            value |= (long)(next & 0x7F) << shift;
            if (next < 0x80)
                return value;
        }
        throw new InvalidDataException("a number is too long");
    }

    private ReadOnlySpan<byte> Frame() => Take(Varint());

    private ReadOnlySpan<byte> Take(long count)
    {
        var taken = (ulong)count <= (ulong)rest.Length ? rest[..(int)count] : throw new InvalidDataException("it ends too soon");
        rest = rest[taken.Length..];
        return taken;
    }
}
