using Microgrids.Actors.Protocol;
using Microgrids.Domain.Clearing;

namespace Microgrids.Host.Results;

/// <summary>The size of a message as protobuf, without compression or any transport's headers.</summary>
internal static class MessageBytes
{
    public static int Of(object message) => message switch
    {
        Announcement announcement => Codec.Borrow(announcement).Length,
        Bid bid => Codec.Borrow(bid).Length,
        _ => Codec.Borrow((Award)message).Length,
    };
}
