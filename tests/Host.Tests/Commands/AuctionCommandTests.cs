using System.Text;
using System.Text.Json.Nodes;
using Microgrids.Host.Commands;
using Microgrids.Host.Importers;

namespace Microgrids.Host.Tests.Commands;

public sealed class AuctionCommandTests
{
    private const string Header = "id,side,kwh,price_per_mwh\n";

    [Theory]
    [InlineData(Header + "\"Mill \"\"A\"\"\",buy,2.5,80\nb,SELL,4,-12.5\nc,sell,1,90\n")]
    [InlineData(Header + "\"Mill \"\"A\"\"\",buy,2.5,80\nb,sell,4,-12.5\nc,sell,1,90\n\nSource: the mill, in May\n")]
    [InlineData(Header + "\"Mill \"\"A\"\"\",buy,2.5,80\nb,sell,4,-12.5\nc,sell,1,90\nTotal,,7.5,\n")]
    [InlineData("# by hand\nside;id;price_per_mwh;kwh\nbuy;\"Mill \"\"A\"\"\";80;2,5\n\nsell;b;-12,5;4\nsell;c;90;1\n")]
    public void Json_holds_the_price_and_every_order(string book)
    {
        var printed = JsonNode.Parse(Print(book, asJson: true))!;
        Assert.Equal(-12.5, (double)printed["price_per_mwh"]!);
        Assert.Equal([("Mill \"A\"", 2.5), ("b", 2.5), ("c", 0)],
            printed["fills"]!.AsObject().Select(fill => (fill.Key, (double)fill.Value!)));
    }

    [Fact]
    public void An_id_cannot_steer_the_terminal() =>
        Assert.Contains("\n?[2Ja  buy ", Print(Header + "\e[2Ja,buy,1,80\n", asJson: false));

    [Fact]
    public void The_table_ends_with_the_volume_the_price_and_the_welfare() => Assert.EndsWith(
        "500.0000 kWh trade at 20.0000 per MWh, for a welfare of 30.0000.\n",
        Print(Header + "a,buy,500,80\nb,sell,800,20\n", asJson: false));

    [Theory]
    [InlineData(Header)]
    [InlineData(Header + "a,buy,5,80\n")]
    public void A_book_with_nothing_to_trade_has_no_price(string book)
    {
        Assert.Contains("\"price_per_mwh\": null", Print(book, asJson: true), StringComparison.Ordinal);
        Assert.Contains("no price", Print(book, asJson: false), StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("x,hold,1,50", "side must be buy or sell")]
    [InlineData("x,buy,-1,50", "kwh must be from 0")]
    [InlineData("x,buy,1e30,50", "kwh must be from 0")]
    [InlineData("x,buy,1,1e308", "price_per_mwh must be within")]
    [InlineData("x,buy,1,NaN", "is not a number")]
    [InlineData("x,buy,ten,cheap", "is not a number")]
    [InlineData("x,buy,1", "an empty cell")]
    [InlineData("x,buy", "an empty cell")]
    [InlineData("x,buy,1,50,7", "5 cells")]
    [InlineData(",buy,1,50", "no id")]
    public void A_malformed_order_is_refused_by_its_line_wherever_it_stands(string order, string cause)
    {
        for (var place = 0; place <= 3; place++)
        {
            List<string> rows = ["a,buy,1,50", "b,sell,1,40", "c,sell,1,30"];
            rows.Insert(place, order);
            var problem = Assert.Single(
                Assert.Throws<InputException>(() => Print(Header + string.Join('\n', rows), asJson: true)).Problems);
            Assert.StartsWith($"book.csv:{place + 2}: ", problem, StringComparison.Ordinal);
            Assert.Contains(cause, problem, StringComparison.Ordinal);
        }
    }

    [Fact]
    public void All_mistakes_are_named_at_once()
    {
        var problems = Assert.Throws<InputException>(() => Print(Header + "a,buy,1,50\na,sell,1,40\nb,bid,1,30\n", asJson: true)).Problems;
        Assert.Collection(
            problems,
            first => Assert.Matches("^book.csv:3: .* is taken by line 2$", first),
            second => Assert.StartsWith("book.csv:4: side", second, StringComparison.Ordinal));
    }

    private static string Print(string book, bool asJson)
    {
        using var output = new StringWriter();
        AuctionCommand.Print(new SourceFile("book.csv", Encoding.UTF8.GetBytes(book)), asJson, output);
        return output.ToString();
    }
}
