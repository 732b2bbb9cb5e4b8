using System.Text;
using Microgrids.Host.Scenarios;
using Microgrids.Host.Scenarios.Hocon;
using Microgrids.Host.Tests.Importers;

namespace Microgrids.Host.Tests.Scenarios;

public sealed class HoconTests : IDisposable
{
    private readonly ScenarioFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("a.b = 1 // one\na { c : two words } # two", "{a={b=1,c=two words}}")]
    [InlineData("{ \"a.b\": [1, {\"c\": \"\\u00e9\\\"\"},], }", "{a.b=[1,{c=é\"}]}")]
    [InlineData("a { b = 1 }\na = 2\na { c = 3 }", "{a={c=3}}")]
    [InlineData("a = ${b} { y = 2 }\nb { x = 1, y = 1 }\na.z = ${b.x}", "{a={x=1,y=2,z=1},b={x=1,y=1}}")]
    [InlineData("a = [1\n2] ${b}\nb = [3,4,5]", "{a=[1,2,3,4,5],b=[3,4,5]}")]
    [InlineData("a = data\nb = ${a}\"/x.csv\"", "{a=data,b=data/x.csv}")]
    [InlineData("a = 1\na = ${?PATH}", "{a=1}")]
    [InlineData("a = \"\"\"c:\\new\"\"\"", "{a=c:\\new}")]
    public void The_text_means_what_HOCON_says(string text, string expected) => Assert.Equal(expected, Show(Read(text)));

    [Theory]
    [InlineData("a.b=two words: #1", "{a={b=two words: #1,c=2},d=2}")]
    [InlineData("a.c=[3,4]", "{a={b=1,c=[3,4]},d=[3,4]}")]
    [InlineData("a={b=5}", "{a={b=5,c=2},d=2}")]
    public void An_override_comes_before_substitution(string setting, string expected) =>
        Assert.Equal(expected, Show(Read("a { b = 1, c = 2 }\nd = ${a.c}", setting)));

    [Theory]
    [InlineData("a = 1\nb = 0,5", "t.conf:2: a comma stands between two digits")]
    [InlineData("a = [0,5, 0,75, 1]", "t.conf:1: a comma stands between two digits")]
    [InlineData("\na = [1, 2\nb = 3\n", "t.conf:2: this [ is never closed")]
    [InlineData("\na {\nb = 3\n", "t.conf:2: this { is never closed")]
    [InlineData("a = 1\n}", "t.conf:2: this } closes nothing")]
    [InlineData("\na = \"x\nb = \"y\"", "t.conf:2: this quote is never closed")]
    [InlineData("a = “x”", "t.conf:1: “ is a typographic quote")]
    [InlineData("a = \"c:\\data\"", "t.conf:1: a backslash")]
    [InlineData("a = 1 b = 2", "t.conf:1: expected a comma or a new line")]
    [InlineData("a =\nb = 2", "t.conf:1: a has no value")]
    [InlineData("a = ${b}\nb = { c = ${a} }", "t.conf:1: the substitutions form a cycle")]
    [InlineData("size = 1\nb = ${sise}", "t.conf:2: ${sise} names nothing; did you mean size?")]
    [InlineData("include url(\"x\")", "t.conf:1: include reads local files only")]
    [InlineData("include \"missing.conf\"", "t.conf:1: there is no file missing.conf")]
    public void A_mistake_is_refused_by_line(string text, string expected) =>
        Assert.StartsWith(expected, Samples.Refusal(() => Read(text)));

    [Fact]
    public void Nesting_and_growth_by_substitution_are_limited()
    {
        Assert.Contains("nests deeper", Samples.Refusal(() => Read("a = " + new string('[', 100_000))));
        var doubling = "a0 = xx\n" + string.Concat(
            Enumerable.Range(1, 40).Select(level => $"a{level} = ${{a{level - 1}}}${{a{level - 1}}}\n"));
        Assert.Contains("more than the limit", Samples.Refusal(() => Read(doubling)));
    }

    [Fact]
    public void An_included_file_s_paths_are_relative_to_it()
    {
        folder.Write("data/more.conf", "series.again { file = prices.csv, column = price }");
        var loaded = folder.Load("include \"data/more.conf\"");
        Assert.Equal(50, loaded.Scenario.Series[0].Actual[0]);
        Assert.Equal(["feeder.csv", "prices.csv"], loaded.Files.Select(file => file.Path));
    }

    [Fact]
    public void A_cycle_of_includes_is_refused()
    {
        folder.Write("other.conf", "\ninclude \"town.conf\"");
        Assert.Equal(
            ["other.conf:2: the includes form a cycle: town.conf -> other.conf -> town.conf"], folder.Problems("include \"other.conf\""));
    }

    [Fact]
    public void A_scenario_from_a_Windows_editor_reads_the_same()
    {
        var (expected, path) = (folder.Load().Json, folder.Write("town.conf", ""));
        File.WriteAllText(path, ScenarioFolder.Town.Replace("\n", "\r\n").Replace("data/", @"data\\"), Encoding.Unicode);
        Assert.Equal(expected, ScenarioLoader.Load(path, []).Json);
    }

    private static ObjectNode Read(string text, params string[] overrides) =>
        new HoconReader([]).Read(Samples.Text(text, "t.conf"), overrides);

    private static string Show(Node node) => node switch
    {
        ObjectNode parent => $"{{{string.Join(',', parent.Fields.Select(field => $"{field.Key}={Show(field.Value)}"))}}}",
        ListNode list => $"[{string.Join(',', list.Items.Select(Show))}]",
        _ => ((Scalar)node).Text,
    };
}
