namespace HighPerfPrefix.Cli.Tests.Input;

/// <summary>Under a named delimiter, a row needs only the fields that were asked for.</summary>
public sealed class ShortRowTests : CliTest
{
    [Theory]
    [InlineData("2\nhouse/MS\nthe\n", "--column 1 --delimiter / --no-header --skip-lines 1")]
    [InlineData("id,word,note\n1,house\n\n2,the,x\n", "--column word --delimiter ,")]
    [InlineData("house\t\"a\"\tb\n\"the\"\n", "--column 1 --delimiter tab --no-header --no-quotes", "\"the\"\nhouse\n")]
    [InlineData("house GET /\nthe GET\n", "--column 1 --delimiter space --no-header")]
    public void RowsMayLackOtherFields(string table, string options, string keys = "house\nthe\n")
    {
        Assert.Equal("", BuildFrom("words.dic", table, options).Error);
        Assert.Equal(keys, Run("search", Index, "").Output);
    }

    [Fact]
    public void TheFirstRowMayLackThemTooButALongerRowCouldBeAMistake()
    {
        BuildFrom("words.dic", "the\nhouse/MS\n", "--column 1 --delimiter / --no-header").AssertWarned("line 2 has 2 fields, but line 1 has 1", "quote");
        Assert.Equal("house\nthe\n", Run("search", Index, "").Output);
    }

    [Theory]
    [InlineData("build", "a,1\nb\n", "--column 1 --value-column 2 --no-header --delimiter ,", "complete")]
    [InlineData("build", "word,n\na\nb,1\n", "--column word", "name the --delimiter")]
    [InlineData("build", "word,n\nSmith, J,1\n", "--column word --delimiter ,", "quote")]
    [InlineData("build-table", "a,1\nb\n", "--no-header --delimiter ,", "complete")]
    [InlineData("build-table", "a,1\nb,2,3\n", "--no-header --delimiter ,", "quote")]
    public void OtherUnevenRowsAreRefused(string command, string table, string options, string remedy) =>
        BuildFrom("words.csv", table, options, command).AssertRefused("words.csv line 2 has", remedy);
}
