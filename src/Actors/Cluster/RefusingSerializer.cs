using System.Runtime.Serialization;
using Akka.Actor;
using Akka.Serialization;

namespace Microgrids.Actors.Cluster;

/// <summary>Takes the place of Akka's serializers for arbitrary classes, whose numbers are then unknown to this node.</summary>
internal sealed class RefusingSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    // Akka calls this one where the serializer that was replaced has settings.
    public RefusingSerializer(ExtendedActorSystem system, Akka.Configuration.Config _)
        : this(system)
    {
    }

    public override int Identifier => WireSerializer.Id + 1;

    public override string Manifest(object o) => "";

    public override byte[] ToBinary(object obj) => throw new SerializationException($"{obj.GetType()} may not leave its process");

    public override object FromBinary(byte[] bytes, string manifest) => throw new SerializationException("no such message is taken");
}
