namespace HighPerfPrefix.Cli.Tests;

public sealed class CompletionTests : CliTest
{
    [Theory]
    [InlineData("su", "suggest sum")]
    [InlineData("search|my file|--de", "--descending")]
    [InlineData("build|--engine|", "auto automaton blocked constant-time grammar paged zfast")]
    [InlineData("build|--keys|e", "embed external")]
    [InlineData("count|", "")]
    [InlineData("count|x|--|--", "")]
    public void TheLastWordIsCompleted(string words, string expected) =>
        Assert.Equal(new Outcome(0, Lines(expected.Split(' ', StringSplitOptions.RemoveEmptyEntries))), Run(["completion", "bash", "--", .. words.Split('|')]));

    [Fact]
    public void AShellGetsItsScriptOrARefusal()
    {
        Assert.Contains("complete -o default -F _hpprefix hpprefix", Run("completion", "bash").Output);
        Run("completion", "cmd").AssertRefused("bash, zsh or fish");
    }
}
