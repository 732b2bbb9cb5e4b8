using System.Diagnostics;
using System.Text;
using Microgrids.Actors.Journal;
using Microgrids.Host.Runs;
using Microgrids.Host.Tests.Studies;
using Npgsql;
using static Microgrids.Host.Tests.Cluster.Site;

namespace Microgrids.Host.Tests.Cluster;

/// <summary>Each test has a database and a user of its own, on the server that tests/with-postgres.sh starts.</summary>
public sealed class PostgresTests : IDisposable
{
    // With all that a connection string, an address or HOCON might trip over.
    private const string Secret = "hunter2", Password = Secret + " \";${x}#@/ü\\";
    private static readonly string? Server = Environment.GetEnvironmentVariable("MICROGRIDS_TEST_POSTGRES");
    private readonly Site site = new();
    private readonly string name = $"test_{Guid.NewGuid():N}";
    private readonly NpgsqlConnectionStringBuilder own;

    public PostgresTests()
    {
        Assert.SkipWhen(Server is null, "needs a PostgreSQL server: run the tests through tests/with-postgres.sh");
        Administer($"create user {name} password '{Password}'");
        Administer($"create database {name} owner {name}");
        own = new NpgsqlConnectionStringBuilder(Server) { Username = name, Password = Password, Database = name };
    }

    private string[] Database => ["--database", own.ConnectionString];

    public void Dispose()
    {
        site.Dispose();
        Administer($"drop database {name} with (force)");
        Administer($"drop user {name}");
    }

    [Fact]
    public void One_database_holds_a_run_on_a_worker_and_its_fork_for_replay_and_export_and_the_password_shows_nowhere()
    {
        var loud = site.Akka("akka { loglevel = DEBUG, stdout-loglevel = DEBUG, log-config-on-start = on }");
        site.Worker();
        var run = site.Run(1, [.. Database, .. loud]);
        AssertEnds(run, ExitCodes.Done);
        InProcess.Succeed(
            ["fork", site.Out, "--at", "2024-06-04T12:00", "--out", site["fork"], .. Database, .. Executable.Set("grid.sell-per-mwh=5")]);

        var replay = new ProcessStartInfo(Executable.Program, ["replay", site["fork"], "--verify"]);
        replay.Environment[Journals.DatabaseVariable] =
            $"postgresql://{name}:{Uri.EscapeDataString(Password)}@{own.Host}:{own.Port}/{name}"
            + "?sslmode=disable&connect_timeout=10&application_name=study&target_session_attrs=read-write&keepalives=1&gssencmode=disable";
        AssertEnds(site.Start(replay), ExitCodes.Done);
        InProcess.Succeed(["export", RunName(), "--out", site["export"], .. Database]);
        InProcess.Succeed("run", Hamlet, "--out", site["alone"]);
        Executable.AssertSameResults(site["alone"], site.Out);
        Executable.AssertSameResults(site["alone"], site["export"]);
        Assert.NotEqual(File.ReadAllText(site["out/ledger.csv"]), File.ReadAllText(site["fork/ledger.csv"]));

        Assert.False(File.Exists(site["out/journal.db"]));
        Assert.Contains("[DEBUG]", run.Wait().Output, StringComparison.Ordinal);
        var written = Directory.GetFiles(site[""], "*", SearchOption.AllDirectories)
            .Select(file => File.ReadAllText(file, Encoding.Latin1));
        Assert.All(written.Concat([run.Wait().Output, run.Errors]), text => Assert.DoesNotContain(Secret, text, StringComparison.Ordinal));

        AssertEnds(site.Start("replay", site.Out), ExitCodes.BadInput, "connect with --database");
        AssertEnds(site.Start(["replay", "nothing", .. Database]), ExitCodes.BadInput, RunName());
    }

    [Fact]
    public void A_run_has_one_writer_and_resumes_after_a_kill_an_outage_and_the_loss_of_its_folder()
    {
        var run = site.Start(["run", Hamlet, "--out", site.Out, .. Endless, .. Database]);
        site.AssertGoesOn(run);
        ProcessStartInfo ResumeByName() => new(Executable.Program, ["resume", RunName(), .. Database]) { WorkingDirectory = site[""] };
        AssertEnds(site.Start(ResumeByName()), ExitCodes.BadInput, "in use by another");
        run.Process.Kill();
        run.Wait();

        var resumed = site.Start(["resume", site.Out, .. Database]);
        site.AssertGoesOn(resumed);
        Administer($"alter database {name} allow_connections false");
        Administer($"select pg_terminate_backend(pid) from pg_stat_activity where datname = '{name}'");
        AssertEnds(resumed, ExitCodes.Fault, "cannot be written");
        Administer($"alter database {name} allow_connections true");

        var (byName, stored) = (ResumeByName(), site.Steps);
        var folder = site[RunName()];
        Directory.Delete(site.Out, recursive: true);
        Directory.Delete(folder, recursive: true);
        Directory.CreateSymbolicLink(site.Out, folder);
        var elsewhere = site.Start(byName);
        elsewhere.WaitUntil(() => site.Steps > stored);
        site.AssertGoesOn(elsewhere);
        elsewhere.Signal("TERM");
        AssertEnds(elsewhere, ExitCodes.Interrupted);
        site.AssertBeginsAsAlone();
    }

