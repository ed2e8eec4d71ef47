namespace HighPerfPrefix.Cli.Tests.Build;

public sealed class MergeTests : CliTest
{
    private const string Columns = "--column 1 --weight-column 2 --value-column 3";

    [Fact]
    public void AdditionsAndDeletionsApplyInPlace()
    {
        string added = Save(["apex", "apple"], "added.hpx"), removed = Save(["apply"], "removed.hpx"), also = Save(["apricot"], "also.hpx");
        Assert.Contains("13 keys", Run("merge", "--minus", removed, Index, added, "--minus", also, "--engine", "grammar", "-o", Index).Output);
        Assert.Equal(new Outcome(0, "apex\napple\n"), Run("search", Index, "ap"));
        Assert.Contains("2 keys", Run("merge", Index, added, "--intersect", "-o", PathOf("common.hpx")).Output);
    }

    [Theory]
    [InlineData("--engine grammar")]
    [InlineData("--engine blocked --compact")]
    [InlineData("--engine blocked --keys compress")]
    [InlineData("--engine zfast --keys compress")]
    public void ALayoutIsKeptOnRequestAndNotLostInSilence(string layout)
    {
        string old = PathOf("old.hpx"), merged = PathOf("merged.hpx");
        Outcome Merge(params string[] options) => Run(["merge", old, Index, "-o", merged, .. options]);

        Assert.Equal("", Run(["merge", Index, "-o", old, .. layout.Split(' ')]).Error);
        Assert.Equal("", Merge("--engine", "same").Error);
        Assert.Equal(File.ReadAllBytes(old), File.ReadAllBytes(merged));
        Assert.Equal("", Merge("--engine", "blocked").Error);
        Assert.Contains($"old.hpx was built with {layout}, but the result with --engine blocked; add --engine same", Merge().Error);
        Assert.Equal(File.ReadAllBytes(Index), File.ReadAllBytes(merged));
        Assert.Equal("", Run("merge", Index, old, "-o", merged).Error);
        Merge("--engine", "same", "--keys", "embed").AssertRefused("leave out --keys");
    }

    [Theory]
    [InlineData("--engine automaton")]
    [InlineData("--engine automaton --both-ends")]
    [InlineData("--engine grammar --both-ends")]
    public void AnAutomatonAndBothEndsAreKeptUnlessALayoutIsNamed(string layout)
    {
        string old = PathOf("old.hpx"), merged = PathOf("merged.hpx");
        Outcome Merge(params string[] options) => Run(["merge", old, Index, "-o", merged, .. options]);

        Assert.Equal("", Run(["merge", Index, "-o", old, .. layout.Split(' ')]).Error);
        Assert.Equal("", Merge().Error);
        Assert.Equal(File.ReadAllBytes(old), File.ReadAllBytes(merged));
        Assert.Equal("", Merge("--engine", "blocked").Error);
        Assert.Equal(File.ReadAllBytes(Index), File.ReadAllBytes(merged));
        Merge("--compact").AssertWarned($"old.hpx was built with {layout}, but the result with --engine blocked --compact");
        Merge("--engine", "same", "--both-ends").AssertRefused("leave out --both-ends");
        Assert.EndsWith(" with the automaton engine\n", Merge("--engine", "auto").Output, StringComparison.Ordinal);
    }

    [Fact]
    public void ASecondIndexAfterMinusIsNotSilentlyAdded()
    {
        byte[] before = File.ReadAllBytes(Index);
        string removed = Save(["apply"], "removed.hpx"), also = Save(["zombie"], "also.hpx");
        Run("merge", Index, "--minus", removed, also, "-o", Index).AssertRefused($"--minus {also}");
        Run("merge", Index, $"--minus={removed}", also, "-o", Index).AssertRefused($"--minus {also}");
        Assert.Equal(before, File.ReadAllBytes(Index));
    }

    [Fact]
    public void WeightsAddUpAndValuesFollowTheRule()
    {
        BuildFrom("old.csv", "a,1,x\nb,2,y\n", $"{Columns} --no-header");
        File.Copy(Index, PathOf("old.hpx"));
        BuildFrom("new.csv", "b,5,z\nc,1,z\n", $"{Columns} --no-header");
        Run("merge", PathOf("old.hpx"), Index, "-o", Index).AssertRefused("two values", "--on-conflict");
        Run("merge", Index, Save(["a"], "plain.hpx"), "-o", Index).AssertRefused("plain.hpx", "having weights");
        Run("merge", Index, PathOf("missing"), "-o", Index).AssertRefused("missing");
        Run("merge", Index, "--keys", "external", "-o", Index).AssertRefused("--keys external");
        Assert.Equal(0, Run("merge", PathOf("old.hpx"), Index, "--on-conflict", "last", "-o", Index).Status);
        Assert.Equal(new Outcome(0, "c\t1\tz\nb\t7\tz\n"), Run("search", Index, "", "--weights", "--values", "--descending", "--limit", "2"));
        Assert.Equal(new Outcome(0, "a\t1\n"), Run("top", Index, "", "--offset", "1", "-k", "1"));
    }

    [Theory]
    [InlineData("", "--no-header --no-quotes --delimiter tab --skip-lines 0", "\"quoted", " a,b;c ")]
    [InlineData("-0", "-0", "tab\tand\r\nbreak", " ")]
    [InlineData("", "--encoding raw --no-header --no-quotes --delimiter tab --skip-lines 0", "\uFEFFapple", " a,b;c ")]
    [InlineData("-0", "--encoding raw -0", "\uFEFFapple", " ")]
    public void ADumpBuildsTheSameIndexAgain(string dumpOptions, string buildOptions, string awkward, string padded)
    {
        using (var builder =
            new PrefixIndexBuilder(Index, new BuildOptions { Weighted = true, Values = ValueMode.Unique }, TestContext.Current.CancellationToken))
        {
            Array.ForEach([.. Words, awkward, padded], key => builder.Add(key, 1000 * key.Length, key.Length == 1 ? [] : Utf8(awkward + padded)));
            builder.Build().Dispose();
        }

        byte[] original = File.ReadAllBytes(Index);
        string dump = Run(["search", Index, "", "--weights", "--values", .. dumpOptions.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Output;
        Assert.Equal(0, BuildFrom("dump", dump, $"{Columns} {buildOptions}").Status);
        Assert.Equal(original, File.ReadAllBytes(Index));
    }

    [Fact]
    public void ARowOfNulFieldsThatIsCutShortIsRefused() => BuildFrom("dump", "a\01\0x\0b\0", $"{Columns} -0").AssertRefused("1 field of a row of 3");
}
