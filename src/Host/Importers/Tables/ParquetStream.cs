using System.Buffers.Binary;
using System.Runtime.CompilerServices;
using Parquet.Meta;

namespace Microgrids.Host.Importers.Tables;

/// <summary>
/// A Parquet file that throws where it ends. The library takes the −1 of a stream's end for one more byte of a number,
/// so a damaged file would keep it reading for ever.
/// </summary>
internal sealed class ParquetStream : MemoryStream
{
    private const string ThriftReader = "Parquet.Meta.Proto.ThriftCompactProtocolReader, Parquet";
    private const int TailBytes = 8;

    private ParquetStream(byte[] content)
        : base(content)
    {
    }

    /// <summary>The library parses the footer from a copy of its own, so its parser is first tried on one that throws.</summary>
    public static ParquetStream Of(byte[] content)
    {
        var footerBytes = BinaryPrimitives.ReadInt32LittleEndian(content.AsSpan(^TailBytes));
        using var footer = new ParquetStream(content[^(footerBytes + TailBytes)..^TailBytes]);
        ReadFooter(null, NewThriftReader(footer));
        return new ParquetStream(content);
    }

    public override int ReadByte() => base.ReadByte() is >= 0 and var next ? next : throw new EndOfStreamException();

    [UnsafeAccessor(UnsafeAccessorKind.Constructor)]
    [return: UnsafeAccessorType(ThriftReader)]
    private static extern object NewThriftReader(Stream stream);

    [UnsafeAccessor(UnsafeAccessorKind.StaticMethod, Name = "Read")]
    private static extern FileMetaData ReadFooter(FileMetaData? owner, [UnsafeAccessorType(ThriftReader)] object reader);
}
