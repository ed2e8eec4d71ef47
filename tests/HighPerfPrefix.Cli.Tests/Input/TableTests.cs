using System.Text;
using CsCheck;
using HighPerfPrefix.Cli.Input;
using HighPerfPrefix.Cli.Input.Tables;
using HighPerfPrefix.Cli.Output;
using HighPerfPrefix.Tests.Shared;

namespace HighPerfPrefix.Cli.Tests.Input;

/// <summary>A column of CSV or TSV gives the keys that a person sees in it, or an error that says what is unclear.</summary>
public sealed class TableTests : CliTest
{
    [Theory]
    [InlineData("id,name\n1,a\n2,b", "name")]
    [InlineData("id;name\r1,5;a\r2,5;b\r", "name")]
    [InlineData("id\t NAME \n1\ta\n\n\t\n2\tb\n", "name")]
    [InlineData("name|id\na|1\nb|2\n", "Name")]
    [InlineData("Name,name\nx,a\ny,b\n", "name")]
    [InlineData("\uFEFF\"name\",id\r\n\"a\",\"1\n1\"\r\nb,5\" disk\r\n", "name")]
    [InlineData("Towns, 2024, \"all\" of them\n\nid;name\n1;a\n2;b\n", "name")]
    [InlineData("Towns,\n,\nid,name\n1,a\n2,b\n", "name")]
    [InlineData("\n\nTowns\nname\na\nb\n", "name")]
    [InlineData("#id,name\n#1,a\n#id,name\n#2,b\n", "name")]
    [InlineData("sep=;\n1,5;a\n2,5;b\n", "2 --no-header")]
    [InlineData("id;name\n1,5;a\n2,5;b\n", "2 --header")]
    [InlineData("Towns\nid,name,size\n1,a,3\n2,b,4\n", "2 --header")]
    [InlineData("Towns,\n\nid,name\n1,a\n2,b\n", "2 --header")]
    [InlineData(",name\n0,a\n1,b\n", "2 --header")]
    [InlineData("Towns\nid,name\n1,a\n2,b\n", "2 --header --skip-lines 1")]
    [InlineData("1,5:a\n2,5:b\n", "2 --no-header --delimiter :")]
    [InlineData("\"1\ta\n\"2\" x\tb\n", "2 --no-header --no-quotes --delimiter tab")]
    [InlineData("id, name\n1, a\n2, b\t\n3, \n", "name --trim")]
    [InlineData("a\nb\n", "1 --no-header")]
    [InlineData("1 a\n2 b\n", "2 --no-header --delimiter space")]
    public void TheColumnIsFound(string table, string options)
    {
        Assert.Equal("", Build(table, options).Error);
        Assert.Equal("a\nb\n", Run("search", Index, "").Output);
    }

    [Theory]
    [InlineData("id,name\n1,a\n", "2", "line 1 could be a header or data", "--no-header")]
    [InlineData("1,5;a\n2,5;b\n", "2 --no-header", "line 1 could be split", "--delimiter ';'")]
    [InlineData("name,x;name\na,b;c\n", "name", "line 1 could be split", "--delimiter ','")]
    [InlineData("Name,NAME\na,b\n", "name", "line 1 names 'name' twice", "columns 1 and 2")]
    [InlineData("Towns\nid;name\n1;a\n", "town", "line 2 has no column 'town'", "'id', 'name'")]
    [InlineData("id,name\n1,a\n", "3 --header", "line 1 has no column 3", "from 1 to 2")]
    [InlineData("id,word\n1,name\n2,b\n", "name", "line 2 names the column", "--skip-lines 1")]
    [InlineData("Name\nid;name\n1;a\n", "name", "line 1 could be the header", "--skip-lines 1")]
    [InlineData("name\n1,a\n2,b\n", "2 --header", "line 1 could be the header", "--skip-lines 0")]
    [InlineData("name,,\na,1,2\nb,3,4\n", "1 --header", "line 1 could be the header", "--skip-lines 0")]
    [InlineData("name\na\rb\n", "name --no-quotes", "line 2 holds a lone carriage return", "remove it")]
    [InlineData("id,name\n\"1\n1\",a\n2,b,c\n", "name", "line 4 has 3 fields", "quote")]
    [InlineData("id,name\n1,a\n\n2\n", "name", "line 4 has 1 field,", "complete")]
    [InlineData("name\nSmith, J\n", "name", "line 2 has 2 fields", "--delimiter")]
    [InlineData("id,name\n1,a\n2,\"b\n3,c\n", "name", "line 3 starts a row with a quote", "close it")]
    [InlineData("id,name\n1,a\n2,\"b\"\"", "name", "line 3 starts a row with a quote", "close it")]
    [InlineData("id,name\n1,\"a\n2,\"b\"\n", "name", "line 2 starts a row with a quote", "close it")]
    [InlineData("id,name\n1,\"Big\" Al\n", "name", "line 2 starts a row with a quote", "--no-quotes")]
    [InlineData("id\tname\n1\ta\n2\t\"Big\" Al\t3\n", "name", "line 3 starts a row with a quote", "--no-quotes")]
    [InlineData("id, name\n1, \"a\"\n", "name", "line 2 has a space before", "remove the space")]
    public void WhatIsUnclearIsRefusedWithItsLine(string table, string options, string cause, string remedy) =>
        Build(table, options).AssertRefused($"table.csv {cause}", remedy);

