namespace HighPerfPrefix.Cli.Tests;

// Files that belong to someone else.
public sealed partial class ProcessTests
{
    // Without this capability root may set only what any user may: a group that it is in.
    private const string WithoutChown = "setpriv --bounding-set -chown --inh-caps -chown";

    [Theory]
    [InlineData("build keys.txt")]
    [InlineData("build keys.txt --keys external")]
    [InlineData("build-suggester keys.txt")]
    [InlineData("build-table keys.txt")]
    [InlineData("merge words.hpx")]
    [InlineData("join words.hpx")]
    public async Task ARebuildKeepsTheOwnerOrWarns(string command)
    {
        Assert.Equal(new Outcome(0, "33:34 640\n"), await Rebuild(command, launcher: ""));

        Outcome refused = await Rebuild(command, $"{WithoutChown} --clear-groups");
        refused.AssertWarned("link now belongs to 0:0", "chown 33:34");
        Assert.Equal("0:0 640\n", refused.Output);
    }

    [Fact]
    public async Task AMemberOfTheGroupKeepsTheGroup()
    {
        Outcome outcome = await Rebuild("build keys.txt", $"{WithoutChown} --groups 34");
        outcome.AssertWarned("now belongs to 0:34", "chown 33:34");
        Assert.Equal("0:34 640\n", outcome.Output);
    }

    private async Task<Outcome> Rebuild(string command, string launcher)
    {
        Outcome setUp = await Script($"printf 'a\\nb\\n' >keys.txt; : >old; ln -sf old link; chmod 640 old; chown 33:34 old && {WithoutChown} true");
        Assert.SkipUnless(setUp.Status == 0, "Only root can give a file away.");
        return await Script($"{launcher} \"$@\" {command} -o link >/dev/null && test -s old && stat -c '%u:%g %a' old");
    }
}
