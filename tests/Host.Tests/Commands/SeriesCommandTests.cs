namespace Microgrids.Host.Tests.Commands;

public sealed class SeriesCommandTests : IDisposable
{
    private readonly Scratch scratch = new();

    public SeriesCommandTests() => File.WriteAllText(scratch["meters.csv"], """
        time,meter,v
        2023-07-01 00:00,a,
        2023-07-01 00:00,b,9
        2023-07-01 01:00,a,-1
        2023-07-01 01:00,b,9
        2023-07-01 02:00,a,3
        2023-07-01 02:00,b,9
        """);

    public void Dispose() => scratch.Dispose();

    [Fact]
    public void It_filters_rows_moves_the_year_and_fills_gaps_from_the_first_row_on() => Assert.Equal(
        "time,value\n2025-07-01T00:00:00+00:00,0\n2025-07-01T01:00:00+00:00,0\n2025-07-01T02:00:00+00:00,3\n",
        Series("--where", "meter=a", "--year", "2025", "--gap-marker", "-1", "--fill-gaps", "zero").Output);

    [Theory]
    [InlineData("unknown option --were; did you mean --where?", "--were", "meter=a")]
    [InlineData("write it as COLUMN=VALUE", "--where", "meter")]
    [InlineData("--year 25: it takes 1900 to 2200", "--year", "25")]
    [InlineData("\"meter\" holds \"a\", \"b\"")]
    public void A_mistake_is_named(string message, params string[] words)
    {
        var ended = Series(words);
        Assert.Equal(2, ended.Code);
        Assert.Contains(message, ended.Errors);
    }

    private Ended Series(params string[] words) =>
        Executable.Run(["series", scratch["meters.csv"], "--column", "v", "--zone", "UTC", .. words]);
}
