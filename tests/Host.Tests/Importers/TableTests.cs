using System.Text;
using Microgrids.Host.Importers;
using Microgrids.Host.Importers.Tables;
using static Microgrids.Host.Tests.Importers.Samples;

namespace Microgrids.Host.Tests.Importers;

public class TableTests
{
    [Theory]
    [InlineData("id,price\na,1234.5\nb,-2\n")]
    [InlineData("id,price\r\na,1234.5\r\nb,-2")]
    [InlineData("id,price\ra,1234.5\rb,-2\r")]
    [InlineData("id\tprice\na\t1234.5\nb\t-2\n")]
    [InlineData("sep=;\nid;price\na;1.234,5\nb;-2\n")]
    [InlineData("id;price, in EUR\na;1 234,50\nb;−2,00\n")]
    [InlineData("id;price\na;1'234.5\nb;(2)\n")]
    [InlineData("id,price\na,\"$1,234.50\"\nb,-$2.00\n")]
    [InlineData("\"id\",\"price\"\n\"a, \"\"the\"\"\nfirst\",\"1,234.5\"\n\"b\",\"-2\"\n")]
    [InlineData(" ID , Price [EUR/MWh] \n a , 1234.5 \n b , -2 \n")]
    [InlineData("Prices of the 5\" pipe\nLatitude,45\n\n# a, b\nid,price\na,1234.5\nb,-2\n")]
    [InlineData("id,price\nname,EUR/MWh\na,1234.5\nb,-2\n")]
    [InlineData("id,\"Price\n(EUR/MWh)\"\na,1234.5\nb,-2\n")]
    [InlineData("id,price\n-,$\na,1234.5\nb,-2\n")]
    [InlineData("id,price\na,１２３４．５\nb,－２\n")]
    [InlineData("# id,price\na,1234.5\nb,-2\n")]
    [InlineData("id,price\n#1,1234.5\n# c,3\n#2,-2\n")]
    [InlineData("id,price,,\na,1234.5,,\n,,,\n\nb,-2,,\n\nSource: ours, all rights kept, really\n")]
    public void An_ordinary_table_gives_the_same_numbers_as_a_clean_one(string text) => Assert.Equal([1234.5, -2], Prices(Text(text)));

    [Theory]
    [InlineData("utf-8", true)]
    [InlineData("utf-8", false)]
    [InlineData("utf-16", true)]
    [InlineData("utf-16", false)]
    [InlineData("utf-16BE", true)]
    [InlineData("windows-1252", false)]
    public void Every_encoding_gives_the_same_header(string name, bool marked)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        var file = new SourceFile("t.csv", [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes("Straße;Preis [€]\na;1\n")]);
        Assert.Equal(["Straße", "Preis [€]"], TableReader.Read(file).Headers);
    }

    [Theory]
    [InlineData("id,price\na,1\nb,2,5\n", "t.csv:3: this row has 3 cells, and the header has 2; a number with a decimal comma")]
    [InlineData("id;price\na;1.234\nb;12\n", "t.csv:2: the mark in \"1.234\" under price may part decimals or thousands")]
    [InlineData("id;price\na;1,5\nb;2.5\nc;3,5\n", "t.csv:3: \"2.5\" under price is not a number")]
    [InlineData("title\n\nid,price\na,1\n\n\"b\nc\",2\nd,NaN\n", "t.csv:8: \"NaN\"")]
    [InlineData("id,price\na,1\n5\" pipe,2\nc,3\n7\" pipe,4\n", "t.csv:3: a quote in this line is never closed")]
    [InlineData("id,price\na,cheap\nb,2\n", "t.csv:2: \"cheap\" under price is not a number")]
    [InlineData("id,price\na,1\nb,2\nc,3\nd,dear\ne,5\nf,6\ng,7\n", "t.csv:5: \"dear\"")]
    [InlineData("id,cost\na,1\n", "t.csv has no column \"price\"; it has \"id\", \"cost\"")]
    [InlineData("id,price low,price high\na,1,2\n", "fits several columns: \"price low\", \"price high\"")]
    [InlineData("", "no table was found")]
    [InlineData("id,price\0\0\0", "is not a text file")]
    public void A_doubtful_table_is_refused_with_its_line_and_cause(string text, string expected) =>
        Assert.Contains(expected, Refusal(() => Prices(Text(text))));

    [Fact]
    public void Another_column_settles_a_doubtful_mark() => Assert.Equal([1234], Prices(Text("id;price;share\na;1.234;0,5\n")));

    [Fact]
    public void A_column_of_a_fixed_format_is_not_matched_by_its_start() =>
        Assert.Contains("no column \"load_kw\"", Refusal(() => TableReader.Read(Text("bus,load_kwh\n1,2\n")).Columns("bus", "load_kw")));

    [Fact]
    public void A_gzip_file_is_unpacked_unless_it_is_cut_short_or_too_large()
    {
        var packed = Gzip("id,price\na,7\n"u8.ToArray());
        Assert.Equal([7], Prices(new SourceFile("t.csv.gz", packed)));
        Assert.Contains("cut short", Refusal(() => Prices(new SourceFile("t.csv.gz", packed[..^10]))));
        Assert.Contains("limit of 1 MB", Refusal(() => new SourceFile("t.gz", Gzip(new byte[2_000_000])).Content(1_000_000)));
        // Only the last member's size is stated, so the limit must also hold while unpacking.
        Assert.Contains(
            "limit of 1 MB", Refusal(() => new SourceFile("t.gz", [.. Gzip(new byte[2_000_000]), .. packed]).Content(1_000_000)));
    }

    [Fact]
    public void A_workbook_is_read_from_the_sheet_that_has_the_column() => Assert.Equal(
        [1.234, -2],
        Prices(Workbook(("About", [["made by", "us"]]), ("Data", [["A title"], [], ["id", "price"], ["a", 1.234], ["b", -2]]))));

    [Fact]
    public void Two_sheets_with_the_column_need_a_choice()
    {
        var file = Workbook(("May", [["id", "price"], ["a", 5]]), ("June", [["id", "price"], ["a", 6]]));
        Assert.Contains("the sheets May, June all have a column price", Refusal(() => Prices(file)));
        Assert.Equal(6, TableReader.Read(file, "price", "June").Column("price").Number(0));
    }

    private static double[] Prices(SourceFile file)
    {
        var table = TableReader.Read(file, "price");
        var price = table.Column("price");
        return [.. Enumerable.Range(0, table.RowCount).Where(row => !table.IsFootnote(row)).Select(price.Number)];
    }
}
