namespace HighPerfPrefix.Cli.Tests.Build;

public sealed class EngineChoiceTests : CliTest
{
    private static readonly string LongKeys = Lines(Enumerable.Range(0, 100).Select(number => $"{number}{new string('x', 60)}"));

    [Theory]
    [InlineData(false, "", "automaton")]
    [InlineData(false, "--both-ends", "automaton")]
    [InlineData(false, "--keys none", "blocked")]
    [InlineData(false, "--keys external", "blocked")]
    [InlineData(false, "--keys compress", "blocked")]
    [InlineData(true, "", "blocked")]
    [InlineData(true, "--both-ends", "grammar")]
    public void OnlyASummaryOfAutoNamesTheEngine(bool areLong, string options, string engine)
    {
        string keys = areLong ? LongKeys : Lines(Words);
        Assert.Contains($" with the {engine} engine, from ", BuildFrom("keys.txt", keys, $"--engine auto {options}").Output);
        byte[] chosen = File.ReadAllBytes(Index);
        Assert.Matches(@" keys in [\d.,]+ \w+, from ", BuildFrom("keys.txt", keys, $"--engine {engine} {options}").Output);
        Assert.Equal(chosen, File.ReadAllBytes(Index));
    }

    [Fact]
    public void EachColumnOfATableGetsItsOwnEngine()
    {
        string rows = $"short,long\n{Lines(LongKeys.Split('\n')[..^1].Select(key => $"{key[..2]},{key}"))}";
        Assert.Contains(" with the automaton and blocked engines, from ", BuildFrom("rows.csv", rows, "--engine auto", "build-table").Output);
        Assert.StartsWith("11\t", RunLine("count-rows INDEX short=1 long=1").Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("automaton", false)]
    [InlineData("automaton", true)]
    [InlineData("grammar", true)]
    public void InfoShowsBothEndsAndThatTheIndexIsTheKeys(string engine, bool hasBothEnds)
    {
        Assert.Equal(0, BuildFrom("keys.txt", Lines(Words), $"--engine {engine} {(hasBothEnds ? "--both-ends" : "")}").Status);
        Assert.Matches($@"(?s)\nboth ends +{(hasBothEnds ? "yes" : "no")}\n.*\nindex, which is the keys ", RunLine("info INDEX").Output);
        Assert.Matches($"\"hasBothEnds\": ?{(hasBothEnds ? "true" : "false")}", RunLine("info INDEX --json").Output);
        Assert.Equal(new Outcome(0, "apple\t1\napply\t2\n"), RunLine("match INDEX --fuzzy aplpe --typos 2"));
        Assert.Equal(new Outcome(0, "apple\ntrue\n"), RunLine("match INDEX --glob *e"));
    }

    [Theory]
    [InlineData("build")]
    [InlineData("build-table")]
    public void AnAutomatonThatOutgrowsTheMemoryIsRefusedAndAutoGoesOn(string command)
    {
        var random = new Random(1);
        string keys = Lines(Enumerable.Range(0, 20_000).Select(_ => $"k{random.NextInt64():x}"));
        byte[] before = File.ReadAllBytes(Index);
        BuildFrom("keys.txt", keys, "--engine automaton --memory 64K", command).AssertRefused("memory limit", "blocked or paged");
        BuildFrom("keys.txt", $"a\n{new string('x', 5000)}", "--engine automaton --memory 64K", command).AssertRefused("too long", "--memory");
        Assert.Equal(before, File.ReadAllBytes(Index));
        Assert.Contains(" with the blocked engine", BuildFrom("keys.txt", keys, "--engine auto --memory 64K", command).Output);
    }
}
