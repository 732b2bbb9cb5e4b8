using System.Globalization;
using System.Net;
using Akka.Actor;

namespace Microgrids.Actors.Cluster;

/// <summary>A host and a port. Akka compares addresses as text, so each host has one spelling.</summary>
public sealed record Endpoint(string Host, int Port)
{
    /// <summary>A name counts as beyond this machine, whatever it resolves to today.</summary>
    public bool IsLoopback => IPAddress.TryParse(Host, out var address) && IPAddress.IsLoopback(address);

    public bool IsEveryInterface => Host is "0.0.0.0" or "[::]";

    /// <summary>Reads HOST:PORT, with an IPv6 address in brackets. Null where the text is not that.</summary>
    public static Endpoint? Parse(string text)
    {
        var colon = text.LastIndexOf(':');
        if (colon < 1 || !ushort.TryParse(text.AsSpan(colon + 1), NumberStyles.None, CultureInfo.InvariantCulture, out var port))
            return null;
        var host = text[..colon].ToLowerInvariant();
        return Uri.CheckHostName(host) switch
        {
            UriHostNameType.Dns => new(host == "localhost" ? IPAddress.Loopback.ToString() : host, port),
            UriHostNameType.IPv4 when IPAddress.TryParse(host, out var address) => new(address.ToString(), port),
            UriHostNameType.IPv6 when host[0] == '[' && IPAddress.TryParse(host, out var address) => new($"[{address}]", port),
            _ => null,
        };
    }

    public override string ToString() => $"{Host}:{Port}";

    internal static Endpoint Of(Address address) => new(address.Host!, address.Port!.Value);
}
