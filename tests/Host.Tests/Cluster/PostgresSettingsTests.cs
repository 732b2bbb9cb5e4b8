using Microgrids.Actors.Journal;
using Npgsql;

namespace Microgrids.Host.Tests.Cluster;

public class PostgresSettingsTests
{
    [Theory]
    [InlineData("postgres://ann:p%40ss+1@db:6543/runs", "Host=db;Port=6543;Username=ann;Password=p@ss+1;Database=runs")]
    [InlineData("postgresql://[::1]:5433", "Host=::1;Port=5433")]
    [InlineData("postgresql://one:5432,two:5433/runs?target_session_attrs=read-write&load_balance_hosts=random",
        "Host=one:5432,two:5433;Database=runs;Target Session Attributes=read-write;Load Balance Hosts=true")]
    [InlineData("postgresql:///runs?host=/run/postgresql&user=ann@site", "Host=/run/postgresql;Database=runs;Username=ann@site")]
    [InlineData("postgresql://%2Frun%2FPg/runs", "Host=/run/Pg;Database=runs")]
    [InlineData("postgresql://db?sslmode=verify-full&sslcert=a.crt&sslkey=a.key&channel_binding=require",
        "Host=db;SSL Mode=VerifyFull;SSL Certificate=a.crt;SSL Key=a.key;Channel Binding=Require")]
    [InlineData("postgresql://db?sslmode=require&sslrootcert=ca.crt", "Host=db;SSL Mode=VerifyCA;Root Certificate=ca.crt")]
    [InlineData("postgresql://db?sslrootcert=system&sslmode=require", "Host=db;SSL Mode=VerifyFull")]
    [InlineData("postgresql://db?options=-c%20search_path%3Dsim&connect_timeout=5&keepalives_idle=30&keepalives_count=3",
        "Host=db;Options='-c search_path=sim';Timeout=5;TCP Keepalive Time=30")]
    [InlineData("postgresql://db?Command%20Timeout=7", "Host=db;Command Timeout=7")]
    [InlineData(@"host=db dbname=runs user=ann password='it\'s; mine'", "Host=db;Database=runs;Username=ann;Password=\"it's; mine\"")]
    public void The_forms_of_libpq_mean_what_the_keywords_of_Npgsql_do(string libpq, string npgsql) =>
        Assert.True(PostgresSettings.Parse(libpq).EquivalentTo(new NpgsqlConnectionStringBuilder(npgsql)));

    [Theory]
    [InlineData("postgresql://ann:hunter2@db?sslcrl=revoked.pem", "its parameter sslcrl")]
    [InlineData("postgresql://ann:hunter2@db?sslmode=sometimes", "its parameter sslmode")]
    [InlineData("postgresql://db?password=a&hunter2=b", "write it like")]
    [InlineData("Host=db Password=hunter2", "write it like")]
    public void What_cannot_be_honoured_is_named_without_the_password(string connection, string expected)
    {
        var message = Assert.Throws<JournalException>(() => PostgresSettings.Parse(connection)).Message;

        Assert.Contains(expected, message, StringComparison.Ordinal);
        Assert.DoesNotContain("hunter2", message, StringComparison.Ordinal);
    }
}
