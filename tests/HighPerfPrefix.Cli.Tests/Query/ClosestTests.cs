namespace HighPerfPrefix.Cli.Tests.Query;

public sealed class ClosestTests : CliTest
{
    private const string Rows = "bake,5,b\ncake,9,c\nlake,5,l\nmake,1,m\nmakers,99,s\nmarkets,70,t\n";
    private const string Columns = "--column 1 --weight-column 2 --value-column 3 --no-header";

    [Theory]
    [InlineData("apply", 0, "apply\t0\napple\t1\n")]
    [InlineData("aplpy", 0, "apply\t1\napple\t2\n")]
    [InlineData("aplpy --typos 1", 0, "apply\t1\n")]
    [InlineData("aplpy -k 1 -0", 0, "apply\01\0")]
    [InlineData("aplpy -k 99999999999", 0, "apply\t1\napple\t2\n")]
    [InlineData("żołw --json", 0, "{\"query\":\"żołw\",\"results\":[{\"key\":\"żółw\",\"typos\":1}]}\n")]
    [InlineData("aplpy -k 0", 1, "")]
    [InlineData("nothing", 1, "")]
    public void FewerTyposComeFirst(string arguments, int status, string expected) =>
        Assert.Equal(new Outcome(status, expected), RunLine($"closest INDEX {arguments}"));

    [Theory]
    [InlineData("--engine blocked")]
    [InlineData("--engine auto --both-ends")]
    [InlineData("--engine grammar --both-ends")]
    public void ThenTheHeavierAndThenTheSmallerKey(string layout)
    {
        Assert.Equal(0, BuildFrom("words.csv", Rows, $"{Columns} {layout}").Status);
        Assert.Equal(new Outcome(0, "make\t0\t1\ncake\t1\t9\nbake\t1\t5\nlake\t1\t5\nmakers\t2\t99\n"), RunLine("closest INDEX make"));
        Assert.Equal(new Outcome(0, "make\t0\t1\tm\ncake\t1\t9\tc\n"), RunLine("closest INDEX make -k 2 --values"));
        Assert.EndsWith("markets\t3\t70\n", RunLine("closest INDEX make --typos 3").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void TenKeysAreListedByDefault()
    {
        string numbers = Save(Enumerable.Range(10, 90).Select(key => $"{key}"), "numbers.hpx");
        Assert.Equal(Lines(Enumerable.Range(10, 10).Select(key => $"{key}\t2")), Run("closest", numbers, "x").Output);
    }

    [Fact]
    public void EachLineOfStandardInputGetsOneLineOfJson()
    {
        Assert.Equal(0, BuildFrom("words.csv", Rows, $"{Columns} --ignore-case").Status);
        Assert.Equal(new Outcome(0, "make\t1\t1\nlake\t0\t5\n"), Pipe("MKAE\nnothing\nlake\n", "closest", Index, "-", "-k", "1"));
        Assert.Equal(
            new Outcome(0, """
                {"query":"MKAE","results":[{"key":"make","typos":1,"weight":1,"value":"m"}]}
                {"query":"nothing","results":[]}

                """),
            Pipe("MKAE\nnothing\n", "closest", Index, "-", "-k", "1", "--json", "--values"));
    }

    [Fact]
    public void TheHelpOfMatchPointsHere() => Assert.Matches(@"hpprefix\s+closest", Run("match", "--help").Output);
}
