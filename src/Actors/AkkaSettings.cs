using System.Text.Json;
using Akka.Actor;
using Akka.Configuration;

namespace Microgrids.Actors;

/// <summary>Akka's settings: the user's overrides, then the files of hocon/, which travel inside this assembly.</summary>
internal static class AkkaSettings
{
    public static Config Local(string overrides) => ConfigurationFactory.ParseString(overrides).WithFallback(Embedded("local"));

    public static Config Embedded(string name)
    {
        using var text = new StreamReader(typeof(AkkaSettings).Assembly.GetManifestResourceStream($"hocon/{name}.conf")!);
        return ConfigurationFactory.ParseString(text.ReadToEnd());
    }

    public static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text)}\"";

    public static Props OnSolverDispatcher(this Props props, ActorSystem system) =>
        props.WithDispatcher(system.Settings.Config.GetString("microgrids.solver-dispatcher"));
}
