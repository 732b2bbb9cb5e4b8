using Microgrids.Domain.Grid;
using Microgrids.Host.Importers;
using static Microgrids.Host.Tests.Importers.Samples;

namespace Microgrids.Host.Tests.Importers;

public class FeederTableTests
{
    internal const string Header = "from,to,kv,r_ohm,x_ohm,load_kw,load_kvar\n";

    [Theory]
    [InlineData(Header + "works,9,10,1,2,,\n4,5,10,5,5,0,0\n9.0,4,10,3,4,100,50\n")]
    [InlineData(Header + "works,9,10,1,2,0,0\n9,4,10,3,4,100,50\n4,5,10,5,5,0,0\nTotal,,,9,11,100,50\n")]
    [InlineData("Our feeder\nTo;From;kV;R (ohm);X (ohm);Load [kW];Load "
        + "[kvar]\n9;works;10;1,0;2;0;0\n4;9;10;3;4;100;50\n5;4;10;5;5;0;0\nSurveyed in May\n")]
    public void Ohms_become_per_unit_and_the_load_is_at_the_far_end(string table)
    {
        var buses = Read(table).Buses;
        Assert.Equal(["works", "9", "4", "5"], buses.Select(bus => bus.Name));
        Assert.Equal(new Bus("4", 1, 0.03, 0.04, 1, 100, 50, 0, 0, null, 1, 10), buses[2]);
    }

    [Theory]
    [InlineData("1,2,10,1,1,0,0\n2,1,10,1,1,0,0\n", "t.csv:3: the branch from 2 to 1 closes a loop")]
    [InlineData("1,2,10,1,1,0,0\n3,4,10,1,1,0,0\n", "t.csv:3: no line joins these buses to the source, bus 1: 3-4")]
    [InlineData("1,2,0,1,1,0,0\n", "t.csv:2: kv must be above 0")]
    [InlineData("1,2,10,1,1,0,0\nnorth,south\n", "t.csv:3: an empty cell under kv")]
    public void A_faulty_row_is_refused_by_line(string rows, string expected) =>
        Assert.Contains(expected, Refusal(() => Read(Header + rows)));

    [Fact]
    public void A_chain_of_100_000_buses_is_read() => Assert.Equal(
        99_998, Read(Header + string.Concat(Enumerable.Range(1, 99_999).Select(bus => $"{bus},{bus + 1},10,1,1,1,0\n")))
            .Buses[^1].Upstream);

    private static Feeder Read(string table) => FeederReader.Read(Text(table), []);
}
