using System.Buffers.Binary;
using System.IO.Compression;
using Microgrids.Actors.Protocol;
using Microgrids.Domain.Records;
using ZstdSharp;
using ZstdSharp.Unsafe;

namespace Microgrids.Actors.Journal;

/// <summary>
/// An event's bytes: a compressed protobuf message, whose checksum shows damage. A step is in Zstandard. The inputs are in gzip, as all
/// events were up to format 4, so that every release can tell which format a journal has.
/// </summary>
public static class JournalEvents
{
    /// <summary>The sequence number of the inputs. The steps follow it.</summary>
    public const long InputsNumber = 1;

    // gzip's header and trailer, which ends with the unpacked length.
    private const int GzipFrameBytes = 18;
    private const int MaxCompressionRatio = 1100;

    [ThreadStatic]
    private static Compressor? compressor;

    public static long NumberOf(int step) => step + InputsNumber + 1;

    public static byte[] Pack<T>(T value)
    {
        if (value is StepRecord)
            return (compressor ??= NewCompressor()).Wrap(Codec.Borrow(value)).ToArray();
        using var packed = new MemoryStream();
        using (var gzip = new GZipStream(packed, new ZLibCompressionOptions { CompressionLevel = 2 }))
            gzip.Write(Codec.Borrow(value));
        return packed.ToArray();
    }

    /// <exception cref="InvalidDataException">The bytes are damaged.</exception>
    public static byte[] Unpack(byte[] packed) => packed is [0x28, 0xB5, 0x2F, 0xFD, ..] ? FromZstandard(packed) : FromGzip(packed);

    private static Compressor NewCompressor()
    {
        var made = new Compressor(level: 3);
        made.SetParameter(ZSTD_cParameter.ZSTD_c_checksumFlag, 1);
        return made;
    }

    private static byte[] FromZstandard(byte[] packed)
    {
        try
        {
            using var unpacking = new DecompressionStream(new MemoryStream(packed));
            using var bytes = new MemoryStream(4 * packed.Length);
            unpacking.CopyTo(bytes);
            return bytes.ToArray();
        }
        catch (ZstdException damage)
        {
            throw new InvalidDataException(damage.Message);
        }
    }

    private static byte[] FromGzip(byte[] packed)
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
