using System.CommandLine;
using System.Security.Cryptography;
using System.Text;
using Microgrids.Actors.Cluster;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Commands;

/// <summary>The options of every process that may take part in a cluster.</summary>
internal sealed class NodeOptions
{
    private readonly Option<Endpoint> listen;
    private readonly Option<Endpoint> advertise = Address("--advertise", "The address that other nodes call, if not that of --listen");
    private readonly Option<string> tls = new("--tls") { Description = "This node's file from microgrids certificates", HelpName = "FILE" };
    private readonly Option<bool> trusted = new("--trusted-network") { Description = "Talk beyond loopback without TLS" };
    private readonly Option<string> akka = new("--akka") { Description = "A HOCON file that overrides Akka's settings", HelpName = "FILE" };

    public NodeOptions(Command command, Option<Endpoint> listen)
    {
        this.listen = listen;
        Array.ForEach<Option>([listen, advertise, tls, trusted, akka], command.Add);
    }

    public static Option<Endpoint> Address(string name, string description, bool required = false) => new(name)
    {
        Description = description,
        HelpName = "HOST:PORT",
        Required = required,
        CustomParser = given =>
        {
            var endpoint = Endpoint.Parse(given.Tokens[0].Value);
            if (endpoint is null)
                given.AddError($"{name} {Wording.Quote(given.Tokens[0].Value)} is no address; write it like 127.0.0.1:2552 or [::1]:2552");
            return endpoint;
        },
    };

    /// <summary>Null where the process is to stay alone.</summary>
    public NodeSettings? Settings(ParseResult given)
    {
        if (given.GetValue(listen) is not { } address)
        {
            return Array.Find<Option>([advertise, tls, trusted], option => given.GetResult(option) is { Implicit: false }) is { } stray
                ? throw new InputException($"{stray.Name} goes with --listen")
                : null;
        }

        return new NodeSettings(address)
        {
            Advertise = given.GetValue(advertise),
            Certificate = given.GetValue(tls) is { } path ? Certificate(path) : null,
            TrustsNetwork = given.GetValue(trusted),
            AkkaOverrides = AkkaOverrides(given),
        };
    }

    // Akka's own parser hangs on some mistakes, so it gets only what the strict reader made of the file.
    public string AkkaOverrides(ParseResult given) =>
        given.GetValue(akka) is { } path ? Scenarios.Hocon.HoconJson.Of(SourceFile.Load(path, InputLimits.ScenarioBytes)) : "";

    private static NodeCertificate Certificate(string path)
    {
        try
        {
            return NodeCertificate.Read(Encoding.UTF8.GetString(SourceFile.Load(path, InputLimits.ScenarioBytes).Bytes));
        }
        catch (CryptographicException fault)
        {
            throw new InputException($"--tls {path} takes a node's file from microgrids certificates: {fault.Message}");
        }
    }
}
