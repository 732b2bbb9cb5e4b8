using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;

namespace Microgrids.Host.Tests.Cluster;

/// <summary>Forwards one loopback port to another, as a router with NAT does, and can be made to fail.</summary>
internal sealed class Gateway : IDisposable
{
    private readonly TcpListener listener = new(IPAddress.Loopback, 0);
    private readonly ConcurrentBag<TcpClient> connections = [];
    private volatile bool isLosing;

    public Gateway(string inner)
    {
        listener.Start();
        _ = AcceptAsync(IPEndPoint.Parse(inner));
    }

    public string Address => listener.LocalEndpoint.ToString()!;

    /// <summary>From now on all that is sent is lost, and neither side is told.</summary>
    public void Fail() => isLosing = true;

    /// <summary>Breaks the connections that have lost data, and lets new ones through.</summary>
    public void Recover()
    {
        while (connections.TryTake(out var connection))
            connection.Dispose();
        isLosing = false;
    }

    public void Dispose()
    {
        listener.Dispose();
        Recover();
    }

    private async Task AcceptAsync(IPEndPoint inner)
    {
        while (true)
            _ = ForwardAsync(await listener.AcceptTcpClientAsync(), inner);
    }

    private async Task ForwardAsync(TcpClient caller, IPEndPoint inner)
    {
        using (caller)
        using (var callee = new TcpClient { NoDelay = true })
        {
            caller.NoDelay = true;
            connections.Add(caller);
            await callee.ConnectAsync(inner);
            await Task.WhenAny(CopyAsync(caller.GetStream(), callee.GetStream()), CopyAsync(callee.GetStream(), caller.GetStream()));
        }
    }

    private async Task CopyAsync(Stream from, Stream to)
    {
        var (buffer, hasLost) = (new byte[1 << 16], false);
        while (await from.ReadAsync(buffer) is > 0 and var length)
        {
            hasLost |= isLosing;
            if (!hasLost)
                await to.WriteAsync(buffer.AsMemory(0, length));
        }
    }
}
