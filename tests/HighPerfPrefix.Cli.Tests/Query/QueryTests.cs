using System.Text.Json;

namespace HighPerfPrefix.Cli.Tests.Query;

public sealed class QueryTests : CliTest
{
    [Theory]
    [InlineData("count INDEX ap appl z", 0, "3\n2\n0\n")]
    [InlineData("locate INDEX ap z", 0, "5\t8\n0\t0\n")]
    [InlineData("locate INDEX --weak ap", 0, "5\t8\n")]
    [InlineData("rank INDEX apple b ż", 0, "5\n8\n11\n")]
    [InlineData("get INDEX 11 0", 0, "żółw\n-\n")]
    [InlineData("search INDEX ap", 0, "apple\napply\napricot\n")]
    [InlineData("search INDEX ap --offset 1 --limit 1", 0, "apply\n")]
    [InlineData("search INDEX ap --offset 3", 1, "")]
    [InlineData("search INDEX ap --limit 0", 1, "")]
    [InlineData("search INDEX z", 1, "")]
    [InlineData("range INDEX apply banana", 0, "apply\napricot\nbanana\n")]
    [InlineData("range INDEX apply banana --count", 0, "3\n")]
    [InlineData("range INDEX banana apply", 1, "")]
    [InlineData("range INDEX x y --count", 0, "0\n")]
    public void EachCommandPrintsItsAnswers(string line, int status, string output) => Assert.Equal(new Outcome(status, output), RunLine(line));

    [Theory]
    [InlineData("count INDEX @list /h /? count search [suggest]", "1\n1\n0\n1\n0\n0\n")]
    [InlineData("count INDEX -- - -- --weak -x --help -h", "3\n1\n1\n1\n0\n0\n")]
    [InlineData("locate INDEX --weak true", "10\t11\n")]
    [InlineData("locate INDEX -- --weak", "1\t2\n")]
    [InlineData("search INDEX --limit 2 -- -", "-\n--weak\n")]
    [InlineData("range INDEX -- - -x", "-\n--weak\n-x\n")]
    public void KeysThatLookLikeSyntaxAreKeys(string line, string output) => Assert.Equal(new Outcome(0, output), RunLine(line));

    [Theory]
    [InlineData("", "No command")]
    [InlineData("cuont INDEX", "'cuont' is not a command")]
    [InlineData("count", "count needs INDEX")]
    [InlineData("search INDEX", "search needs PREFIX")]
    [InlineData("build -o x", "build needs INPUT")]
    [InlineData("build x", "--output")]
    [InlineData("locate INDEX --wek a", "no option '--wek'")]
    [InlineData("locate INDEX --weak=no a", "--weak takes no value")]
    [InlineData("count INDEX -x", "put -- before")]
    [InlineData("search INDEX a b", "'b' is one argument too many")]
    [InlineData("search INDEX a --limit -1", "whole number from 0 up, not '-1'")]
    [InlineData("search INDEX a --offset many", "not 'many'")]
    [InlineData("search INDEX a --limit", "--limit")]
    [InlineData("search INDEX a --limit 1 --limit 2", "--limit")]
    [InlineData("build x -o y --engine trie", "not 'trie'")]
    [InlineData("build x -o y --engine zfast --compact", "leave out --engine or --compact")]
    [InlineData("build x -o y --engine grammar --keys none", "--keys none cannot apply")]
    [InlineData("build x -o y --engine grammar --keys external", "--keys external cannot apply")]
    [InlineData("build x -o y --engine automaton --keys none", "automaton engine is its keys, compressed, so --keys none cannot apply")]
    [InlineData("build x -o y --engine auto --both-ends --keys external", "leave out --keys or --both-ends")]
    [InlineData("build x -o y --both-ends", "give --engine auto")]
    [InlineData("build x -o y --engine auto --compact", "Only the blocked engine")]
    [InlineData("build-table x -o y --engine auto --both-ends", "no option '--both-ends'")]
    [InlineData("closest INDEX", "closest needs TEXT")]
    [InlineData("closest INDEX a --typos 4", "at most 3")]
    [InlineData("closest INDEX a --values", "holds no values")]
    [InlineData("build x -o y --engine grammar --compact", "Only the blocked engine")]
    [InlineData("build x -o y --constant-time-levels 3", "add --engine constant-time")]
    [InlineData("build x -o y --engine constant-time --constant-time-levels 1", "from 2 up, not '1'")]
    [InlineData("build x -o y --keys 1", "not '1'")]
    [InlineData("build x -o y --keys", "--keys")]
    [InlineData("build x -o -", "written to a file")]
    [InlineData("range INDEX - z", "put -- before it")]
    [InlineData("get INDEX 14", "from 0 to 13")]
    [InlineData("get INDEX -- -1", "'-1' is not the rank")]
    [InlineData("get INDEX 1.5", "'1.5' is not the rank")]
    [InlineData("info -", "standard input")]
    [InlineData("info missing.hpx", "missing.hpx does not exist")]
    [InlineData("info .", "is a directory")]
    public void AMistakeGetsOneSentenceAndStatusTwo(string line, string fragment)
    {
        Outcome outcome = RunLine(line);
        outcome.AssertRefused(fragment);
        Assert.Empty(outcome.Output);
    }

