using System.Text.RegularExpressions;
using Npgsql;
using Parameter = (string Key, string Value);

namespace Microgrids.Actors.Journal;

/// <summary>
/// Reads Npgsql's keywords, and the two forms that psql and other clients of libpq take: a postgresql:// address, and key=value pairs
/// between spaces. No message repeats the text, as it may hold a password.
/// </summary>
internal static partial class PostgresSettings
{
    /// <summary>libpq's parameters that Npgsql has under another name.</summary>
    private static readonly Dictionary<string, string> Keywords = new()
    {
        ["user"] = "Username",
        ["dbname"] = "Database",
        ["connect_timeout"] = "Timeout",
        ["application_name"] = "Application Name",
        ["client_encoding"] = "Client Encoding",
        ["channel_binding"] = "Channel Binding",
        ["require_auth"] = "Require Auth",
        ["gssencmode"] = "GSS Encryption Mode",
        ["krbsrvname"] = "Kerberos Service Name",
        ["sslcert"] = "SSL Certificate",
        ["sslrootcert"] = "Root Certificate",
        ["keepalives_idle"] = "TCP Keepalive Time",
        ["keepalives_interval"] = "TCP Keepalive Interval",
        ["target_session_attrs"] = "Target Session Attributes",
    };

    public static NpgsqlConnectionStringBuilder Parse(string text)
    {
        try
        {
            var settings = text.Split("://") is ["postgres" or "postgresql", _, ..] ? FromLibpq([.. OfAddress(text)])
                : Pairs().Match(text) is { Success: true } pairs ? FromLibpq([.. OfPairs(pairs)])
                : new NpgsqlConnectionStringBuilder(text);

            // Messages show the host, so it must not have swallowed other keywords.
            return settings.Host is { Length: > 0 } host && !host.Contains('=', StringComparison.Ordinal)
                ? settings
                : throw new FormatException();
        }
        catch (Exception failure) when (failure is ArgumentException or FormatException or KeyNotFoundException or OverflowException)
        {
            throw Unreadable("write it like Host=HOST;Username=USER;Password=SECRET;Database=NAME or postgresql://USER:SECRET@HOST/NAME");
        }
    }

    private static IEnumerable<Parameter> OfAddress(string text)
    {
        var address = Address().Match(text) is { Success: true } match ? match : throw new FormatException();
        foreach (var key in (string[])["user", "password", "host", "port", "dbname"])
        {
            if (address.Groups[key].Length > 0)
                yield return (key, Uri.UnescapeDataString(address.Groups[key].Value));
        }

        foreach (var pair in address.Groups["query"].Value.Split('&', StringSplitOptions.RemoveEmptyEntries))
        {
            yield return pair.Split('=', 2) is [var key, var value]
                ? (Uri.UnescapeDataString(key), Uri.UnescapeDataString(value))
                : throw new FormatException();
        }
    }

    private static IEnumerable<Parameter> OfPairs(Match pairs) => pairs.Groups["key"].Captures
        .Zip(pairs.Groups["value"].Captures, (key, value) => (key.Value, Escape().Replace(value.Value, "$1")));

    private static NpgsqlConnectionStringBuilder FromLibpq(Parameter[] parameters)
    {
        var settings = new NpgsqlConnectionStringBuilder();
        foreach (var (index, (key, value)) in parameters.Index())
        {
            try
            {
                Set(settings, key, value);
            }
            catch (ArgumentException) when (index == 0 || parameters[index - 1].Key != "password" || Keywords.ContainsKey(key))
            {
                // What follows a password may be the rest of it, and is not named.
                throw Unreadable($"its parameter {key} is not supported, or not with that value");
            }
        }

        // libpq checks the server's certificate as soon as it is given an authority.
        if (settings is { SslMode: SslMode.Require, RootCertificate: not null })
            settings.SslMode = SslMode.VerifyCA;

        // The system's authorities are Npgsql's default, and libpq then checks the server's name too.
        if (settings.RootCertificate == "system" && settings.Remove(Keywords["sslrootcert"]))
            settings.SslMode = SslMode.VerifyFull;

        // Npgsql takes this only where there is a choice.
        if (settings.Host?.Contains(',', StringComparison.Ordinal) != true)
            settings.Remove(Keywords["target_session_attrs"]);
        return settings;
    }

    private static void Set(NpgsqlConnectionStringBuilder settings, string key, string value)
    {
        switch (key, value)
        {
            case ("sslmode", _):
                settings[key] = value.Replace("-", "", StringComparison.Ordinal);
                break;
            case ("ssl", "true"):
                settings.SslMode = SslMode.Require;
                break;
            case ("keepalives", _):
                settings.TcpKeepAlive = value != "0";
                break;
            case ("load_balance_hosts", "random" or "disable"):
                settings.LoadBalanceHosts = value == "random";
                break;
            case ("fallback_application_name", _):
                settings.ApplicationName ??= value;
                break;

            // Npgsql has no such settings, and nothing is less safe without them.
            case ("keepalives_count" or "tcp_user_timeout" or "sslcompression" or "sslsni", _):
                break;
            default:
                settings[Keywords.GetValueOrDefault(key, key)] = value;
                break;
        }
    }

    private static JournalException Unreadable(string remedy) =>
        new($"the database's connection string cannot be read (it is not shown, as it may hold a password); {remedy}");

    // A password with a bare slash would be read as a port and a database, and then be shown, so no @ may stand in those.
    [GeneratedRegex(@"^\w+://((?<user>[^:@/?]*)(:(?<password>[^@/]*))?@)?"
        + @"(\[(?<host>[^\]@]+)\](:(?<port>[0-9]+))?|(?<host>[^:,@/?]*)(:(?<port>[0-9]+))?|(?<host>[^@/?]+,[^@/?]+))"
        + @"(/(?<dbname>[^@?]*))?(\?(?<query>.*))?\z")]
    private static partial Regex Address();

    [GeneratedRegex(@"^\s*((?<key>[a-z_]+)\s*=\s*('(?<value>([^'\\]|\\.)*)'|(?<value>([^\s'\\;]|\\.)+))(\s+|\z))+\z")]
    private static partial Regex Pairs();

    [GeneratedRegex(@"\\(.)")]
    private static partial Regex Escape();
}
