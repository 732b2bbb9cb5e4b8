using System.Net.Sockets;
using System.Reflection;
using Akka.Actor;
using Akka.Actor.Setup;
using Akka.Cluster.Sharding;
using Akka.Cluster.Tools.Singleton;
using Akka.Configuration;
using Akka.DistributedData;
using Akka.Remote.Transport.DotNetty;

namespace Microgrids.Actors.Cluster;

/// <summary>How one process takes part in a cluster.</summary>
/// <param name="Listen">The address that it binds. Port 0 takes any free one.</param>
public sealed record NodeSettings(Endpoint Listen)
{
    internal const string CoordinatorRole = "coordinator", WorkerRole = "worker";
    private const int SpareThreads = 8;

    /// <summary>The address under which the others reach it, where that is another.</summary>
    public Endpoint? Advertise { get; init; }

    public NodeCertificate? Certificate { get; init; }

    /// <summary>Whether it may talk beyond loopback without a certificate.</summary>
    public bool TrustsNetwork { get; init; }

    /// <summary>HOCON that overrides Akka's settings.</summary>
    public string AkkaOverrides { get; init; } = "";

    /// <summary>The release, and its commit where the build knew it. Only the same code is sure to give the same bytes.</summary>
    internal static string VersionOf(ActorSystem system) => system.Settings.Config.GetString(
        "microgrids.version",
        typeof(NodeSettings).Assembly.GetCustomAttribute<AssemblyInformationalVersionAttribute>()!.InformationalVersion);

    /// <exception cref="ClusterException">The addresses are unsafe, or the others could not use them.</exception>
    internal void Check(Endpoint? seed = null)
    {
        var open = Array.Find([Listen, Advertise, seed], address => address?.IsLoopback == false);
        if (open is not null && Certificate is null && !TrustsNetwork)
        {
            throw new ClusterException($"{open} is not a loopback address, so this node needs --tls FILE (see: microgrids certificates), " +
                "or --trusted-network if all who can reach it may control it");
        }

        if ((Advertise ?? Listen).IsEveryInterface)
            throw new ClusterException($"{Advertise ?? Listen} is no address that others can call; give one with --advertise");
        if (Advertise?.Port == 0 || seed?.Port == 0 || (Advertise is not null && Listen.Port == 0))
            throw new ClusterException("port 0 (any free port) goes with --listen alone, not with --advertise or --join");
        if (seed == (Advertise ?? Listen))
            throw new ClusterException($"--join {seed} is this worker's own address; it takes the address that the run listens on");
    }

    /// <exception cref="ClusterException">The address cannot be bound.</exception>
    internal ActorSystem Start(string role, Action<string> say)
    {
        // The pool grows by two threads a second, and heartbeats would wait behind the operator's solver and the journal.
        ThreadPool.SetMinThreads(Environment.ProcessorCount + SpareThreads, 1);
        var setup = ActorSystemSetup.Create(BootstrapSetup.Create().WithConfig(Config(role)));
        try
        {
            return ActorSystem.Create("microgrids", Certificate is null ? setup : setup.And(MutualTls(Certificate, say)));
        }
        catch (AggregateException failure) when (failure.GetBaseException().GetBaseException() is SocketException cause)
        {
            throw new ClusterException($"--listen {Listen}: {cause.Message}");
        }
    }

    private static DotNettySslSetup MutualTls(NodeCertificate certificate, Action<string> say)
    {
        string? lastRefusal = null;
        return new DotNettySslSetup(certificate.Own, suppressValidation: false, requireMutualAuthentication: true, (peer, _, _, _, _) =>
        {
            var refusal = certificate.Refusal(peer);
            if (refusal is not null && Interlocked.Exchange(ref lastRefusal, refusal) != refusal)
                say($"refused a node: {refusal}");
            return refusal is null;
        });
    }

    private Config Config(string role) => ConfigurationFactory.ParseString($$"""
        akka.cluster.roles = [{{role}}]
        akka.remote.dot-netty.tcp {
          hostname = {{AkkaSettings.Quoted(Listen.Host.Trim('[', ']'))}}
          port = {{Listen.Port}}
          public-hostname = {{AkkaSettings.Quoted((Advertise ?? Listen).Host.Trim('[', ']'))}}
          public-port = {{Advertise?.Port ?? 0}}
          enable-ssl = {{(Certificate is null ? "off" : "on")}}
        }
        """)
        .WithFallback(ConfigurationFactory.ParseString(AkkaOverrides))
        .WithFallback(AkkaSettings.Embedded("cluster"))
        .WithFallback(AkkaSettings.Embedded("local"))
        .WithFallback(ClusterSharding.DefaultConfig())
        .WithFallback(ClusterSingleton.DefaultConfig())
        .WithFallback(DistributedData.DefaultConfig());
}