    [Fact]
    public void TheEmptyPrefixMatchesEveryKey()
    {
        Assert.Equal(new Outcome(0, Lines(Words)), Run("search", Index, ""));
        Assert.Equal(new Outcome(0, "14\n"), Run("count", Index, ""));
        Assert.Equal(new Outcome(0, "3\n14\n1\n"), Pipe("ap\n\nb", "count", Index));
    }

    [Fact]
    public void ADashReadsStandardInputInItsPlace()
    {
        Assert.Equal(new Outcome(0, "3\n0\n1\n2\n"), Pipe("z\nb\n", "count", Index, "ap", "-", "appl"));
        Assert.Equal(new Outcome(0, "banana\napple\n"), Pipe("b\nz\nap\n", "search", Index, "-", "--limit", "1"));
    }

    [Fact]
    public void ManyQueriesAgreeWithALinearScan()
    {
        var random = new Random(1);
        string[] prefixes = [.. random.GetItems(Words[..^1], 100_000).Select(word => word[..random.Next(word.Length + 1)] + (random.Next(4) == 0 ? "r" : ""))];
        string counts = Lines(prefixes.Select(prefix => Words.Count(word => word.StartsWith(prefix, StringComparison.Ordinal))));
        Assert.Equal(new Outcome(0, counts), Pipe(Lines(prefixes), "count", Index));
    }

    [Fact]
    public void ABadRankNamesItsLineAndKeepsEarlierAnswers()
    {
        Outcome outcome = Pipe("5\r\n 6 \r\n\r\n7\r\n", "get", Index);
        outcome.AssertRefused("standard input line 3");
        Assert.Equal("apple\napply\n", outcome.Output);
    }

    [Theory]
    [InlineData("b\nc")]
    [InlineData("b\rc")]
    public void AKeyWithALineBreakNeverPrintsAsTwo(string key)
    {
        string index = Save(["a", key], "break.hpx");
        Outcome[] outcomes = [Run("search", index, ""), Run("range", index, "a", "z"), Run("get", index, "0", "1")];
        Assert.All(outcomes, outcome => outcome.AssertRefused("rank 1 holds a line break"));
        Assert.All(outcomes, outcome => Assert.Equal("a\n", outcome.Output));
        Assert.Equal("1\n", Run("count", index, key).Output);
    }

    [Fact]
    public void ALoneSurrogateInAnArgumentIsRefused() => Run("count", Index, "a\uD800").AssertRefused("Argument 3", "not UTF-8");