    [Fact]
    public void A_wrong_password_or_connection_string_is_refused_without_being_shown()
    {
        var wrong = new NpgsqlConnectionStringBuilder(own.ConnectionString) { Password = Secret }.ConnectionString;
        (string Connection, string Message)[] cases =
        [
            (wrong, "password authentication failed"),
            ($"Host={own.Host};Port={own.Port};Password=a;{Secret}=b", "cannot be read"),
            ($"postgresql://{own.Host}:{own.Port}/{Secret}@{own.Host}/db", "cannot be read"),
            (Secret, "cannot be read"),
        ];
        Assert.All(cases, bad =>
        {
            var message = Assert.Throws<JournalException>(() => new PostgresStore(bad.Connection, "run").Create([])).Message;
            Assert.Contains(bad.Message, message, StringComparison.Ordinal);
            Assert.DoesNotContain(Secret, message, StringComparison.Ordinal);
        });
    }

    [Fact]
    public void A_sweep_of_more_runs_at_a_time_than_it_may_have_connections_finishes_them_all()
    {
        using var scratch = new Scratch();
        Administer($"alter user {name} connection limit 10");

        var sweep = site.Start(["sweep", Barn.WriteTo(scratch), "--seeds", "32", "--jobs", "32", "--out", site.Out, .. Database]);

        AssertEnds(sweep, ExitCodes.Done, "32 of 32");
        Assert.Equal(32, Directory.GetFiles(site.Out, "summary.json", SearchOption.AllDirectories).Length);
    }

    [Fact]
    public void Runs_of_one_process_are_locked_one_by_one()
    {
        PostgresStore Here(string run) => new(own.ConnectionString, run);
        PostgresStore Elsewhere(string run) => new(own.ConnectionString + ";Application Name=other", run);
        using var kept = Here("kept").Claim();
        Here("freed").Claim().Dispose();

        Elsewhere("freed").Claim().Dispose();
        Assert.Contains("in use", Assert.Throws<JournalException>(Here("kept").Claim).Message, StringComparison.Ordinal);
        Assert.Contains("in use", Assert.Throws<JournalException>(Elsewhere("kept").Claim).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void A_write_that_outlasts_the_thirty_seconds_of_Npgsql_is_waited_for()
    {
        BeforeTheFirstStepIsStored("perform pg_sleep(32)");

        AssertEnds(site.Start(["run", Hamlet, "--out", site.Out, .. Database]), ExitCodes.Done);
    }

    [Fact]
    public void A_full_server_is_called_full()
    {
        BeforeTheFirstStepIsStored("raise disk_full");

        AssertEnds(site.Start(["run", Hamlet, "--out", site.Out, .. Database]), ExitCodes.Fault, "the server's disk is full");
    }

    [Fact]
    public void A_journal_that_is_locked_forbidden_or_out_of_reach_is_not_called_damaged()
    {
        InProcess.Succeed(["run", Hamlet, "--out", site.Out, .. Database]);
        var store = new PostgresStore(own.ConnectionString + ";Options=-c lock_timeout=100", RunName());
        using var journal = new JournalReader(store);
        void AssertRefused(string saying) =>
            Assert.Contains(saying, Assert.Throws<JournalException>(() => journal.StateAt(1)).Message, StringComparison.Ordinal);

        using (var other = new NpgsqlConnection(own.ConnectionString + ";Pooling=false"))
        {
            other.Open();
            using var hold = new NpgsqlCommand("begin; lock table journal", other);
            hold.ExecuteNonQuery();
            AssertRefused("cannot be read: it is locked by another program");
        }

        Administer($"revoke select on journal from {name}", own.ConnectionString);
        AssertRefused("cannot be read: this user has no access");
        Administer($"select pg_terminate_backend(pid, 60000) from pg_stat_activity where datname = '{name}'");
        AssertRefused("cannot be read: the server cannot be reached");
        Administer("alter table journal drop column message", own.ConnectionString);
        AssertRefused("is damaged");
        AssertEnds(site.Start("replay", site.Out, "--database", $"host=127.0.0.1 port={FreePort()}"), ExitCodes.BadInput, "be reached");
    }

    private void BeforeTheFirstStepIsStored(string statement)
    {
        new PostgresStore(own.ConnectionString, "tables").Create([]);
        Administer(
            $"""
            create function hinder() returns trigger language plpgsql as $$ begin {statement}; return new; end $$;
            create trigger hinder before insert on journal for each row when (new.sequence_number = 2) execute function hinder()
            """,
            own.ConnectionString);
    }

    private static void Administer(string sql, string? connection = null)
    {
        using var server = NpgsqlDataSource.Create(connection ?? Server!);
        using var command = server.CreateCommand(sql);
        command.ExecuteNonQuery();
    }

    private string RunName() => File.ReadLines(Path.Combine(site.Out, Journals.NoteName)).First();
}
