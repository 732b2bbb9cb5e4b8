using System.Buffers.Binary;
using System.IO.Compression;
using Microgrids.Actors.Protocol;

namespace Microgrids.Actors.Journal;

/// <summary>An event's bytes: a protobuf message in gzip, whose checksum shows damage.</summary>
public static class JournalEvents
{
    /// <summary>The sequence number of the inputs. The steps follow it.</summary>
    public const long InputsNumber = 1;

    // gzip's header and trailer, which ends with the unpacked length.
    private const int GzipFrameBytes = 18;
    private const int MaxCompressionRatio = 1100;

    public static long NumberOf(int step) => step + InputsNumber + 1;

    public static byte[] Pack<T>(T value)
    {
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
            Codec.Write(gzip, value);
        return packed.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes are damaged.</exception>
    public static byte[] Unpack(byte[] packed)
    {
        var length = packed.Length > GzipFrameBytes ? BinaryPrimitives.ReadInt32LittleEndian(packed.AsSpan(^4)) : -1;
        if (length < 0 || length > (long)packed.Length * MaxCompressionRatio)
            throw new InvalidDataException("its length is wrong");
        using var gzip = new GZipStream(new MemoryStream(packed), CompressionMode.Decompress);
        var bytes = new byte[length];
        if (gzip.ReadAtLeast(bytes, length, throwOnEndOfStream: false) < length || gzip.ReadByte() >= 0)
            throw new InvalidDataException("its length is wrong");
        return bytes;
    }
}