    [Fact]
    public void InfoGivesTheSameFiguresAsJsonAndAsATable()
    {
        using var index = PrefixIndex.Open(Index);
        JsonElement json = JsonElement.Parse(Run("info", Index, "--json").Output);
        long fileBytes = new FileInfo(Index).Length;
        string[] numbers = ["formatVersion", "keys", "indexBytes", "keyBytes", "fileBytes"];
        Assert.Equal(
            [index.Info.FormatVersion, Words.Length, index.Info.IndexBytes, index.Info.KeyBytes, fileBytes],
            numbers.Select(name => json.GetProperty(name).GetInt64()));
        Assert.Equal("blocked", json.GetProperty("engine").GetString());
        Assert.Equal(
            index.Info.Parts.Select(part => (part.Name, part.Bytes)),
            json.GetProperty("parts").EnumerateArray().Select(part => (part.GetProperty("name").GetString(), part.GetProperty("bytes").GetInt64())));

        string table = Run("info", Index).Output;
        Assert.Matches($@"\nfile +{fileBytes:N0} +{8.0 * fileBytes / Words.Length:F2}\n", table);
        Assert.Equal(
            (index.Info.TrieBits, index.Info.HollowTrieBits),
            (json.GetProperty("trieBits").GetInt64(), json.GetProperty("hollowTrieBits").GetInt64()));
        Assert.Matches($@" T\(S\) +{index.Info.TrieBits} +{(double)index.Info.TrieBits / Words.Length:F2}\n.* HT\(S\) +{index.Info.HollowTrieBits} ", table);
        Assert.Contains(index.Info.KeySetId, table, StringComparison.Ordinal);
    }

    [Fact]
    public void VerifyPassesAWholeIndexAndRefusesAnyOther()
    {
        Assert.StartsWith($"{Index}: ok, 14 keys", Run("verify", Index).Output, StringComparison.Ordinal);
        byte[] bytes = File.ReadAllBytes(Index);
        Run("verify", Write("short.hpx", bytes[..^64])).AssertRefused("short.hpx");
        Run("verify", Write("text.hpx", Utf8(Lines(Words)))).AssertRefused("text.hpx");
        bytes[bytes.AsSpan().IndexOf("banana"u8)] ^= 1;
        Run("verify", Write("flipped.hpx", bytes)).AssertRefused("flipped.hpx", "damaged");
    }

    [Theory]
    [InlineData("build")]
    [InlineData("count")]
    [InlineData("locate")]
    [InlineData("search")]
    [InlineData("range")]
    [InlineData("rank")]
    [InlineData("get")]
    [InlineData("top")]
    [InlineData("sum")]
    [InlineData("value")]
    [InlineData("sample")]
    [InlineData("prefixes-of")]
    [InlineData("build-table")]
    [InlineData("count-rows")]
    [InlineData("info")]
    [InlineData("verify")]
    public void EveryCommandHasHelpWithExamples(string command)
    {
        Assert.Contains($"\n  {command} ", Run("--help").Output, StringComparison.Ordinal);
        Outcome help = Run(command, "--help");
        Assert.Equal(0, help.Status);
        Assert.Contains($"Examples:\n  hpprefix {command} ", help.Output, StringComparison.Ordinal);
    }

    [Theory]
    [InlineData("contains INDEX apple banana", 0, "1\n1\n")]
    [InlineData("contains INDEX appl banana", 1, "0\n1\n")]
    [InlineData("range INDEX a c --limit 2 --offset 1", 0, "apply\napricot\n")]
    [InlineData("range INDEX a c --descending --limit 1", 0, "banana\n")]
    public void MembershipAndPagesOfARangeAreAnswered(string line, int status, string output) => Assert.Equal(new Outcome(status, output), RunLine(line));

    [Fact]
    public void WeightsCannotBeListedFromAnIndexWithout() => RunLine("search INDEX a --weights").AssertRefused("holds no weights");
}
