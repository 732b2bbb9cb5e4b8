namespace Microgrids.Host.Tests.Studies;

public sealed class HostingCapacityTests : IDisposable
{
    private readonly Scratch scratch = new();

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void Each_case_hosts_the_largest_value_below_its_first_trouble()
    {
        var output = Sweep("""
            study.cases {
              open {}
              limited { microgrids.farm.max-exchange-kw = 250 }
              held { microgrids.farm.max-exchange-kw = 150, market.mechanism = central }
              tiny { microgrids.farm.max-exchange-kw = 50 }
            }
            """, $"{Barn.Load}=300,100,200");

        Assert.Matches(
            @"The largest peak-kw within the limits.*\n.*\nopen +300 +none\nlimited +200 +300 +exchange\nheld +100 +200 +shed\n"
                + @"tiny +none +100 +exchange\n",
            output);
        Assert.Contains("The largest peak-kw", File.ReadAllText(scratch["out/sweep.html"]));
    }

    [Fact]
    public void Curtailed_sun_is_not_hosted()
    {
        // The barn takes 100 kW, and 150 kW can leave.
        var output = Sweep(
            "market.mechanism = central, microgrids.farm { max-exchange-kw = 150, solar.roof.profile = 1 }",
            "microgrids.farm.solar.roof.rating-kw=240,260");

        Assert.Matches(@"\nall +240 +260 +curtailed\n", output);
    }

    [Fact]
    public void Nothing_is_said_where_a_larger_value_only_helps() =>
        Assert.DoesNotContain("The largest", Sweep("", "microgrids.farm.max-exchange-kw=50,150"));

    private string Sweep(string added, string varied) =>
        InProcess.Succeed("sweep", Barn.WriteTo(scratch, added), "--vary", varied, "--out", scratch["out"]).Output;
}
