using System.Diagnostics;

namespace HighPerfPrefix.Cli.Tests;

// Edits that are stopped, or that meet a full disk.
public sealed partial class ProcessTests
{
    [Fact]
    public async Task CtrlCCommitsNothing()
    {
        byte[] old = File.ReadAllBytes(Index);

        // The keys overfill the pipe, so they are being read once they are sent.
        using Process add = Start("exec env --default-signal \"${program[@]}\" add words.hpx -");
        await add.StandardInput.WriteAsync(Lines(Enumerable.Range(1_000_000, 50_000)));
        await Script($"kill -INT {add.Id}");

        Assert.Equal(new Outcome(130, ""), await Finish(add));
        Assert.Equal(old, File.ReadAllBytes(Index));
    }

    [Fact]
    public async Task ACommitThatDoesNotFitLeavesTheLastOneWhole()
    {
        Assert.Equal(0, Pipe("x\n", "add", Index, "-").Status);
        byte[] old = File.ReadAllBytes(Index);

        Outcome outcome = await Script("ulimit -f 32; export DOTNET_EnableWriteXorExecute=0; seq 9000 | hpprefix add words.hpx -");
        outcome.AssertRefused("Nothing was committed", "File too large", "try again");
        Assert.Equal(old, File.ReadAllBytes(Index));
    }
}
