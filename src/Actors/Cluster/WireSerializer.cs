using Akka.Actor;
using Akka.Serialization;
using Microgrids.Actors.Protocol;

namespace Microgrids.Actors.Cluster;

/// <summary>Puts a <see cref="Message"/> on the wire as protobuf. No class name is sent, and none that arrives is looked up.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    public const int Id = 7001;
    private const int EnvelopeBytes = 2048;
    private const string FrameSize = "akka.remote.dot-netty.tcp.maximum-frame-size";
    private readonly long maxBytes = system.Settings.Config.GetByteSize(FrameSize)!.Value - EnvelopeBytes;

    public override int Identifier => Id;

    public override string Manifest(object o) => "";

    /// <summary>Akka would drop a frame that is too large, and it would be sent again for ever. A fault travels in its place.</summary>
    public override byte[] ToBinary(object obj)
    {
        var bytes = Codec.Encode((Message)obj);
        if (bytes.Length <= maxBytes)
            return bytes;
        var fault = new Fault(
            $"a message of {bytes.Length} bytes is over the limit of {maxBytes}; raise {FrameSize} on all nodes with --akka");
        return Codec.Encode<Message>(obj switch
        {
            Request request => request with { Body = fault },
            Reply reply => reply with { Body = fault },
            _ => fault,
        });
    }

    public override object FromBinary(byte[] bytes, string manifest) => Codec.Decode<Message>(bytes);
}
