namespace HighPerfPrefix.Cli.Tests.Query;

public sealed class WalkTests : CliTest
{
    [Theory]
    [InlineData("children INDEX ap", "app\t2\napr\t1\n")]
    [InlineData("children INDEX ap --separator l --offset 1 --limit 5", "apricot\t1\n")]
    [InlineData("children INDEX ż -0", "żó\01\0")]
    [InlineData("match INDEX --glob ap*[ey]", "apple\napply\n")]
    [InlineData("match INDEX --glob ** --count", "14\n")]
    [InlineData("match INDEX --regex (.a)+|ż.* --limit 1 --offset 1", "żółw\n")]
    [InlineData("match INDEX --fuzzy aplpe", "apple\t1\n")]
    [InlineData("match INDEX --fuzzy aplpe --typos 2", "apple\t1\napply\t2\n")]
    public void AWalkPrintsItsAnswers(string line, string expected) => Assert.Equal(new Outcome(0, expected), RunLine(line));

    [Fact]
    public void ChildrenAddUpTheirWeights()
    {
        BuildFrom("sizes.txt", "3 a/x\n4 a/y/z\n5 b\n", "--counts first --engine grammar");
        Assert.Equal(new Outcome(0, "a/\t2\t7\nb\t1\t5\n"), Run("children", Index, "", "--separator", "/"));
    }

    [Theory]
    [InlineData("children INDEX x")]
    [InlineData("match INDEX --glob x*")]
    public void ListingNothingEndsWithStatusOne(string line) => Assert.Equal(new Outcome(1, ""), RunLine(line));

    [Theory]
    [InlineData("match INDEX", "exactly one pattern")]
    [InlineData("match INDEX --glob a --regex a", "exactly one pattern")]
    [InlineData("match INDEX --glob a --typos 1", "--fuzzy")]
    [InlineData("match INDEX --fuzzy a --typos 4", "at most 3")]
    [InlineData("match INDEX --glob a --count --limit 1", "--limit")]
    [InlineData("match INDEX --glob [a", "character 1")]
    [InlineData(@"match INDEX --regex (a)\1", "back-reference")]
    [InlineData("match INDEX --regex (a{999}){999}", "too complex")]
    public void AMistakeIsNamed(string line, string cause) => RunLine(line).AssertRefused(cause);
}
