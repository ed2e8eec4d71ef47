namespace HighPerfPrefix.Cli.Tests.Query;

public sealed class MatchAndSampleTests : CliTest
{
    [Theory]
    [InlineData("prefixes-of INDEX -- --weaker pear apples", 0, "-\n--weak\napple\n")]
    [InlineData("prefixes-of INDEX appl", 1, "")]
    [InlineData("prefixes-of INDEX --longest -- --weaker żółwie", 0, "--weak\nżółw\n")]
    [InlineData("prefixes-of INDEX --longest pear apples", 1, "\napple\n")]
    [InlineData("sample INDEX ap", 0, "apple\napply\napricot\n")]
    [InlineData("sample INDEX pear", 1, "")]
    public void TheKeysAreListed(string command, int status, string output) => Assert.Equal(new Outcome(status, output), RunLine(command));

    [Fact]
    public void TheTextLengthCountsTheBytesThatWereTyped()
    {
        using var index = PrefixIndex.Build(["Straße", "bahn"], new BuildOptions { Folding = TextFolding.IgnoreCase }, TestContext.Current.CancellationToken);
        index.Save(Index);
        Assert.Equal(new Outcome(1, "strasse\t8\n\t\n"), RunLine("prefixes-of INDEX --longest --text-length Straẞebahn weg"));
        Assert.Equal(new Outcome(0, "bahn\t4\n"), RunLine("prefixes-of INDEX --text-length BAHNHOF"));
    }

    [Fact]
    public void ASeedDrawsWhatTheLibraryDrawsAndNoSeedDrawsAfresh()
    {
        string[] keys = [.. Enumerable.Range(1000, 1000).Select(number => $"{number}")];
        using var index = PrefixIndex.Open(Save(keys, "words.hpx"));
        long[] ranks = new long[20];
        index.Sample("1", ranks, ulong.MaxValue, TestContext.Current.CancellationToken);
        Assert.Equal(Lines(ranks.Select(rank => keys[rank])), RunLine($"sample INDEX 1 -k 20 --seed {ulong.MaxValue}").Output);
        Assert.NotEqual(RunLine("sample INDEX 1").Output, RunLine("sample INDEX 1").Output);
    }
}
