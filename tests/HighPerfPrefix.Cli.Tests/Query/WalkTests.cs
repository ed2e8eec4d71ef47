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

    [Theory]
    [InlineData("--fuzzy -", "aplpe\nzzz\nbanan\n", "apple\t1\nbanana\t1\n")]
    [InlineData("--fuzzy - --typos 0", "-\n", "-\t0\n")]
    [InlineData("--glob - --limit 1", "ap*\nb*\n", "apple\nbanana\n")]
    [InlineData("--regex - --count", "ap.*\nz\n", "3\n0\n")]
    [InlineData("--glob - -0", "b*\0c*\0", "banana\0count\0")]
    [InlineData(@"--glob \-", "b*\n", "-\n")]
    public void ADashTakesPatternsFromStandardInput(string options, string input, string expected) =>
        Assert.Equal(new Outcome(0, expected), Pipe(input, ["match", Index, .. options.Split(' ')]));

    [Fact]
    public void ABadPatternNamesItsLineAndKeepsEarlierAnswers()
    {
        Outcome outcome = Pipe("b*\n[a\nc*\n", "match", Index, "--glob", "-");
        outcome.AssertRefused("standard input line 2");
        Assert.Equal("banana\n", outcome.Output);
    }

    [Theory]
    [InlineData("--glob @(apple|banana)", "'@(apple|banana)' is not an extended glob")]
    [InlineData("--glob a?(b)", "'?(b)'")]
    [InlineData("--glob a*(b)", "'*(b)'")]
    [InlineData("--glob []a]+(b)", "'+(b)'")]
    [InlineData("--glob !(b)", "'!(b)'")]
    [InlineData("--glob x{1..3}", "'{1..3}' is plain text")]
    [InlineData("--glob {a..z..2}", "'{a..z..2}'")]
    [InlineData("--regex ap{,3}le", "as in {0,3}")]
    public void ALiteralThatIsSyntaxElsewhereIsExplainedWhenNothingMatches(string options, string hint)
    {
        Outcome counted = RunLine($"match INDEX {options} --count");
        counted.AssertWarned(hint);
        Assert.Equal("0\n", counted.Output);
        Assert.Equal(new Outcome(1, "", counted.Error), RunLine($"match INDEX {options}"));
    }

    [Theory]
    [InlineData("--glob @(a|b)", 0)]
    [InlineData("--glob @(a|b) --offset 1", 1)]
    [InlineData("--glob @(a|b) --limit 0", 1)]
    [InlineData(@"--glob x@\(a)", 1)]
    [InlineData(@"--glob \{1..3}", 1)]
    [InlineData("--glob [!]@(]a)", 1)]
    [InlineData("--glob {a}", 1)]
    [InlineData("--glob {../x}", 1)]
    [InlineData("--regex [{,3}]", 1)]
    [InlineData("--regex x+(y)", 1)]
    [InlineData("--fuzzy x{1..3}", 1)]
    public void NoOtherPatternGetsAHint(string options, int status)
    {
        Outcome outcome = Run(["match", Save(["@(a|b)"], "literal.hpx"), .. options.Split(' ')]);
        Assert.Equal((status, ""), (outcome.Status, outcome.Error));
    }

    [Fact]
    public void ManyPatternsGetOneHint() => Pipe("@(a)\n@(b)\n", "match", Index, "--glob", "-", "--count").AssertWarned("'@(a)'");

    [Theory]
    [InlineData("^zz", "end it with .*")]
    [InlineData("zz$", "start it with .*")]
    public void ARegexWithOneAnchorIsToldThatBothEndsHold(string regex, string hint) =>
        Run("match", Index, "--regex", regex, "--count").AssertWarned(hint);

    [Theory]
    [InlineData("a/", "b/\t1\nc\t1\n")]
    [InlineData("a", "a/\t2\nb/\t1\nc\t1\n")]
    [InlineData("b/x", "c\t1\n")]
    public void ChildrenStartAfterAName(string name, string listed) => Assert.Equal(
        new Outcome(0, listed), Run("children", Save(["a/x", "a/y", "b/x", "c"], "tree.hpx"), "", "--separator", "/", "--start-after", name));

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