    [Theory]
    [InlineData("0", "number from 1")]
    [InlineData("name -0", "leave out -0")]
    [InlineData("name --no-header", "have no names")]
    [InlineData("1 --header --no-header", "contradict")]
    [InlineData("1 --delimiter ab", "cannot be a delimiter")]
    public void OptionsThatMakeNoSenseAreRefused(string options, string fragment) => Build("name\na\n", options).AssertRefused(fragment);

    [Fact]
    public void ATableOptionNeedsAColumn() => Pipe("a\n", "build", "-", "-o", Index, "--header").AssertRefused("add --column");

    [Fact]
    public void EachFileHasItsOwnLayoutAndTheSummaryCountsRows()
    {
        string[] inputs =
        [
            Write("1.csv", [.. "id,Name\n1,caf"u8, 0xE9, .. "\n2,\n\n"u8]),
            Write("2.tsv.gz", Gzip(Utf8("\uFEFFname\ncafé\nb, c\n"))),
            Write("3.csv", []),
        ];
        Assert.EndsWith(
            "from 5 rows (2 blank, 1 duplicate)\n",
            Run(["build", .. inputs, "--column", "name", "--encoding", "cp1252", "-o", Index]).Output,
            StringComparison.Ordinal);
        Assert.Equal("b, c\ncafé\n", Run("search", Index, "").Output);
    }

    [Fact]
    public void RowsComeBackAsTheyWereWrittenWithTheirLines()
    {
        Gen<string> field = Gen.OneOfConst("a", "ż", "#", " ", ",", ";", "\t", "\"", "\n", "😀").Array[0, 6].Select(string.Concat);
        Gen.Select(field.Array[3].Array[0, 30], Gen.OneOfConst(1, 1, 1, 700), Gen.OneOfConst(",", ";", "\t"), Gen.OneOfConst("\n", "\r\n", "\r")).ForCases(
            100,
            (rows, repeats, delimiter, end) =>
            {
                var text = new StringBuilder($"x{delimiter}y{delimiter}z\n");
                List<(long, string, string)> written = [], read = [];
                long line = 2;
                foreach (string[] row in Enumerable.Repeat(rows, repeats).SelectMany(all => all))
                {
                    written.Add((line, row[2], row[0]));
                    line += 1 + row.Sum(value => value.Count('\n'));
                    string Quoted(string value) => value.AsSpan().ContainsAny($"\"\n{delimiter}") ? $"\"{value.Replace("\"", "\"\"")}\"" : value;
                    text.AppendJoin(delimiter, row.Select(Quoted)).Append('\n');
                }

                var bytes = new MemoryStream(Utf8(text.Replace("\n", end).ToString()));
                using var reader = new TableReader(new TextSource("table", bytes, new TextFormat()), new TableOptions([new("z"), new("1")]), new Warnings());
                for (var batch = new LineBatch(); reader.Read(batch);)
                {
                    read.AddRange(Enumerable.Range(0, batch.Count / 2)
                        .Select(row => (batch.LineOf(row), Encoding.UTF8.GetString(batch[2 * row]), Encoding.UTF8.GetString(batch[(2 * row) + 1]))));
                }

                Assert.Equal(written, read);
            });
    }

    private Outcome Build(string table, string options) => BuildFrom("table.csv", table, $"--column {options}");
}
