namespace Microgrids.Host.Tests.Studies;

public sealed class BaselineTests : IDisposable
{
    private const string Cases = """
        study.cases {
          thrifty { microgrids.farm.loads.barn.peak-kw = 90 }
          plain {}
          marked-up { market.passive.markup = 0.25 }
        }

        """;

    private readonly Scratch scratch = new();

    private string Out => scratch["out"];

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_case_is_set_against_the_baseline_with_the_same_varied_values()
    {
        // 10 kW less save 12 a day, which is 4,380 a year. The markup moves 30 a day from the farm to the operator.
        var ended = InProcess.Succeed(Sweep(Cases + "study.baseline = plain", "--vary", "time.days=1,2"));

        double[] Column(string key) => [.. Barn.Rows(Out, "runs").Select(run => Math.Round(double.Parse(run[key], null), 2) + 0.0)];
        Assert.Equal([12, 24, 0, 0, 0, 0], Column("saving"));
        Assert.Equal([4380, 4380, 0, 0, 0, 0], Column("saving_per_year"));
        Assert.Equal([0, 0, 0, 0, 30, 60], Column("parties.operator.saving"));
        Assert.Equal([12, 24, 0, 0, -30, -60], Column("parties.farm.saving"));
        Assert.Equal([12, 24, 0, 0, -30, -60], Column("microgrids_saving"));
        Assert.Equal([0, 0, 0, 0, 1, 1], Column("worse_off"));
        Assert.Matches(@"\nthrifty +2 +1 +24.00 +0 ", ended.Output);
        Assert.Contains("savings are against plain", ended.Output);
    }

    [Fact]
    public void Where_the_baseline_fails_there_are_no_savings()
    {
        var ended = InProcess.Run(Sweep(Cases + "study { baseline = broken, cases.broken.grid.buy-per-mwh = nonsense }"));

        Assert.Equal(1, ended.Code);
        Assert.DoesNotContain("saving", Barn.Rows(Out, "runs")[0].Keys);
    }

    [Theory]
    [InlineData(Cases + "study.baseline = plane", "did you mean plain?")]
    [InlineData("study.baseline = plain", "study.baseline: names one of study.cases, but there are none")]
    public void A_baseline_that_is_no_case_is_refused(string study, string message)
    {
        var ended = InProcess.Run(Sweep(study, "--seeds", "2"));

        Assert.Equal(2, ended.Code);
        Assert.Contains(message, ended.Errors);
    }

    private string[] Sweep(string added, params string[] words) => ["sweep", Barn.WriteTo(scratch, added), "--out", Out, .. words];
}
