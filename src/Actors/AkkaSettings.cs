using System.Text.Json;
using Akka.Actor;
using Akka.Configuration;
using Akka.Persistence.Sql;
using Microgrids.Actors.Journal;

namespace Microgrids.Actors;

/// <summary>Akka's settings: the user's overrides, then the files of hocon/, which travel inside this assembly.</summary>
internal static class AkkaSettings
{
    public static Config ForRun(JournalStore store, string overrides) => ConfigurationFactory
        .ParseString("akka.log-config-on-start = off # It would print the database's password.")
        .WithFallback(ConfigurationFactory.ParseString(overrides))
        .WithFallback(ConfigurationFactory.ParseString(
            $"akka.persistence.journal.sql {{ provider-name = {Quoted(store.Provider)}, "
            + $"connection-string = {Quoted(store.ConnectionString)}, circuit-breaker.call-timeout = {JournalStore.WriteTimeoutSeconds}s, "
            + $"recovery-event-timeout = {JournalStore.WriteTimeoutSeconds}s }}"))
        .WithFallback(Embedded("journal"))
        .WithFallback(Embedded("local"))
        .WithFallback(SqlPersistence.DefaultConfiguration);

    public static Config WithoutJournal(string overrides) => ConfigurationFactory.ParseString(overrides).WithFallback(Embedded("local"));

    public static Config Embedded(string name)
    {
        using var text = new StreamReader(typeof(AkkaSettings).Assembly.GetManifestResourceStream($"hocon/{name}.conf")!);
        return ConfigurationFactory.ParseString(text.ReadToEnd());
    }

    public static string Quoted(string text) => $"\"{JsonEncodedText.Encode(text)}\"";

    public static Props OnSolverDispatcher(this Props props, ActorSystem system) =>
        props.WithDispatcher(system.Settings.Config.GetString("microgrids.solver-dispatcher"));
}
