using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;

namespace Microgrids.Actors.Protocol.Wire;

/// <summary>Writes records as protobuf, into a buffer that its thread keeps. Only null is left out.</summary>
internal sealed class WireWriter
{
    private const int MostKeptBytes = 16 << 20, MostVarintBytes = 10;

    [ThreadStatic]
    private static WireWriter? idle;

    private byte[] bytes = new byte[4096];
    private int length;

    public static ReadOnlySpan<byte> Write(RecordShape shape, object value)
    {
        var writer = idle ?? new WireWriter();
        (idle, writer.length) = (null, 0);
        writer.Record(shape, value);
        idle = writer.bytes.Length <= MostKeptBytes ? writer : null;
        return writer.bytes.AsSpan(0, writer.length);
    }

    private void Record(RecordShape declared, object value)
    {
        if (declared.Twin is { } twin)
            (declared, value) = (twin, declared.Stored(value));
        var lineage = (declared.IsSealed ? declared : RecordShape.Of(value.GetType())).Lineage;
        if (lineage[0] != declared.Lineage[0])
            throw new NotSupportedException($"{value.GetType().Name} has no number among the kinds of {declared.Type.Name}");
        Fields(lineage, 0, value);
    }

    private void Fields(RecordShape[] lineage, int generation, object value)
    {
        if (generation + 1 < lineage.Length)
        {
            Tag(lineage[generation + 1].Number, WireType.Delimited);
            var start = Open();
            Fields(lineage, generation + 1, value);
            Close(start);
        }

        foreach (var field in lineage[generation].Fields)
        {
            if (field.Field.GetValue(value) is not { } held)
                continue;
            if (!field.IsRepeated)
            {
                One(field, held);
                continue;
            }

            // A checked cast to Array would take as long as all the rest.
            var items = Unsafe.As<Array>(held);
            if (field.IsPacked && items.Length != 1)
            {
                Packed(field, items);
                continue;
            }
            for (var i = 0; i < items.Length; i++)
                One(field, items.GetValue(i)!);
        }
    }

    private void One(FieldShape field, object value)
    {
        Tag(field.Number, field.Wire);
        if (field.IsRecord)
        {
            var start = Open();
            Record(field.Record, value);
            Close(start);
        }
        else
        {
            Scalar(field.Code, value);
        }
    }

    private void Scalar(TypeCode code, object value)
    {
        switch (code)
        {
            case TypeCode.Double:
                BinaryPrimitives.WriteDoubleLittleEndian(Take(sizeof(double)), (double)value);
                break;
            case TypeCode.Single:
                BinaryPrimitives.WriteSingleLittleEndian(Take(sizeof(float)), (float)value);
                break;
            case TypeCode.String:
                var text = (string)value;
                Encoding.UTF8.GetBytes(text, Framed(Encoding.UTF8.GetByteCount(text)));
                break;
            case TypeCode.Object:
                ((byte[])value).CopyTo(Framed(((byte[])value).Length));
                break;
            default:
                Varint(code == TypeCode.Int32 ? (int)value : code == TypeCode.Int64 ? (long)value : (bool)value ? 1 : 0);
                break;
        }
    }

    private void Packed(FieldShape field, Array items)
    {
        Tag(field.Number, WireType.Delimited);
        if (field.Code == TypeCode.Double)
        {
            var numbers = (double[])items;
            MemoryMarshal.AsBytes(numbers.AsSpan()).CopyTo(Framed(sizeof(double) * numbers.Length));
            return;
        }

        var start = Open();
        for (var i = 0; i < items.Length; i++)
            Scalar(field.Code, items.GetValue(i)!);
        Close(start);
    }

    private void Tag(int number, WireType wire) => Varint((number << 3) | (int)wire);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Varint(long value)
    {
        Reserve(MostVarintBytes);
        var rest = (ulong)value;
        for (; rest >= 0x80; rest >>= 7)
            bytes[length++] = (byte)(rest | 0x80);
        bytes[length++] = (byte)rest;
    }

    // Most frames need one byte for their length. The others move up once it is known.
    private int Open()
    {
        Varint(0);
        return length;
    }

    private void Close(int start)
    {
        var count = length - start;
        if (count >= 0x80)
        {
            var more = int.Log2(count) / 7;
            Reserve(more);
            bytes.AsSpan(start, count).CopyTo(bytes.AsSpan(start + more));
        }
        length = start - 1;
        Varint(count);
        length += count;
    }

    private Span<byte> Framed(int count)
    {
        Varint(count);
        return Take(count);
    }

    private Span<byte> Take(int count)
    {
        Reserve(count);
        length += count;
        return bytes.AsSpan(length - count, count);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Reserve(int count)
    {
        if (count > bytes.Length - length)
            Array.Resize(ref bytes, (int)Math.Min(Array.MaxLength, 2L * (length + (long)count)));
    }
}
