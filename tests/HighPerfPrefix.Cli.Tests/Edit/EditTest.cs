namespace HighPerfPrefix.Cli.Tests.Edit;

/// <summary>Ways to build and edit the test's file from a text on standard input.</summary>
public abstract class EditTest : CliTest
{
    /// <summary>Runs a command such as "add --increment" on the file.</summary>
    protected Outcome Change(string text, string command)
    {
        string[] words = command.Split(' ', StringSplitOptions.RemoveEmptyEntries);
        return Pipe(text, [words[0], Index, "-", .. words[1..]]);
    }

    protected void Start(string text, string options = "", string command = "build") => Assert.Equal(0, BuildFrom("start.txt", text, options, command).Status);

    protected void AssertSummary(string fragment, Outcome outcome)
    {
        Assert.Equal((0, ""), (outcome.Status, outcome.Error));
        Assert.StartsWith($"{Index}: {fragment}", outcome.Output, StringComparison.Ordinal);
    }

    protected void AssertChangesNothing(string text, string command, params string[] fragments)
    {
        byte[] before = File.ReadAllBytes(Index);
        Change(text, command).AssertRefused(fragments);
        Assert.Equal(before, File.ReadAllBytes(Index));
    }

    /// <summary>The oracle: after a checkpoint the file has the bytes of this build.</summary>
    protected void AssertEqualsBuildOf(string text, string options = "", string command = "build")
    {
        Assert.Equal(0, Run("checkpoint", Index).Status);
        Assert.Equal(0, Pipe(text, [command, "-", "-o", PathOf("fresh.hpx"), .. options.Split(' ', StringSplitOptions.RemoveEmptyEntries)]).Status);
        Assert.Equal(File.ReadAllBytes(PathOf("fresh.hpx")), File.ReadAllBytes(Index));
    }
}
