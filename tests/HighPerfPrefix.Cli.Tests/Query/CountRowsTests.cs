using System.Text.Json;

namespace HighPerfPrefix.Cli.Tests.Query;

/// <summary>A table holds the rows that a person sees in its input, and says which counts are estimates.</summary>
public sealed class CountRowsTests : CliTest
{
    private const string Files = "Path;package;a=b\nbin/ls;core;x=1\nbin/sh;dash;\n;;\nbin/ls;core;x=1\n\ndoc/ls;core;y\n;;z\n";

    [Theory]
    [InlineData("", "Path=bin/ package=c", 2)]
    [InlineData("", "path=bin/ path=bin/s", 1)]
    [InlineData("", "2=core 1=doc", 1)]
    [InlineData("", "a=b=x=", 2)]
    [InlineData("", "package=none", 0)]
    [InlineData("--column package --column path", "1=", 5)]
    [InlineData("--column package --column path", "1=core 2=bin", 2)]
    [InlineData("--column 3 --column 2 --no-header", "2=pack 3=a", 1)]
    [InlineData("--ignore-case", "path=BIN", 3)]
    public void RowsAreCounted(string options, string conditions, int count)
    {
        Assert.Equal("", Build(Files, options).Error);
        Assert.Equal(new Outcome(0, Exact(count)), RunLine($"count-rows INDEX {conditions}"));
    }

    [Fact]
    public void ATableTakesAnEngineButAlwaysHoldsItsCells()
    {
        Build(Files);
        byte[] blocked = File.ReadAllBytes(Index);
        Assert.Equal(0, Build(Files, "--engine grammar").Status);
        Assert.NotEqual(blocked, File.ReadAllBytes(Index));
        Assert.Equal(new Outcome(0, Exact(2)), RunLine("count-rows INDEX path=bin package=c"));
        Build(Files, "--keys none").AssertRefused("holds its cells");
    }

    [Fact]
    public void EachLineOfStandardInputIsAQuery()
    {
        Assert.Matches(@"5 rows of 'Path', 'package', 'a=b' in .*, from 7 rows \(2 blank\)\n", Build(Files).Output);
        Assert.Equal(Exact(2) + Exact(5) + Exact(1), Pipe("path=bin\tpackage=c\n\npath=doc\r\n", "count-rows", Index).Output);
        Assert.Equal(Exact(2) + Exact(3), Pipe("path=bin\n \n", "count-rows", Index, "package=c", "-").Output);

        Outcome stopped = Pipe("path=doc\nsize=1\n", "count-rows", Index);
        stopped.AssertRefused("'size=1' on standard input line 2", "'Path', 'package'");
        Assert.Equal(Exact(1), stopped.Output);
        Pipe(new string('=', 1 << 20), "count-rows", Index).AssertRefused("is not a condition");
    }

    [Fact]
    public void AnEstimateSaysSoAndGivesItsInterval()
    {
        Build(Lines(Enumerable.Range(0, 3000).Select(row => $"{row % 2},{row % 3}")), "--no-header");
        using var table = PrefixTable.Open(Index);
        RowEstimate rows = table.Count([new(0, "0"), new(1, "0")], budget: 100, seed: 7, TestContext.Current.CancellationToken);
        Assert.Equal($"{rows.Count}\t{rows.Low}\t{rows.High}\testimate\n", RunLine("count-rows INDEX 1=0 2=0 --budget 100 --seed 7").Output);
        Assert.Equal(Exact(500), RunLine("count-rows INDEX 1=0 2=0 --budget 1000").Output);
    }

    [Fact]
    public void InfoAndVerifyTakeTablesAndOtherCommandsTellThemFromIndexes()
    {
        RunLine("count-rows INDEX 1=a").AssertRefused("is not a table", "build-table");
        Build(Files);
        JsonElement json = JsonElement.Parse(RunLine("info INDEX --json").Output);
        Assert.Equal((5, new FileInfo(Index).Length), (json.GetProperty("rowCount").GetInt32(), json.GetProperty("fileBytes").GetInt64()));
        Assert.Equal(["Path", "package", "a=b"], json.GetProperty("columns").EnumerateArray().Select(column => column.GetProperty("name").GetString()));
        Assert.Matches(@"rows +5\n(?s).*\npackage +3\n", RunLine("info INDEX").Output);
        Assert.Contains("ok, 5 rows", RunLine("verify INDEX").Output, StringComparison.Ordinal);
        RunLine("count INDEX bin").AssertRefused("is a table", "count-rows");

        byte[] bytes = File.ReadAllBytes(Index);
        bytes[bytes.AsSpan().IndexOf("dash"u8)]++;
        Run("verify", Write("damaged.hpt", bytes)).AssertRefused("damaged.hpt");
    }

    [Fact]
    public void APaddedCellGetsAWarning() => Build("a,b\n1, x\n").AssertWarned("in.csv line 2", "' x'", "--trim");

    [Fact]
    public void AHeaderAloneIsAnEmptyTable()
    {
        Build("a,b\n");
        Assert.Equal(Exact(0), RunLine("count-rows INDEX a= b=").Output);
    }

    [Theory]
    [InlineData("", "", "in.csv is empty")]
    [InlineData("a,a\n1,2\n", "", "named 'a'")]
    [InlineData("a,b\n1,2\n3\n", "", "line 3 has 1 field")]
    [InlineData("a,b\n1,2\n", "--column 2", "--no-header")]
    public void WhatIsUnclearIsRefused(string table, string options, string fragment) => Build(table, options).AssertRefused(fragment);

    [Fact]
    public void InputsWithOtherColumnsAreMatchedOnlyByName()
    {
        string[] build = ["build-table", Write("1.csv", Utf8("a,b\nx,y\n")), Write("2.csv", Utf8("b,a\ny,x\n")), "-o", Index];
        Run(build).AssertRefused("2.csv has the columns 'b', 'a'", "--column");
        Run([.. build, "--column", "a", "--column", "b"]);
        Assert.Equal(Exact(2), RunLine("count-rows INDEX a=x b=y").Output);
    }

    private static string Exact(int count) => $"{count}\t{count}\t{count}\texact\n";

    private Outcome Build(string table, string options = "") => BuildFrom("in.csv", table, options, "build-table");
}
