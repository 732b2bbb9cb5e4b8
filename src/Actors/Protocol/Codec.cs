using Microgrids.Actors.Protocol.Wire;

namespace Microgrids.Actors.Protocol;

/// <summary>Protobuf for all that is stored or sent. <see cref="RecordShape"/> says how a record becomes a message.</summary>
public static class Codec
{
    public static byte[] Encode<T>(T value) => Borrow(value).ToArray();

    /// <summary>The bytes of a value, until this thread encodes another.</summary>
    public static ReadOnlySpan<byte> Borrow<T>(T value) => value is null ? [] : WireWriter.Write(RecordShape.Of(typeof(T)), value);

    /// <exception cref="InvalidDataException">The bytes are no such value.</exception>
    public static T Decode<T>(ReadOnlyMemory<byte> bytes) => (T)WireReader.Read(RecordShape.Of(typeof(T)), bytes.Span);

    /// <summary>Whether two values are the same, bit for bit.</summary>
    public static bool Same<T>(T first, T second) => Encode(first).AsSpan().SequenceEqual(Borrow(second));
}
